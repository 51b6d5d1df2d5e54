"""Each target gives bytes to one reader, in an empty folder. It returns if they were accepted.

A checksum would turn away nearly every mutation, so some targets seal their bytes with a good one.
"""

import io
import os
import shutil
from functools import partial

from isal import isal_zlib

import strikelog
from strikelog import days, snapshots
from strikelog.errors import DamageError, InputError
from strikelog.intake.files import read_files
from strikelog.intake.member_trades import read_member_trades
from strikelog.intake.recordings import import_file
from strikelog.intake.writing import write_events
from strikelog.live.admission import admit
from strikelog.matcher import Matcher
from strikelog.review.scenarios import check_scenario
from strikelog.snapshots import store
from strikelog_journal.chain import Chain, Mark
from strikelog_journal.files import container
from strikelog_journal.files.segment import Segment
from strikelog_schemas import inputs, outputs
from strikelog_schemas.records import encode
from strikelog_schemas.wire import DecodeError
from tests.fuzz import seeds

REFUSALS = (InputError, DamageError, DecodeError)


def saved(data, folder, name="file"):
    (folder / name).write_bytes(data)
    return folder / name


def match(matcher, events):
    """What was accepted must fit the journal and be matched. Even a refusal is a fault here."""
    try:
        encode(events)
        answers = matcher.apply_all(events)
        encode(answers)
    except REFUSALS as error:
        raise AssertionError(f"an accepted input raised {error!r}") from error
    return answers


def event_file(data, folder):
    matcher = Matcher()
    for batch in read_files([saved(data, folder)]):
        match(matcher, batch)


def scenario(data, folder):
    check_scenario(saved(data, folder))


def recording(kind, data, folder):
    found, matcher = import_file(kind, saved(data, folder, seeds.RECORDING_NAME)), Matcher()
    for batch in found.batches():
        found.observe(0, match(matcher, batch))
        write_events([(None, event) for event in batch], io.StringIO(), "text", "inputs")
    found.report()


def member_trades(data, folder):
    read_member_trades(saved(data, folder), "2026-12-14")


def capture(data, folder):
    list(strikelog.feed_messages(saved(data, folder)))


def avro(data, folder):
    """Outputs if the first byte is odd. Otherwise inputs, which go on as a client's requests do."""
    decode = outputs.decode if data[:1] and data[0] % 2 else inputs.decode
    events = decode(data[1:])
    assert decode(encode(events)) == events
    if decode is inputs.decode:
        matcher = Matcher()
        for event in events:
            match(matcher, [admit(event.to_bytes())])


def _inputs_segment(folder):
    shutil.copytree(seeds.journal(), folder / "day")
    return folder / "day/unit-0/inputs-000001.avro"


def _read_day(folder):
    strikelog.verify(folder / "day")
    strikelog.replay(folder / "day")
    list(strikelog.events(folder / "day", inputs=True, seq="5-9"))


def segment(data, folder):
    _inputs_segment(folder).write_bytes(data)
    _read_day(folder)


def segment_header(data, folder):
    """`KEY=VALUE` lines replace those of a header, which is then sealed."""
    path = _inputs_segment(folder)
    old = Segment(path)
    old.scan()
    changes = dict(line.partition("=")[::2] for line in data.decode("latin-1").split("\n"))
    header = container.encode_header(old.metadata | changes)
    blocks = path.read_bytes()[old.header_bytes :]
    path.write_bytes(header + blocks.replace(old.sync, header[-container.SYNC_BYTES :]))
    _read_day(folder)


def segment_records(data, folder):
    """A count of records, then their bytes, which are sealed into a block."""
    _add_block(_inputs_segment(folder), data)
    _read_day(folder)


def _add_block(path, data):
    old, chain, count = Segment(path), Chain(), sum(data[:1])
    chain.add(data[1:], count)
    mark = Mark(count, count, 0, 1, chain.digest)
    block = container.encode_block(data[1:], count, mark, old.lead, old.sync)
    path.write_bytes(path.read_bytes()[: old.header_bytes] + block)
    answers = path.with_name("outputs-000001.avro")  # those of the old inputs would end the reading
    os.truncate(answers, Segment(answers).header_bytes)


def segment_schema(data, folder):
    """A line with the schema of another version, and then a block's records as above."""
    schema, _, records = data.partition(b"\n")
    path = _inputs_segment(folder)
    old = Segment(path)
    path.write_bytes(
        container.encode_header(old.metadata | {"avro.schema": schema.decode("latin-1")})
    )
    _add_block(path, records)
    _read_day(folder)


def snapshot(data, folder):
    """Sealed: a matcher's state if the first byte is odd, and otherwise all after the checksum."""
    _inputs_segment(folder)
    journal = days.open_day(folder / "day")
    body = data[1:]
    seq, header = seeds.snapshot_header()
    if data[:1] and data[0] % 2:
        body = header + isal_zlib.compress(body, 1)
    store.save(journal, 0, store.KIND, seq, body)
    try:
        restored = snapshots.nearest(journal, 0)
    except REFUSALS as error:
        raise AssertionError(f"a snapshot is a cache, yet it raised {error!r}") from error
    if restored.seq == 0:
        raise DecodeError("the snapshot was passed over")


# Each target's function, and the function that makes its seeds.
TARGETS = {
    "text": (event_file, partial(seeds.event_files, "text")),
    "jsonl": (event_file, partial(seeds.event_files, "jsonl")),
    "csv": (event_file, partial(seeds.event_files, "csv")),
    "scenario": (scenario, seeds.scenarios),
    **{
        kind: (partial(recording, kind), partial(seeds.recordings, kind))
        for kind in seeds.RECORDINGS
    },
    "member_trades": (member_trades, seeds.member_trades),
    "avro": (avro, seeds.avro),
    "segment": (segment, seeds.segments),
    "segment_header": (segment_header, seeds.segment_headers),
    "segment_records": (segment_records, seeds.segment_records),
    "segment_schema": (segment_schema, seeds.segment_schemas),
    "snapshot": (snapshot, seeds.snapshots),
    "capture": (capture, seeds.captures),
}
