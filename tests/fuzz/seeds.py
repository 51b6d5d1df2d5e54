"""Small, valid inputs for the fuzzer to start from. Most are made from one short day."""

import atexit
import gzip
import io
import json
import shutil
import tempfile
from functools import cache
from pathlib import Path

import dpkt
from isal import isal_zlib

import strikelog
from strikelog import days
from strikelog.intake.files import read_files
from strikelog.intake.writing import write_events
from strikelog.matcher import Matcher
from strikelog.snapshots import graph, store
from strikelog_journal.dialect import current_schema
from strikelog_journal.files import container
from strikelog_journal.files.segment import Segment
from strikelog_schemas.records import encode
from tests.intake.recordings import test_chain, test_fix, test_lobster, test_mbo, test_pitch

TESTS = Path(__file__).parents[1]
SHORT_DAY = TESTS / "cli" / "day.txt"
FULL_DAY = TESTS / "compatibility" / "day.txt"  # has every type of input and output
RECORDING_NAME = "ABC_2024-03-12_34200000_57600000_message_5.csv"  # lobster's date is in the name
RECORDINGS = {
    "lobster": test_lobster.SAMPLE,
    "pitch": test_pitch.SAMPLE,
    "mbo": test_mbo.file(*test_mbo.ROWS, "M,B,5,8,1,ABC", "R,N,,0,0,ABC"),
    "chain": test_chain.TITLES + test_chain.TABLE,
    "fix": test_fix.LOG,
}
_SCENARIOS = ["core/quotes", "simple/parallel-d", "complex/auction-allocation", "errors/give-ups"]


@cache
def journal(day=SHORT_DAY):
    folder = Path(tempfile.mkdtemp(prefix="strikelog-seeds-"))
    atexit.register(shutil.rmtree, folder)
    strikelog.run(day, folder / "day", project=False)
    return folder / "day"


def _events(path):
    events = [event for batch in read_files([path]) for event in batch]
    for seq, event in enumerate(events, 1):
        event.seq = seq
    return events


def _as_saved(text):
    return [text.encode(), text.encode("utf-16"), gzip.compress(text.encode(), mtime=0)]


def event_files(spelling):
    texts = []
    for day in (SHORT_DAY, FULL_DAY):
        out = io.StringIO()
        write_events([(None, event) for event in _events(day)], out, spelling, "inputs")
        texts.append(day.read_text(encoding="utf-8") if spelling == "text" else out.getvalue())
    return [*_as_saved(texts[0]), texts[1].encode()]


def scenarios():
    venue = (TESTS / "scenarios/venue.scenario").read_bytes()
    return [venue + (TESTS / f"scenarios/{name}.scenario").read_bytes() for name in _SCENARIOS]


def recordings(kind):
    return _as_saved(RECORDINGS[kind])


def member_trades():
    by_parts = (
        "Trades\nTrade Date;Root;Expiry;Strike;P/C;Quantity;Price;Premium;O/C;Trade ID\n"
        '14.12.2026;XYZ;2027-03-19;50;Call;(2);1,05;(210);open;="7"\nTotal;;;;;2;;210\n'
    )
    return [b"series,side,qty,price\nXYZ270319C00050000,buy,2,1.05\n", *_as_saved(by_parts)]


def avro():
    asked = [_events(SHORT_DAY), _events(FULL_DAY)]
    answers = {type(event): event for event in Matcher().apply_all(asked[1])}
    return [b"\0" + encode(events) for events in asked] + [b"\1" + encode(list(answers.values()))]


def segments():
    return [(journal() / "unit-0/inputs-000001.avro").read_bytes()]


def segment_headers():
    metadata = Segment(journal() / "unit-0/inputs-000001.avro").metadata
    return [f"{key}={value}".encode() for key, value in metadata.items()]


def segment_records():
    days = [_events(SHORT_DAY), _events(FULL_DAY)]
    return [bytes([len(events)]) + encode(events) for events in days]


def small_schema():
    """That of a version whose only inputs were three, without their docs."""
    schema = json.loads(current_schema("inputs"))
    schema["fields"][-1]["type"] = [
        branch
        for branch in schema["fields"][-1]["type"]
        if branch["name"] in ("Cancel", "Tick", "Luld")
    ]
    return json.loads(
        json.dumps(schema), object_pairs_hook=lambda pairs: {k: v for k, v in pairs if k != "doc"}
    )


def with_records(schema, records):
    return container.with_checkpoint(json.dumps(schema))[0].encode() + b"\n" + records


def segment_schemas():
    cancel, tick = b"\2\2\0\0\0\2A\2M\2\4", b"\4\4\0\0\2"
    return [with_records(small_schema(), b"\2" + cancel + tick)]


@cache
def snapshot_header():
    """The short day's last input, and what ties a snapshot to it."""
    day = days.open_day(journal())
    seq = day.log(0, "inputs").count
    return seq, store._header(day, 0, seq, day.log(0, "outputs").count)


def snapshots():
    found = []
    for events in (_events(SHORT_DAY), _events(FULL_DAY)[:-12]):
        matcher = Matcher()
        matcher.apply_all(events)
        found.append(graph.encode(matcher)[0])
    whole = snapshot_header()[1] + isal_zlib.compress(found[0], 1)
    return [b"\0" + whole, *(b"\1" + state for state in found)]


def captures():
    found = []
    for kind, name in [("complex", "feed"), ("top", "feed"), ("pitch", "feed.pcap")]:
        day = journal(FULL_DAY if kind == "complex" else SHORT_DAY)
        strikelog.feed(day, kind, out=day.with_name(name))
        found.append(day.with_name(name).read_bytes())
    out = io.BytesIO()
    writer = dpkt.pcapng.Writer(out)
    for time, packet in dpkt.pcap.Reader(io.BytesIO(found[-1])):
        writer.writepkt(packet, time)
    return [*found, out.getvalue()]
