"""The fast path gives what the general reader gives, or leaves the line to it."""

from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from strikelog.intake.lines import split_line
from strikelog.intake.quick import QuickReader
from strikelog.intake.vocabulary import Vocabulary, input_fields
from strikelog_schemas import catalog

DAY = date(2026, 12, 14)
DEFAULTS = {"id": "D", "member": "M", "series": "xyz270319c50", "side": "buy", "qty": "7"}
VALUES = {
    "text": ["A", "b=#", "none", "é"],
    "series": ["XYZ270319C00050000", ".xyz270319p5", "junk"],
    "int": ["0", "5", "-1"],
    "price": ["1.10", "2", "1.005"],
    "flag": ["true", "FALSE"],
    "time": ["11:00:00"],
    "date": ["2026-12-14"],
    "legs": ["+1:XYZ270319C50,-1:XYZ270319C55"],
}
ODD_WORDS = [
    "id=",
    'id="A"',
    "id='A'",
    "id=A",
    "seq=",
    "seq=x",
    "seq=1",
    "qty=x",
    "QTY=1",
    "#",
    "x",
]
TIMES = ["10:00:00", "10:00:00.5", "10:00:01.000000001", "2026-12-14T10:00:01.25-05:00"]
TIMES += ["2026-12-14T10:00:01.25-06:00", "2026-12-14T15:00:02Z", "2026-12-14T10:00:02.5"]
ODD_TIMES = ["10:00:00.", "10:00:00.5.5", "10:00:00.1234567891", "10:00.5", "10:00:001", "1:00:00"]


@st.composite
def lines(draw):
    busiest = st.sampled_from(["order", "cancel", "quote", "replace", "away"])
    name = draw(busiest | st.sampled_from(list(catalog.event_types("inputs"))))
    fields = list(input_fields(name).values())
    words = []
    for field in draw(st.lists(st.sampled_from(fields[:9]) | st.sampled_from(fields), max_size=5)):
        words.append(f"{field.name}={draw(st.sampled_from(VALUES.get(field.kind) or field.enum))}")
    words += draw(st.sampled_from([[]] * 30 + [[word] for word in ODD_WORDS]))
    return " ".join([draw(st.sampled_from(TIMES * 4 + ODD_TIMES)), name, *words])


@settings(max_examples=200)
@given(st.lists(lines(), min_size=3, max_size=6), st.sampled_from([DEFAULTS, {"member": "N"}]))
def test_both_readers_agree(texts, defaults):
    quick = QuickReader()
    for line in texts * 2:
        general, events = Vocabulary(DAY), []
        general.defaults = defaults
        quick.follow(DAY, 0, defaults)
        if quick.read([line], 0, events):
            assert events == [general.read(split_line(line))]


def test_ordinary_lines_take_the_fast_path():
    texts = [
        "10:00:00 order seq=1 id=A series=S side=sell qty=2 price=1.10 tif=ioc",
        "10:00:00.5 order id=B capacity=customer post_only=true",
        "10:00:00.6 quote id=Q bid=1 bid_qty=2 ask=3 ask_qty=4",
        "10:00:00.7 away venue=V bid=1 bid_qty=2 ask=3 ask_qty=4",
        "2026-12-14T10:00:01.000000000-05:00 replace id=A new_id=C qty=1 price=2",
        "10:00:02 cancel id=C qty=1",
        "10:00:03 underlying symbol=xyz price=50",
    ]
    quick, general, events = QuickReader(), Vocabulary(DAY), []
    general.defaults = DEFAULTS
    quick.follow(DAY, 0, DEFAULTS)
    assert quick.read([*texts, "10:00:02 tick"], 0, events) == len(texts)
    assert events == [general.read(split_line(line)) for line in texts]
