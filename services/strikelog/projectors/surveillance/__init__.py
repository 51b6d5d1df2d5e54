"""Surveillance: alerts on members' conduct, from outputs alone.

`fold` drives one watch for each family of alerts. What spans units or days is stored as daily
tallies, and judged by `periods` and `fines` when a report is asked for.
"""
