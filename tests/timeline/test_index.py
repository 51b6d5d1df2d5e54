"""The index, held to the matcher's own state."""

import io
import os
from pathlib import Path

import pytest

import strikelog
from strikelog.matcher.book import Place, chain
from strikelog.review.queues import queue
from strikelog.sequencer import run_inputs
from strikelog.timeline import store
from strikelog.timeline.index import opened
from strikelog.timeline.view import View
from strikelog_schemas import outputs
from strikelog_schemas.enums import Side
from strikelog_schemas.records import encode
from tests.review.random_days import journalled, played

DAY = Path(__file__).parents[1] / "cli" / "day.txt"
CALL = "XYZ270319C00050000"


def held_by(matcher, book):
    def level(level):
        front = [(o.order_id, o.shown) for o in chain(level.first)]
        reserves = (level.reserves or {}).values()
        return front + [(o.order_id, o.leaves - o.shown) for o in reserves if o.leaves > o.shown]

    sides = [
        [(each.price, level(each)) for each in ladder.levels[::-1] if each.first]
        for ladder in (book.bids, book.asks)
    ]
    live = {
        o.order_id: (o.client_id, o.leaves, o.place is Place.BOOK)
        for o in matcher.directory.live_orders()
        if o.book is book
    }
    return sides, live, book.bids.best_displayed(), book.asks.best_displayed()


def seen_in(view):
    sides = [
        [(p, [(part.order_id, part.qty) for part in half.queue_at(p)]) for p in half.prices()]
        for half in (view.bids, view.asks)
    ]
    live = {e.order_id: (e.id, e.leaves, e.on_book) for e in view.orders.values()}
    return sides, live, *[best and best.price for best in (view.bids.best(), view.asks.best())]


@pytest.mark.parametrize("seed", range(6, 12))
def test_the_queue_at_every_input_is_the_matchers_own(tmp_path, seed):
    events, held = [], []
    for event, caused, matcher in played(seed):
        books = matcher.directory.series | matcher.directory.strategies
        bypassed = {v.name for v in matcher.directory.venues.values() if v.self_help}
        events.append(event)
        for symbol in {getattr(e, "series", None) for e in caused} & books.keys():
            book = books[symbol]
            held.append((symbol, event.seq, held_by(matcher, book), book.bids.away, bypassed))
    run_inputs([events], tmp_path / "day")
    with opened(tmp_path / "day") as index:
        for symbol, seq, wanted, away_bid, bypassed in held:
            view, _ = index.before(symbol, seq=seq + 1)
            assert seen_in(view) == wanted, (symbol, seq)
            best = view.best_away(Side.BUY, bypassed)
            assert (best.price if best else 0) == away_bid
            again = View(symbol)
            again.apply_all(outputs.decode(encode(view.summary())))
            assert seen_in(again) == wanted
            assert queue(again) == queue(view)


def test_an_index_built_in_pieces_answers_like_one_built_at_once(tmp_path, monkeypatch):
    events, made = journalled(tmp_path / "whole", 3, 1200)
    with opened(tmp_path / "whole") as whole:
        monkeypatch.setattr(store, "FLUSH_OUTPUTS", 100)
        monkeypatch.setattr("strikelog.timeline.filing.LEAST_BETWEEN_SUMMARIES", 20)
        for end in (300, 301, 600, 900, len(events)):
            run_inputs([events[:end]], tmp_path / "pieces")
            with opened(tmp_path / "pieces") as pieces:
                summaries = pieces._db.execute("SELECT sum(summarized) FROM chunks").fetchone()
        assert summaries[0]
        with opened(tmp_path / "pieces") as pieces:
            assert pieces.minutes() == whole.minutes()
            assert sum(minute.inputs for minute in whole.minutes()) == made[-1].seq
            for series, _ in whole.listed()[:8]:
                for seq in range(1, len(events), 149):
                    a, b = (index.before(series, seq=seq) for index in (whole, pieces))
                    assert seen_in(a[0]) == seen_in(b[0])
                    assert sum(map(len, a[1])) == sum(map(len, b[1]))


@pytest.mark.parametrize("spoil", ["garbage", "empty", "another day's"])
def test_a_bad_index_is_made_again(tmp_path, spoil):
    strikelog.run(DAY, tmp_path / "day", project=False)
    wanted = strikelog.book_orders(tmp_path / "day", CALL)
    journalled(tmp_path / "other", 1, 20)
    strikelog.book_orders(tmp_path / "other", CALL)
    other = (tmp_path / "other" / store.FILE).read_bytes()
    spoilt = {"garbage": b"x" * 5000, "empty": b"", "another day's": other}[spoil]
    (tmp_path / "day" / store.FILE).write_bytes(spoilt)
    assert strikelog.book_orders(tmp_path / "day", CALL) == wanted != []


def test_a_journal_that_cannot_be_written_to_is_indexed_in_the_cache(tmp_path, monkeypatch):
    strikelog.run(DAY, tmp_path / "day", project=False)
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root can write anywhere
    assert strikelog.book_orders(tmp_path / "day", CALL)
    assert not (tmp_path / "day" / store.FILE).exists()


def test_outputs_whose_inputs_are_cut_off_are_damage(tmp_path):
    strikelog.run(DAY, tmp_path / "day", project=False)
    trade = next(strikelog.events(tmp_path / "day", types="trade"))
    segment = next((tmp_path / "day").glob("unit-0/inputs-*.avro"))
    segment.write_bytes(segment.read_bytes()[:-30])
    with pytest.raises(strikelog.DamageError, match="is missing"):
        strikelog.explain(tmp_path / "day", trade=1)
    with pytest.raises(strikelog.DamageError, match="is missing"):
        strikelog.extract(
            tmp_path / "day", io.StringIO(), member=trade["buy_member"], order=trade["buy"]
        )
