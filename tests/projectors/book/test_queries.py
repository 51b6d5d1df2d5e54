from collections import Counter

import pytest

from strikelog.errors import InputError
from strikelog.projectors import runner
from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.queries.book import depth, sizes
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Reason
from strikelog_schemas.groups import Fill
from tests.projectors.sample import (
    ALICE,
    BOB,
    BUY,
    CALL,
    DAY,
    PUT,
    SELL,
    at,
    booked,
    busy_day,
    opening,
    small_day,
    trade,
)


def test_the_book_at_each_moment(journal, db):
    day = journal(small_day())
    assert depth(day, CALL, at(2)[1] - 1, db) == ([], [])
    assert depth(day, CALL, at(2)[1], db) == ([], [(11000, 5)])
    assert depth(day, CALL, at(4)[1] - 1, db) == ([(10000, 3)], [(11000, 5)])
    assert depth(day, CALL, at(4)[1], db) == ([], [(11000, 2)])
    assert depth(day, CALL, None, db) == depth(day, CALL, 10**30, db) == ([], [(11000, 2)])


def test_only_the_displayed_price_and_size_count(journal, db):
    reserve = (2, "R", "FRMA", CALL, BUY)
    day = journal([
        *opening(),
        o.Booked(*at(2), *reserve, 100, 10300, 10000, 10, Reason.PRICE_IMPROVING),
        booked(3, SELL, 4, 10500),
        o.Resized(*at(4), *reserve, 7, 10000, 3),
        trade(5, 1, 1, 10300, Fill(2, 6, 10000, 1, ALICE), Fill(3, 3, 10500, 1, BOB)),
        o.Cancelled(*at(6), *reserve, 5, 1, 0, 0, Reason.REQUESTED),
    ])  # fmt: skip
    assert depth(day, CALL, at(3)[1], db) == ([(10000, 10)], [(10500, 4)])
    assert depth(day, CALL, None, db) == ([(10000, 6)], [(10500, 3)])


def test_a_strategy_in_another_unit_with_prices_around_zero(journal, db, sql):
    name = f"+1:{CALL},-2:{PUT}"
    bids = [booked(2, BUY, 1, -500, name), booked(3, BUY, 2, 0, name), booked(4, BUY, 3, 0, name)]
    asks = [booked(5, SELL, 4, 200, name), booked(6, SELL, 6, 100, name)]
    day = journal(opening(CALL), [*opening(name), *bids, *asks])
    assert depth(day, name, None, db) == ([(0, 5), (-500, 1)], [(100, 6), (200, 4)])
    assert sql("SELECT unit, bid_qty, ask_qty FROM book_top WHERE bid = 0 AND ask = 0.01") == [
        (1, 5, 6)
    ]
    assert sql("SELECT series FROM book_top WHERE bid IS NULL AND ask IS NULL") == [(CALL,)]
    assert sql("SELECT side, qty FROM book_depth WHERE price = -0.05") == [("buy", 1)]


def test_a_listed_series_is_empty_and_an_unknown_one_is_an_error(journal, db):
    day = journal(opening(CALL))
    assert depth(day, "XYZ   270319C00050000", None, db) == ([], [])
    for series in (PUT, "a\0'\udcff"):
        with pytest.raises(InputError, match="is not listed on 2027-01-04"):
            depth(day, series, None, db)


def test_any_time_equals_a_fold_of_the_day(journal, db, monkeypatch):
    monkeypatch.setattr(runner, "BATCH_OUTPUTS", 37)
    events = busy_day(300)
    day = journal(events)
    for seq in range(2, 310, 23):
        shown = {BUY: Counter(), SELL: Counter()}
        for e in events:
            if isinstance(e, o.Booked | o.Cancelled) and e.series == PUT and e.seq <= seq:
                shown[e.side][e.display_price] += e.qty if isinstance(e, o.Booked) else -e.qty
        expected = sorted((+shown[BUY]).items(), reverse=True), sorted((+shown[SELL]).items())
        assert depth(day, PUT, at(seq)[1], db) == expected


def test_the_past_is_found_by_index(journal):
    day = journal(small_day())
    runner.project(day)
    with connect(locate(day, None)) as connection:
        query = sizes(DAY, 0, CALL, 5).compile(connection, compile_kwargs={"literal_binds": True})
        plan = " ".join(row[3] for row in connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {query}"))
    assert "price_e4=? AND time_ns<?" in plan
    assert "SCAN" not in plan
    assert "TEMP" not in plan
