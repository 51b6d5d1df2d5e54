"""Clearing: the trade stream, and the tables of trades (Rule 21.13), positions and exercise.

A stored trade is the execution as it happened, and is never changed. Reports read the views, which
lay the latest bust, correction or change of give-up over it.
"""
