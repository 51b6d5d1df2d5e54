"""The audit trail of Rule 20.7: each order and quote as received, and all that became of it."""
