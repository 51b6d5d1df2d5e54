"""The matcher against real exchanges' own records. docs/market-data.md states these figures."""

from collections import Counter
from decimal import Decimal

import pytest

from strikelog.intake.recordings import import_file
from strikelog.matcher import Matcher
from strikelog.values.times import SECOND
from strikelog_schemas import outputs

AAPL = "data/lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv"


@pytest.mark.parametrize(
    ("kind", "name", "score"),
    [
        ("lobster", AAPL, (4008, 4055)),
        ("pitch", "data/pitch/pitch_example_data", (20, 20)),
        ("mbo", "data/databento/ARL_mbo.csv", (11, 11)),
    ],
)
def test_executions_agree(drive, shared_file, kind, name, score):
    assert drive(kind, shared_file(name)).score == score


@pytest.mark.parametrize(
    ("name", "series", "title"),
    [
        ("spy_2025-05-16.csv", 3160, "SPY at 589.25 for 2025-05-16"),
        ("spy_2020-06-22.dat", 9518, "SPY at 310.68 for 2020-06-22"),
    ],
)
def test_a_whole_chain_opens(drive, shared_file, name, series, title):
    day = drive("chain", shared_file(f"data/chains/{name}"))
    states = Counter(each.state for each in day.outputs if isinstance(each, outputs.StateChanged))
    assert (states["open"], day.rejects, day.trades) == (series, [], [])
    assert title in day.report


def displayed_changes(event):
    if isinstance(event, outputs.Booked):
        return [(event.side, event.display_price, event.display_qty)]
    if isinstance(event, outputs.Cancelled | outputs.Unbooked):
        return [(event.side, event.display_price, -event.display_qty)]
    if isinstance(event, outputs.Trade):
        fills = (("buy", event.buy_fill), ("sell", event.sell_fill))
        return [(side, fill.display_price, -fill.display_qty) for side, fill in fills]
    return []


def tops_by_time(recording):
    """The ask, its size, the bid and its size, after each time stamp's last input."""
    matcher, book, tops = Matcher(), {"buy": Counter(), "sell": Counter()}, {}
    for batch in recording.batches():
        for event in batch:
            for output in matcher.apply(event):
                for side, price, qty in displayed_changes(output):
                    book[side][price] += qty
                    if not book[side][price]:
                        del book[side][price]
            ask, bid = min(book["sell"], default=0), max(book["buy"], default=0)
            tops[event.time % (86_400 * SECOND)] = (ask, book["sell"][ask], bid, book["buy"][bid])
    return tops


def test_the_top_of_book_follows_lobsters_own(shared_file):
    messages = shared_file(AAPL).read_text().splitlines()
    levels = shared_file("data/lobster/AAPL_orderbook_50.top_level_only.csv").read_text().split()
    recorded = {
        int(Decimal(message.split(",")[0]) * SECOND) + 4 * 3600 * SECOND: level  # EDT to UTC
        for message, level in zip(messages, levels, strict=True)
    }
    tops = tops_by_time(import_file("lobster", shared_file(AAPL)))
    pairs = [
        (tops[time], tuple(map(int, level.split(","))))
        for time, level in recorded.items()
        if time in tops
    ]
    same_prices = sum(ours[::2] == theirs[::2] for ours, theirs in pairs)
    same = sum(ours == theirs for ours, theirs in pairs)
    assert (len(pairs), same_prices, same) == (84_756, 82_833, 82_469)
