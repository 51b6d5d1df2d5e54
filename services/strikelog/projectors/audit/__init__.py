"""The audit trail of Rule 20.7: each order and quote as received, and all that became of it.

`fold` makes the rows for orders, and calls `trades` and `halts` for theirs. `tables` has the tables
and the views that reports read.
"""
