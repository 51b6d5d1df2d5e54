"""Clearing: each trade once, and the report of each clearing member's matched trades (Rule 21.13).

A stored trade is the execution as it happened, and is never changed. Reports read the views, which
is where a later bust, adjustment or change of give-up is to be laid over it.
"""
