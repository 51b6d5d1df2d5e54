"""An order's or a trade's life in plain sentences, from the outputs alone."""

from strikelog.review.explain.orders import explain_order
from strikelog.review.explain.story import Step, Story
from strikelog.review.explain.trades import explain_trade

__all__ = ["Step", "Story", "explain_order", "explain_trade"]
