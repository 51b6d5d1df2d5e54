import io
import json
import shutil
import subprocess
import sys

import fastavro
import pytest
from lxml import etree

import strikelog
from strikelog.days import merged, open_day
from strikelog.projectors.clearing.stream import trade_records
from strikelog.projectors.clearing.tail import schema, tail, write_avro
from strikelog_schemas.groups import Fill, Party
from tests.projectors.clearing.example import MORNING, PAGE, TANGLED, cells
from tests.projectors.sample import append, opening, trade


def test_a_record_for_each_change_resumes_anywhere(ran):
    outputs = [e for _, e in merged(open_day(ran(text=TANGLED)), "outputs")]
    records = list(trade_records(outputs, "2027-03-19", 0))
    assert [r["number"] for r in records] == list(range(1, 14))
    assert cells(records[4:], "type trade_id") == [
        "correction 1", "bust 2", "give_up 3", "trade 5", "bust 5", "reinstatement 5",
        "give_up 5", "give_up 3", "bust 1",
    ]  # fmt: skip
    for r in records:
        count, at = r["number"], r["position"] + 1
        assert list(trade_records(outputs[at:], "2027-03-19", 0, count, at)) == records[count:]


def test_avro_holds_the_records_and_the_manual_names_each_field(ran):
    day, out = ran(text=TANGLED), io.BytesIO()
    write_avro(tail(day), out)
    out.seek(0)
    assert list(fastavro.reader(out)) == [r for batch in tail(day) for r in batch]
    assert [f["name"] for f in schema()["fields"] if f"`{f['name']}`" not in PAGE] == []


def test_a_reader_that_has_everything_gets_nothing(ran, cli):
    assert cli("clearing --from 8", ran()) == (0, "", "")


def test_each_unit_numbers_its_own(journal):
    day = journal([*opening(), trade(2, 1, 1, 100)], [*opening(), trade(2, 1, 1, 100)])
    assert cells(strikelog.trade_stream(day), "unit number price") == ["0 1 0.01", "1 1 0.01"]
    with pytest.raises(strikelog.InputError, match="--unit"):
        strikelog.trade_stream(day, start=2)


def test_follow_waits_for_a_record_and_prints_it_at_once(journal):
    day = journal(opening())
    program = [sys.executable, "-c", "from strikelog.cli import main; main()"]
    command = [*program, "clearing", day, "--follow", "--from", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as reader:
        try:
            assert b"Waiting for record 2" in reader.stderr.readline()
            append(day, [trade(2, 1, 1, 100)])
            for number in (2, 3):
                append(day, [trade(number + 1, number, 1, 100)])
                assert json.loads(reader.stdout.readline())["number"] == number
        finally:
            reader.kill()


def test_follow_stops_if_the_journal_is_replaced(journal):
    day = journal([*opening(), trade(2, 1, 1, 100)])
    records = strikelog.trade_stream(day, follow=True)
    next(records)
    other = journal([*opening(), trade(2, 1, 5, 100), trade(3, 2, 1, 100)])
    shutil.rmtree(day)
    other.rename(day)
    with pytest.raises(strikelog.DamageError):
        next(records)


@pytest.fixture(scope="module")
def reports(shared_file):
    xsd = shared_file("formats/fixml-xsd/5.0SP2/fixml-tradecapture-impl-5-0-SP2.xsd")
    standard = etree.XMLSchema(etree.parse(xsd))

    def read(day, **options):
        out = io.BytesIO()
        count = strikelog.fixml(day, out, **options)
        document = etree.fromstring(out.getvalue())
        standard.assertValid(document)
        found = document.findall("*/{*}TrdCaptRpt")
        assert len(found) == count == int(document[0].get("TotMsg"))
        return found

    return read


def terms(report):
    return [report.get("LastPx"), report.get("LastQty"), *map(etree.tostring, report)]


def test_fixml_cancels_exactly_what_stood(ran, reports):
    day, standing = ran(text=TANGLED), {}
    found = reports(day)
    assert len({r.get("RptID") for r in found}) == len(found) == 17
    for report in found:
        if report.get("TransTyp") == "1":
            assert terms(standing.pop(report.get("RptRefID"))) == terms(report)
        else:
            standing[report.get("RptID")] = report
    assert sorted(standing) == ["20270319-0-3-3", "20270319-0-4-1", "20270319-0-5-4"]
    assert dict(found[3][0].attrib) == {
        "Sym": "XYZ", "CFI": "OPASPN", "MMY": "20270319", "MatDt": "2027-03-19", "StrkPx": "55",
        "StrkCcy": "USD", "Mult": "10", "PutCall": "0",
    }  # fmt: skip
    assert [r.get("TransTyp") for r in reports(day, clearing_member="00777")] == ["0", "1"]
    assert reports(day, clearing_member="nobody") == []


def test_fixml_of_an_index(ran, reports):
    day = ran(text=MORNING.replace("root=XYZ", "root=XYZ kind=index"))
    assert reports(day)[0][0].get("CFI") == "OCEICS"


def test_fixml_keeps_text_as_text_and_links_legs(journal, reports):
    text = '<a b="c">&amp;]]>\u00e9\n\''
    leg = trade(2, 1, 1, 100, Fill(1, 0, 0, 0, Party(text, account="a\x01")), names=(text, "S"))
    leg.package = 7
    (report,) = reports(journal([*opening(), leg]))
    assert [party.get("ID") for party in report[1][:2]] == [text, "a\\x01"]
    assert report[1][-1].get("ClOrdID") == text
    assert (report.get("MLegRptTyp"), report.get("LinkID")) == ("2", "20270104-0-7")
