"""Turns the outside world into inputs: event files, recordings and a simulated day.

Intake is where calendars, time zones and spellings are settled, so that the journal holds plain
integers and the matcher needs none of them. It judges whether a line can be read, never whether it
obeys the rules.
"""
