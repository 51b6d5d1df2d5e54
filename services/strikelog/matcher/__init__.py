"""The exchange's rules, as a pure function of the inputs so far.

No clock, randomness, I/O, floats or set ordering. `engine` takes each input through its timers,
validation, action and settling. `price_time` is the whole plain path. `incoming` and `settle` are
where the special order types meet, and each of those has a file of its own. `book`, `series` and
`session` hold the state, and `actions` makes every change to an order along with its output.
"""

from strikelog.matcher.engine import Matcher

# Recorded in each journal. Raise it when the same inputs could give other outputs.
VERSION = 1

__all__ = ["VERSION", "Matcher"]
