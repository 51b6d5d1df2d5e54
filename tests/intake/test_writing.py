import csv
import io
import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strikelog.intake.day import start_day
from strikelog.intake.files import read_files
from strikelog.intake.writing import event_dict, format_event, write_events
from strikelog.values.times import MINUTE, eastern
from strikelog_schemas import catalog, groups, inputs, outputs
from strikelog_schemas.enums import Reason, RuleSet, Side

DAY = date(2026, 12, 14)
TEN = eastern(DAY, 10)
CALL = "XYZ270319C00050000"
FORMATS = ["text", "jsonl", "csv"]
AWKWARD = ["", " ", "none", "None", "a b", " a ", "a=b", "#a", "=> a", '"a"', '"none"', '""', "'a'"]
AWKWARD += [
    "a\nb",
    "\r",
    "a\\",
    "é漢😀",
    "\u2028",
    "\ufeff",
    "\x1b[2J",
    "=1+1",
    "'=1",
    "a,b;c",
    "{",
]
NUMBERS = st.integers(-(2**63), 2**63 - 1)
VALUES = {
    "text": st.sampled_from(AWKWARD) | st.text(st.characters(min_codepoint=1, codec="utf-8")),
    "series": st.sampled_from([CALL, *AWKWARD]),
    "int": NUMBERS,
    "price": NUMBERS,
    "flag": st.booleans(),
    "time": st.integers(TEN - 2000 * MINUTE, TEN + 2000 * MINUTE),
    "date": st.sampled_from(["2026-12-14", "2026-12-25"]),
    "legs": st.lists(st.integers(-9, 9).map(lambda n: groups.Leg(n, CALL)), max_size=3),
}


def printed(events, form, log="inputs", unit=None):
    out = io.StringIO()
    write_events([(unit, event) for event in events], out, form, log)
    return out.getvalue()


@pytest.fixture(scope="module")
def read_back(tmp_path_factory):
    path = tmp_path_factory.mktemp("writing") / "events"

    def read(events, form):
        path.write_text(printed(events, form, unit=3), encoding="utf-8")
        return [event for batch in read_files([path]) for event in batch]

    return read


def values_of(field):
    values = st.sampled_from(field.enum) if field.enum else VALUES[field.kind]
    if field.kind == "text" and field.name in ("root", "class", "symbol", "underlying"):
        values = values.map(str.upper)
    return st.none() | values if field.nullable else values


@pytest.mark.parametrize("name", catalog.event_types("inputs"))
def test_every_input_reads_back_to_the_same_bytes(read_back, name):
    event_type = catalog.event_types("inputs")[name]
    fields = event_type.fields.values()
    required = {f.name: values_of(f) for f in fields if f.required} | {"time": st.just(TEN + 1)}
    optional = {f.name: values_of(f) for f in fields if not f.required} | {"unit": NUMBERS}

    @settings(max_examples=12)
    @given(st.fixed_dictionaries(required, optional=optional))
    def check(values):
        events = [start_day(TEN, DAY), catalog.build(event_type, values)]
        for form in FORMATS:
            assert read_back(events, form) == events

    check()


@pytest.mark.parametrize("form", FORMATS)
def test_any_text_reads_back_and_is_safe_on_a_terminal(read_back, form):
    events = [inputs.Replace(TEN, text, text, text) for text in AWKWARD]
    assert read_back(events, form) == events
    assert printed(events, form).replace("\n", "").isprintable()
    assert printed(events, form).count("\n") == len(events) + (form == "csv")


@pytest.mark.parametrize("form", FORMATS)
def test_seq_is_printed_and_then_given_afresh(read_back, form):
    tick = inputs.Tick(TEN)
    tick.seq = 987
    assert "987" in printed([tick], form)
    assert read_back([tick], form) == [inputs.Tick(TEN)]


@pytest.mark.parametrize("form", FORMATS)
def test_a_day_keeps_settings_that_match_the_schema_but_not_its_rules(read_back, form):
    day = start_day(TEN, date(2026, 12, 25), RuleSet.LAUNCH, holiday=False, allow_fok=True)
    assert read_back([day], form) == [day]


def test_the_hour_that_comes_twice_reads_back(read_back):
    day = date(2026, 11, 1)
    ticks = [inputs.Tick(eastern(day) + minutes * MINUTE) for minutes in (90, 150)]
    assert read_back([start_day(eastern(day), day), *ticks], "text")[1:] == ticks


def test_an_input_omits_its_defaults():
    order = inputs.Order(TEN, "A", "M", CALL, Side.BUY, 5, 11_000)
    line = f"10:00:00.000000000 order id=A member=M series={CALL} side=buy qty=5 price=1.10"
    assert format_event(order, day=DAY) == line
    assert list(event_dict(order).values()) == [
        *("2026-12-14T10:00:00.000000000-05:00", "order", "A", "M", CALL, "buy", 5, "1.10")
    ]


def test_an_output_in_each_spelling():
    event = outputs.Rejected(7, TEN, "=A1", None, Reason.UNKNOWN_MEMBER, "order", price=-500)
    assert printed([event], "text", "outputs", 1) == (
        '2026-12-14T10:00:00.000000000-05:00 rejected seq=7 unit=1 id="=A1" '
        "reason=unknown_member request=order price=-0.05\n"
    )
    names = ["seq", "unit", "id", "member", "price", "post_only"]
    spelled = json.loads(printed([event], "jsonl", "outputs", 1))
    assert [spelled[name] for name in names] == [7, 1, "=A1", None, "-0.05", False]
    (row,) = csv.DictReader(io.StringIO(printed([event], "csv", "outputs", 1)))
    assert [row[name] for name in names] == ["7", "1", "'=A1", "", "-0.05", "false"]


def test_the_csv_header_does_not_depend_on_the_events():
    assert printed([inputs.Tick(TEN)], "csv").startswith(printed([], "csv"))
    assert printed([], "csv").startswith("seq,time,unit,type,id,")
