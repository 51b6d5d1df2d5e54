"""What a user can read from a day, as plain JSON. A fixture keeps what its own version read."""

import json

import strikelog

AUDIT = ["orders", "history", "reviews", "trade_data", "halts"]
CLEARING = ["trades", "totals", "changes", "fees", "positions", "exercises", "expiry"]


def _plain(value):
    return json.loads(json.dumps(value, default=str))


def from_the_logs(day):
    return _plain(
        {
            "inputs": list(strikelog.events(day, inputs=True)),
            "outputs": list(strikelog.events(day)),
            "trade stream": list(strikelog.trade_stream(day)),
        }
    )


def from_the_tables(day):
    found = {f"audit {name}": list(strikelog.audit(day, report=name)) for name in AUDIT}
    found |= {f"clearing {name}": list(strikelog.clearing(day, report=name)) for name in CLEARING}
    found["alerts"] = list(strikelog.surveil(day))
    book = strikelog.book(day, "XYZ270319C00050000", at="10:01:30")
    found["book"] = [{"bids": book.bids, "asks": book.asks}]
    return _plain(found)
