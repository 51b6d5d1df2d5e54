"""Price/time priority against an independent engine: every fill equals liquibook's."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import liquibook
import pytest

from strikelog.matcher import Matcher
from strikelog.values.prices import CENT
from strikelog_schemas import outputs, records
from tests.benchmarks.flow import as_inputs, liquibook_books, plain_flow

FLOWS = {
    "the benchmark's": {"count": 30_000, "seed": 1},
    "one deep book": {"count": 10_000, "seed": 2, "series": 1},
    "sweeps": {"count": 10_000, "seed": 3, "series": 3, "overlap": 6},
    "replaces": {"count": 10_000, "seed": 4, "series": 5, "overlap": 2, "replaces": 0.4},
}


class Fills(liquibook.OrderListener):
    """Records each fill as (buy order, sell order, cents, contracts)."""

    def __init__(self):
        super().__init__()
        self.fills, self.numbers, self.filled = [], {}, {}

    def on_fill(self, incoming, resting, qty, cents):
        pair = (incoming, resting) if incoming.is_buy() else (resting, incoming)
        buy, sell = (self.numbers[order.order_id_] for order in pair)
        self.fills.append((buy, sell, cents, qty))
        self.filled[buy] += qty
        self.filled[sell] += qty

    def on_accept(self, *_):
        pass

    on_cancel = on_cancel_reject = on_accept


def liquibook_fills(steps):
    listener, books, orders, kept_alive = Fills(), liquibook_books(steps), {}, []
    for book in books:
        book.set_order_listener(listener)
    for action, number, series, buy, cents, qty in steps:
        if action in ("cancel", "replace"):
            books[series].cancel(orders[number])
        # A replace at a new price is a cancel, then a new order for what has not filled.
        left = qty - listener.filled.setdefault(number, 0)
        if action != "cancel" and left:
            conditions = liquibook.oc_immediate_or_cancel if action == "ioc" else 0
            order = orders[number] = liquibook.SimpleOrder(buy, cents, left, 0, conditions)
            kept_alive.append(order)
            listener.numbers[order.order_id_] = number
            books[series].add(order, conditions)
    return listener.fills


def compare(flow):
    """Holds the fills to liquibook's, and returns a digest of all the output bytes."""
    steps = plain_flow(**FLOWS[flow])
    produced = Matcher().apply_all(as_inputs(steps))
    trades = [event for event in produced if isinstance(event, outputs.Trade)]
    expected = [(b, s, cents * CENT, qty) for b, s, cents, qty in liquibook_fills(steps)]
    assert len(expected) > 100
    assert [(int(t.buy), int(t.sell), t.price, t.qty) for t in trades] == expected
    return hashlib.sha256(records.encode(produced)).hexdigest()


@pytest.mark.parametrize("flow", [flow for flow in FLOWS if flow != "replaces"])
def test_every_fill_equals_liquibooks(flow):
    compare(flow)


def test_fills_and_output_bytes_do_not_depend_on_the_hash_seed():
    digest = compare("replaces")
    program = "from tests.matcher.test_liquibook import compare; print(compare('replaces'))"
    for seed in ("0", "1", "4242"):
        done = subprocess.run(
            [sys.executable, "-c", program],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stdout.strip()) == (0, digest), done.stderr
