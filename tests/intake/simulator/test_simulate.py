import os
import subprocess
import sys
from collections import Counter
from datetime import date
from itertools import islice

import pytest

from strikelog.errors import InputError
from strikelog.intake.simulator import simulate
from strikelog.matcher import Matcher
from strikelog.values.times import format_time
from strikelog_schemas import enums, inputs, outputs

CHAIN = """\
ABC (Abc Holdings),50.25,0.5
May 17 2025 @ 10:00 ET
Calls,Last Sale,Bid,Ask,Puts,Last Sale,Bid,Ask
ABC250620C00050000,2,1.9,2.1,ABC250620P00050000,1.5,1.6,1.8
ABC1250620C00060000,0,0,0.05,ABC1250620P00060000,9,0,0
"""


def day_of(events, seed=1, **options):
    return [event for batch in simulate(events, seed, **options) for event in batch]


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


def run_cleanly(sent):
    made = Matcher().apply_all(sent)
    assert [event.time for event in sent] == sorted(event.time for event in sent)
    rejects = [each.reason for each in only(outputs.Rejected, made)]
    assert len(rejects) <= len(sent) // 2000, rejects
    assert len(only(outputs.Routed, made)) == len(only(outputs.RouteReturned, made))
    return made


@pytest.mark.parametrize("events", [30, 31, 99, 480, 999, 1000, 2000, 2001])
def test_a_day_has_exactly_the_inputs_asked_for(events):
    sent = day_of(events, seed=events)
    run_cleanly(sent)
    assert len(sent) == events


def test_a_day_has_every_phase_and_kind_of_flow():
    sent = day_of(6000)
    made = run_cleanly(sent)
    kinds = {type(event).__name__ for event in sent}
    assert kinds >= {"Quote", "Order", "Cancel", "Replace", "MassCancel", "Halt", "Resume"}
    orders = only(inputs.Order, sent)
    assert {each.tif for each in orders} == set(enums.Tif)
    assert orders[0].time < sent[0].settings.open_time
    assert len({each.price for each in only(inputs.Underlying, sent)}) > 50
    trades = only(outputs.Trade, made)
    assert len(trades) > 300
    assert len({trade.underlying for trade in trades}) == 4
    resumed = only(inputs.Resume, sent)[0]
    assert any(each.underlying == resumed.class_ and each.time > resumed.time for each in trades)
    states = {each.series: each.state for each in only(outputs.StateChanged, made)}
    # A strategy reports its state only while it has orders.
    states = {series: state for series, state in states.items() if ":" not in series}
    assert Counter(states.values()) == {"closed": len(states) - 1, "delisted": 1}


def test_the_seed_alone_decides_the_day():
    script = (
        "import hashlib; from strikelog.intake.simulator import simulate;"
        "from strikelog_schemas.records import encode;"
        "print(hashlib.sha256(b''.join(map(encode, simulate(1500, 7)))).hexdigest())"
    )
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in ("1", "2")
    }
    assert len(digests) == 1
    assert day_of(200, 7) != day_of(200, 8)
    assert day_of(200, 7) != day_of(200, -7)


def test_a_huge_day_starts_streaming_at_once():
    assert [len(batch) for batch in islice(simulate(10_000_000, 1), 2)] == [2000, 2000]


def test_a_half_day_closes_early():
    sent = day_of(300, day=date(2025, 11, 28))
    run_cleanly(sent)
    assert format_time(sent[-1].time).startswith("2025-11-28T13:00:00")


@pytest.mark.parametrize("events", [30, 500])
def test_a_chain_from_a_weekend_trades_on_monday(tmp_path, events):
    (tmp_path / "chain.csv").write_text(CHAIN)
    sent = day_of(events, chain=tmp_path / "chain.csv")
    run_cleanly(sent)
    assert (len(sent), sent[0].date) == (events, "2025-05-19")
    assert {each.symbol for each in only(inputs.Series, sent)} <= set(
        CHAIN.replace(",", " ").split()
    )


def test_makers_open_the_real_chain_near_its_quotes(shared_file):
    path = shared_file("data/chains/spy_2025-05-16.csv")
    sent = day_of(7000, chain=path)
    assert len(only(outputs.Trade, run_cleanly(sent))) > 300
    assert len({each.symbol for each in only(inputs.Series, sent)}) == 3160
    rows = [line.split(",") for line in path.read_text().splitlines()[4:]]
    real = {row[at]: (float(row[at + 3]), float(row[at + 4])) for row in rows for at in (1, 12)}
    early = [each for each in only(inputs.Quote, sent) if each.time < sent[0].settings.open_time]
    assert early
    for quote in early:
        assert quote.bid <= sum(real[quote.series]) * 5000 <= quote.ask


@pytest.mark.parametrize(
    ("events", "day", "cause"),
    [(29, None, "from 30 to"), (99, date(2025, 12, 25), "closed"), (99, date(1999, 1, 4), "year")],
)
def test_an_impossible_day_is_refused(events, day, cause):
    with pytest.raises(InputError, match=cause):
        simulate(events, 1, day=day)
