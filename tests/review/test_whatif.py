from decimal import Decimal
from pathlib import Path

import pytest

import strikelog
from strikelog import snapshots
from strikelog.sequencer import run_inputs
from strikelog_schemas import inputs
from tests.matcher.random_day import RandomDay

DAY = """07:00:00 day date=2026-12-14
07:00:00 member id=MM capacity=market_maker
07:00:00 member id=A
07:00:00 member id=B
07:00:00 class root=XYZ
07:00:00 class root=BABA
07:00:00 series symbol=XYZ270319C00050000
07:00:00 register member=MM
09:30:01 underlying symbol=XYZ price=50.00
default series=XYZ270319C00050000
10:00:00 order id=S1 member=A side=sell qty=5 price=1.10
10:00:01 order id=S2 member=MM side=sell qty=9 price=1.20
10:00:02 tick
10:00:03 order id=B1 member=B side=buy qty=5 price=1.20 tif=fok
10:00:04 order id=B2 member=B side=buy qty=2 price=1.20
10:00:05 error_claim id=E member=B trade_id=2 theoretical=0.20 kind=catastrophic unit=0
"""


@pytest.fixture
def day(tmp_path):
    (tmp_path / "day.txt").write_text(DAY)
    strikelog.run(tmp_path / "day.txt", tmp_path / "day", project=False)
    return tmp_path / "day"


def trades(found):
    return [(t.change, t.buy, t.sell, t.qty, str(t.before), str(t.after)) for t in found.trades]


def test_a_dropped_order_moves_trades_and_money(day):
    before = {path: path.read_bytes() for path in day.rglob("*") if path.is_file()}
    found = strikelog.whatif(day, drop=10)
    assert (found.divergence.seq, found.divergence.after) == (10, None)
    assert trades(found) == [
        ("lost", "B1", "S1", 5, "1.10", "None"),
        ("gained", "B1", "S2", 5, "None", "1.20"),
    ]
    assert found.members == [("A", 0, -5, -550), ("B", 0, 0, -50), ("MM", 0, 5, Decimal(600))]
    assert before == {path: path.read_bytes() for path in day.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "edit",
    [
        {"drop": 12},
        {"settings": "coa_ms=100"},
        {"change": "10 price=1.10"},
        {"add": "10:00:02 away series=XYZ270319C00050000 venue=BOX"},
    ],
)
def test_an_edit_with_no_effect_changes_nothing(day, edit):
    assert strikelog.whatif(day, **edit) == (None, [], [], [])


@pytest.mark.parametrize(
    ("edit", "wanted"),
    [
        ({"change": "10 price=1.15"}, [("repriced", "B1", "S1", 5, "1.10", "1.15")]),
        ({"rules": "launch"}, [("lost", "B1", "S1", 5), ("gained", "B2", "S1", 2), ("lost", "B2")]),
        ({"settings": "allow_fok=false", "drop": "14-15"}, [("lost", "B1"), ("lost", "B2")]),
        ({"change": "10 time=10:00:06"}, [("lost", "B1", "S1"), ("gained", "B1", "S2")]),
        ({"add": "10:00:02 cancel id=S1 member=A qty=1"}, [("lost", "B1", "S1", 1), ("gained",)]),
        (
            {"add": "11:00 order id=Z member=A series=XYZ270319C00050000 side=buy qty=1"},
            [("gained",)],
        ),
    ],
)
def test_each_kind_of_edit(day, edit, wanted):
    found = sorted(trades(strikelog.whatif(day, **edit)))
    assert [got[: len(want)] for got, want in zip(found, sorted(wanted), strict=True)] == sorted(
        wanted
    )


def test_a_claim_follows_its_trade_to_a_new_number(tmp_path):
    lines = DAY.replace("price=1.20", "price=5.00")
    (tmp_path / "day.txt").write_text(lines)
    strikelog.run(tmp_path / "day.txt", tmp_path / "day", project=False)
    assert list(strikelog.events(tmp_path / "day", types="adjusted"))
    assert trades(strikelog.whatif(tmp_path / "day", drop=[10, 13])) == [
        ("lost", "B1", "S1", 5, "1.10", "None")
    ]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({}, "say what is different"),
        ({"drop": 16}, "no input 16: they run from 1 to 15"),
        ({"drop": "x"}, "not a sequence number"),
        ({"drop": "3:1"}, "no unit 3"),
        ({"change": "10"}, "not a change"),
        ({"change": "10 prise=1"}, "unknown field 'prise'"),
        ({"change": "10 qty=none"}, "cannot change input 10"),
        ({"settings": "coa_ms=soon"}, "cannot change the settings"),
        ({"settings": "date=2026-12-15"}, "not a setting"),
        ({"settings": ""}, "write NAME=VALUE"),
        ({"settings": "coa_ms=-5"}, "no day could start with those settings"),
        ({"drop": "11-10"}, "runs backwards"),
        ({"drop": "9-11", "change": "10 time=10:00:06"}, "both dropped and changed"),
        ({"change": "1 date=2026-12-15"}, "the date cannot change"),
        ({"rules": "old"}, "cannot change the rules"),
        ({"add": "10:00 order id=Z"}, "the order has no member"),
    ],
)
def test_a_mistake_is_named(day, edit, cause):
    with pytest.raises(strikelog.InputError, match=cause):
        strikelog.whatif(day, **edit)


def test_on_several_units_a_venue_wide_input_is_edited_in_all(tmp_path, day):
    (tmp_path / "two.txt").write_text(DAY.rpartition("10:00:05")[0])
    strikelog.run(tmp_path / "two.txt", tmp_path / "two", units=2, project=False)
    for unit in (0, 1):
        found = strikelog.whatif(tmp_path / "two", drop=f"{unit}:4")  # member B
        assert [trade.change for trade in found.trades] == ["lost", "lost"]
    added = strikelog.whatif(tmp_path / "two", add="10:00:02 cancel id=S1 member=A")
    assert trades(added)[0][:3] == ("lost", "B1", "S1")
    with pytest.raises(strikelog.InputError, match="write UNIT:4"):
        strikelog.whatif(tmp_path / "two", drop=4)
    strikelog.run(tmp_path / "two.txt", tmp_path / "one", project=False)
    assert strikelog.diff(tmp_path / "one", tmp_path / "two")[:3] == (None, [], [])


@pytest.mark.parametrize("seed", range(4))
def test_from_a_snapshot_it_equals_the_diff_of_really_running_the_edited_day(
    tmp_path, monkeypatch, seed
):
    monkeypatch.setattr("strikelog.snapshots.store.LEAST_INPUTS", 100)
    events = list(RandomDay(seed, 600))
    run_inputs([events[:300], events[300:]], tmp_path / "day")
    dropped = [e.seq for e in events[350:] if isinstance(e, inputs.Order)][:30]
    assert snapshots.nearest(strikelog.days.open_day(tmp_path / "day"), 0, dropped[0]).seq
    run_inputs([[e for e in events if e.seq not in dropped]], tmp_path / "less")
    imagined = strikelog.whatif(tmp_path / "day", drop=dropped)
    real = strikelog.diff(tmp_path / "day", tmp_path / "less")
    assert imagined[1:3] == real[1:3]
    assert imagined.divergence.seq == real.divergence.seq == dropped[0]
    assert sum(member.premium for member in real.members) == 0


OTHER = "series=BABA270319C00050000"
WIDER = (
    DAY.rpartition("10:00:05")[0]
    .replace(
        "09:30:01",
        "07:00:00 series symbol=BABA270319C00050000\n09:30:01 underlying symbol=BABA price=50\n"
        f"09:30:01 order id=O member=A {OTHER} side=sell qty=9 price=1.00\n09:30:01",
    )
    .replace("09:30:01 order", "09:30:01 register member=MM class=BABA\n09:30:01 order")
)
S1 = "10:00:00 order id=S1 member=A side=sell qty=5 price=1.10\n"
LATE_S1 = {S1: "", "10:00:03": S1.replace(":00 ", ":02.5 ").replace("1.10", "1.15") + "10:00:03"}
REAL_EDITS = [
    ({"change": ["{S1} time=10:00:02.5", "{S1} price=1.15"]}, LATE_S1),
    ({"change": ["{S1} time=10:00:01.5", "{S1} time=10:00:02.5 price=1.15"]}, LATE_S1),
    ({"change": ['{S1} id="a time=b"']}, {"id=S1": 'id="a time=b"'}),
    ({"change": ["{B2} " + OTHER]}, {"id=B2": f"id=B2 {OTHER}"}),
    ({"change": ["0:1 rules=launch"]}, {"12-14": "12-14 rules=launch"}),
    ({"drop": ["0:3-4"]}, {"07:00:00 member id=A\n07:00:00 member id=B\n": ""}),
    ({"drop": ["0:1"], "add": ["06:00 day date=2026-12-14 rules=launch"]},
     {"07:00:00 day": "06:00:00 day", "12-14": "12-14 rules=launch"}),
    ({"add": [f"default member=B {OTHER}", "10:00:02 order id=N side=buy qty=1"]},
     {"10:00:03": f"10:00:02 order id=N member=B {OTHER} side=buy qty=1\n10:00:03"}),
    ({"add": ["10:00:01 settings allow_fok=true"], "settings": ["allow_fok=false"]},
     {"12-14": "12-14 allow_fok=false"}),
]  # fmt: skip


@pytest.mark.parametrize("units", [1, 2])
@pytest.mark.parametrize(("edit", "rewritten"), REAL_EDITS)
def test_edits_equal_really_running_the_edited_file(tmp_path, units, edit, rewritten):
    edited = WIDER
    for old, new in rewritten.items():
        edited = edited.replace(old, new)
    for name, text in [("day", WIDER), ("real", edited)]:
        (tmp_path / f"{name}.txt").write_text(text)
        strikelog.run(tmp_path / f"{name}.txt", tmp_path / name, units=units, project=False)
    places = {
        e.id: f"{unit}:{e.seq}"
        for unit, e in strikelog.days.merged(strikelog.days.open_day(tmp_path / "day"), "inputs")
        if isinstance(e, inputs.Order)
    }
    typed = {option: [text.format(**places) for text in texts] for option, texts in edit.items()}
    real = strikelog.diff(tmp_path / "day", tmp_path / "real")
    assert real.trades
    assert strikelog.whatif(tmp_path / "day", **typed)[1:3] == real[1:3]


def test_another_multiplier_changes_the_money_and_no_trade(day):
    found = strikelog.whatif(day, change="7 multiplier=10")
    assert (found.trades, found.members[0]) == ([], ("A", 0, 0, -495))


def test_a_file_with_nothing_to_add_is_refused(tmp_path, day):
    (tmp_path / "empty.csv").write_text("time,type,id\n")
    with pytest.raises(strikelog.InputError, match="it holds no inputs"):
        strikelog.whatif(day, add_files=tmp_path / "empty.csv")


def test_different_days_are_named(tmp_path, day):
    (tmp_path / "next.txt").write_text(DAY.replace("12-14", "12-15"))
    strikelog.run(tmp_path / "next.txt", tmp_path / "next", project=False)
    assert "days, 2026-12-14 and 2026-12-15" in strikelog.diff(day, tmp_path / "next").notes[0]


def test_a_journal_does_not_differ_from_its_twin_but_from_its_first_half(tmp_path, day):
    strikelog.run(tmp_path / "day.txt", tmp_path / "twin", project=False)
    assert strikelog.diff(day, tmp_path / "twin") == (None, [], [], [])
    Path(tmp_path / "half.txt").write_text(DAY.partition("10:00:04")[0])
    strikelog.run(tmp_path / "half.txt", tmp_path / "half", project=False)
    found = strikelog.diff(tmp_path / "half", day)
    assert (found.divergence.seq, found.divergence.before) == (14, None)
    assert trades(found) == [("gained", "B2", "S2", 2, "None", "1.20")]
