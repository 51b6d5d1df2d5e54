import re
from datetime import date
from pathlib import Path

import pytest

from strikelog.errors import InputError
from strikelog.intake.day import start_day
from strikelog.intake.files import read_files
from strikelog.values.times import SECOND, eastern
from strikelog_schemas.enums import RuleSet, Side, Tif
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.inputs import Cancel, Class, Order, Tick, Underlying

DAY = date(2026, 12, 14)
TEN = eastern(DAY, 10)
CALL = "XYZ270319C00050000"
START = f"07:00:00 day date=2026-12-14\ndefault series={CALL} member=FRMA\n"
ORDER = Order(TEN + SECOND // 2, "b1", "FRMA", CALL, Side.BUY, 5, 11_000)


@pytest.fixture
def save(tmp_path):
    def write(*texts):
        paths = [tmp_path / f"f{number}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return paths

    return write


@pytest.fixture
def read(save):
    return lambda *texts, **options: [e for b in read_files(save(*texts), **options) for e in b]


@pytest.mark.parametrize(
    "text",
    [
        "# note\n\n10:00:00.5 order id=b1 side=buy qty=5 price=1.10\n=> trade qty=5\n",
        "  10:00:00.500\tORDER ID=b1 Side=BUY qty=5 price=$1.1 tif=Day post_only=FALSE # note",
        "2026-12-14 10:00:00.5 order seq=9 id='b1' series=xyz   270319C50 side=buy qty=5 price=1.1",
        '2026-12-14T15:00:00.5Z order id="b1" side=buy qty=5 price=1.10 account=none',
        '{"time":"10:00:00.5","type":"order","id":"b1","side":"buy","qty":5,"price":1.1,"ask":null}',
        "time,type,id,side,qty,price,ask\n10:00:00.5,order,b1,buy,5,1.10,\n=> trade\n",
        'sep=;\nMy orders;;\n\n"Type";Time;ID;Side;Qty;Price\n;;\nOrder;10:00:00,5;b1;Buy;5;1,10\n',
        "type\ttime\tid\tside\tqty\tprice\ndefault\t\t\tbuy\norder\t10:00:00.5\tb1\t\t5\t1.1",
        'default qty=5\n{"type":"default","side":"buy"}\n10:00:00.5 order id=b1 price=1.10',
    ],
)
def test_one_order_in_many_spellings(read, text):
    assert read(START, text)[1:] == [ORDER]


def test_a_default_fills_only_required_fields(read):
    lines = (
        "default price=2\n10:00 halt\n10:00 order id=A side=buy qty=1\n10:00 underlying symbol=x"
    )
    _, halt, order, printed = read(START + lines)
    assert (halt.series, order.price, printed) == (None, None, Underlying(TEN, "X", 20_000))


def test_a_later_default_replaces_an_earlier(read):
    lines = "10:00:00 cancel id=A\ndefault member=b\n10:00:00 cancel id=A"
    assert read(START + lines)[1:] == [Cancel(TEN, "A", "FRMA"), Cancel(TEN, "A", "b")]


def test_nested_fields_and_unit(read):
    line = "10:00:00 order unit=2 id=none side=sell qty=1 price=none tif=gtd expires=10:00:10 "
    party, handling = Party(clearing="00101"), Handling(expires=TEN + 10 * SECOND)
    order = Order(TEN, "none", "FRMA", CALL, Side.SELL, 1, None, Tif.GTD, party, handling)
    order.unit = 2
    assert read(START + line + "clearing=00101 route=none")[1] == order


def test_a_root_is_upper_cased(read):
    assert read(START + "10:00 class root=baba2 underlying=baba")[1] == Class(TEN, "BABA2", "BABA")


def test_a_broken_rule_is_the_matchers_business(read):
    order = read(START + "10:00:00 order id=A series=what? side=buy qty=-1 price=1.005")[1]
    assert (order.series, order.qty, order.price) == ("what?", -1, 10_050)


def test_a_json_number_is_exact(read):
    line = '{"time":"10:00","type":"underlying","symbol":"X","price":900719925474099.3001}'
    assert read(START + line)[1].price == 9_007_199_254_740_993_001


def test_a_day_line_takes_its_own_date_and_its_fields_win(read):
    text = "10:00 day date=2026-12-14 rules=launch close_time=15:00 allow_fok=true"
    day = start_day(TEN, DAY, RuleSet.LAUNCH, close_time=eastern(DAY, 15), allow_fok=True)
    assert read(text, day=date(2020, 1, 2)) == [day]


def test_appending_to_a_day(read):
    assert read("10:00:00 tick", day=DAY, not_before=TEN) == [Tick(TEN)]
    with pytest.raises(InputError, match="f0:1: time goes back"):
        read("10:00:00 tick", day=DAY, not_before=TEN + 1)
    with pytest.raises(InputError, match=r"f0:1: .*`day` line"):
        read("10:00:00 tick")


BAD_LINES = {
    "10:00:00 ordr id=A": "unknown type 'ordr' (did you mean order?)",
    "10:00:00 cancel id=A qyt=1": "unknown field 'qyt' in cancel (did you mean qty?)",
    "10:00:00 cancel id=A qty=x": "qty: 'x' is not a number",
    "10:00:00 cancel id=A qty=9223372036854775808": "too large for 64 bits",
    "10:00:00 cancel id=A qty=1 QTY=1": "'qty' is given twice",
    "10:00:00 cancel id=A qty=": "'qty' has no value",
    "10:00:00 cancel id=A B": "'B' is not a field",
    '10:00:00 cancel id="A': "quotation marks",
    r'10:00:00 cancel id="\q"': "bad escape",
    r'10:00:00 cancel id="\u0000"': "NUL",
    "10:00:00 cancel id=" + "x" * 1025: "longer than 1,024",
    "10:00:00 order id=A": "has no side or qty",
    "10:00:00 order id=A qty=1 side=by": "not one of buy, sell (did you mean buy?)",
    "10:00:00 halt regulatory=maybe": "neither true nor false",
    "10:00:00 day date=9999-01-01": "outside the years",
    "08:59:59 tick": "time goes back",
    "25:00:00 tick": "not a time of day",
    "tick": "has no time",
    "10:00:00": "has no type",
    "default membr=A": "did you mean member?",
    "default qty=x": "not a number",
    "\x1b[2J hello": "not a field",
    '{"time":"10:00","type":"tick"': "not one whole JSON object",
    '{"time":"10:00","time":"10:00","type":"tick"}': "given twice",
    r'{"time":"10:00","type":"cancel","id":"\ud800"}': "lone surrogate",
    '{"time":"10:00","type":"cancel","id":"A","qty":NaN}': "not a number",
    '{"time":"10:00","type":"cancel","id":{}}': "nested JSON",
    '{"id":' + "[" * 100_000: "nested too deeply",
    '[{"type":"tick"}]': "one object on each line",
}


@pytest.mark.parametrize(("line", "cause"), BAD_LINES.items(), ids=lambda text: text[:40])
def test_an_unreadable_line_stops_the_run_and_all_before_it_is_kept(save, line, cause):
    kept = []
    batches = read_files(save(f"{START}09:00:00 tick\n{line}\n11:00:00 tick\n"))
    with pytest.raises(InputError, match=f"f0:4: .*{re.escape(cause)}") as raised:
        kept.extend(event.TYPE for batch in batches for event in batch)
    assert kept == ["day", "tick"]
    assert str(raised.value).isprintable()


@pytest.mark.parametrize(
    ("row", "cause"),
    [("10:00,tick,,x", "no heading"), ("10:00,tick,1", "unknown field"), ('"10', "never closed")],
)
def test_an_unreadable_row(save, row, cause):
    batches = read_files(save(f"Title\ntime,type,qty\n10:00,tick\n{row}\n"), day=DAY)
    assert next(batches) == [Tick(TEN)]
    with pytest.raises(InputError, match=f"f0:4: .*{cause}"):
        next(batches)


def test_only_a_table_may_have_a_title(read):
    with pytest.raises(InputError, match="f0:2: "):
        read("# note\nMy day\n" + START)


def test_a_long_file_streams_with_true_line_numbers_and_progress(save):
    reports = []
    (path,) = save(START + "10:00:00 cancel id=A\n" * 20_000 + "oops\n")
    sizes = []
    with pytest.raises(InputError, match="f0:20003: "):
        sizes.extend(map(len, read_files([path], progress=lambda *both: reports.append(both))))
    assert sum(sizes) == 20_001 > 2 * max(sizes)
    assert reports[-1] == (path.stat().st_size,) * 2


def test_a_mistyped_name_is_found_before_anything_is_read(save):
    with pytest.raises(InputError, match="missing: cannot be read"):
        next(read_files([*save(START), "missing"]))


def test_the_manuals_examples_are_one_order(read):
    page = (Path(__file__).parents[2] / "docs" / "events.md").read_text(encoding="utf-8")
    text, jsonl, table = re.findall(r"```(?:text|json|csv)\n(.*?)```", page, re.DOTALL)[:3]
    assert read(text) == read(jsonl) == read(table) != []


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "########"])
def test_a_spreadsheets_error_is_not_a_comment(read, cell):
    with pytest.raises(InputError, match=f"f0:2: '{re.escape(cell)}' is not a time"):
        read(f"time,type\n{cell},tick\n", day=DAY)


def test_a_hash_comments_out_a_time_but_belongs_to_an_id(read):
    assert read('time,type\n#09:00,tick\n"# a, b",x\n10:00,tick\n', day=DAY) == [Tick(TEN)]
    table = "id,time,type\n# 11,10:00,cancel\n#12,10:00,cancel\n"
    assert read(START, table)[1:] == [Cancel(TEN, "#12", "FRMA")]
