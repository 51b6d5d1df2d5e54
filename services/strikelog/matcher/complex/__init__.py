"""Complex orders, Rule 21.20. Bare paragraph numbers in this package are that rule's.

A strategy is a book like any other, so its orders are booked, cancelled and replaced by the same
actions. `requests` takes members' inputs, `matching` trades and posts an order, and `evaluation` is
the strategy's share of the settle step. Only `legs` reads or trades with the simple books.
"""
