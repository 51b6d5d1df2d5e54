import io
import json
import os
import subprocess
import sys

import fastavro
import pytest

from strikelog import days
from strikelog.errors import DamageError, InputError
from strikelog.matcher import VERSION
from strikelog.review import replay as replaying
from strikelog.review.replay import replay
from strikelog.review.verify import verify
from strikelog.sequencer import run_inputs
from strikelog_journal import LOGS, files
from strikelog_schemas import catalog, outputs
from strikelog_schemas.records import encode_with_ends
from tests.journal.samples import blocks_of, rewrite
from tests.sequencer.flow import batched, contents, day, events_of


@pytest.fixture
def recorded(tmp_path):
    run_inputs(batched(day(700), 300), tmp_path / "day")
    return {log: events_of(tmp_path / "day", log) for log in LOGS}


def journal_of(folder, logs, version=VERSION, schemas=None, encode=None):
    """A journal with a sound chain, whatever its records say."""
    files.create(folder, 1, version, schemas)
    with files.FileJournal(folder).writing(0) as writers:
        for log, events in logs.items():
            writers[log].append(*(encode(log, events) if encode else encode_with_ends(events)))
    return folder


def a_late_trade(recorded):
    return [event for event in recorded["outputs"] if isinstance(event, outputs.Trade)][-3]


@pytest.mark.parametrize(("units", "parallel_from"), [(1, 0), (3, 0), (3, 10**9)])
def test_a_day_replays(tmp_path, monkeypatch, units, parallel_from):
    monkeypatch.setattr(replaying, "PARALLEL_INPUTS", parallel_from)
    ran = run_inputs(batched(day(700)), tmp_path, units=units, segment_bytes=500)
    steps = []
    result = replay(tmp_path, progress=lambda *step: steps.append(step))
    assert result == (verify(tmp_path).inputs, ran.outputs, ran.digest, None)
    assert steps[-1] == (result.inputs, result.inputs)


def test_the_first_difference_is_named(tmp_path, recorded):
    trade = a_late_trade(recorded)
    qty, trade.qty = trade.qty, 777
    folder = journal_of(tmp_path / "other", recorded, VERSION + 1)
    difference = replay(folder).difference
    assert (difference.unit, difference.seq) == (0, trade.seq)
    assert " qty=777 " in difference.recorded
    assert f" qty={qty} " in difference.replayed
    assert f"version {VERSION + 1} began" in str(difference)
    before = contents(folder)
    with pytest.raises(DamageError, match=f"unit 0, seq {trade.seq}: the outputs differ"):
        run_inputs([day(800)], folder)
    assert contents(folder) == before


def test_outputs_missing_at_the_tail(tmp_path, recorded):
    path = tmp_path / "day/unit-0/outputs-000001.avro"
    last = blocks_of(path)[1][-1]
    os.truncate(path, last.offset + 9)
    difference = replay(tmp_path / "day").difference
    assert difference.seq == recorded["outputs"][last.before.position].seq
    assert difference.recorded is None
    assert "after a crash" in str(difference)


def test_outputs_that_no_input_caused(tmp_path, recorded):
    recorded["outputs"].append(recorded["outputs"][-1])
    folder = journal_of(tmp_path / "other", recorded)
    assert replay(folder).difference[1::2] == (len(recorded["inputs"]), None)
    with pytest.raises(DamageError, match="go on after"):
        run_inputs([day(700)], folder)


@pytest.mark.parametrize("log", LOGS)
def test_the_chain_is_checked_on_the_way(tmp_path, recorded, log):
    path = tmp_path / f"day/unit-0/{log}-000001.avro"
    rewrite(path, 0, lambda records: records.replace(b"AAA", b"AAB"))
    with pytest.raises(DamageError, match="hash chain"):
        replay(tmp_path / "day")


def older_schema(log):
    """Today's schema without a field in the middle of the hot path, and without the last type."""
    schema = json.loads(catalog.schema_text(log))
    types = schema["fields"][-1]["type"]
    types.pop()
    owner, field = ("Cancel", "qty") if log == "inputs" else ("Rejected", "underlying")
    record = next(branch for branch in types if branch["name"] == owner)
    record["fields"] = [each for each in record["fields"] if each["name"] != field]
    return schema


def last_type(log):
    return list(catalog.event_types(log))[-1]


def older_journal(folder, logs):
    logs = logs | {"outputs": [e for e in logs["outputs"] if last_type("outputs") != e.TYPE]}

    def encode(log, events):
        now = fastavro.parse_schema(json.loads(catalog.schema_text(log)))
        then, data, ends = fastavro.parse_schema(older_schema(log)), io.BytesIO(), []
        for event in events:
            source = io.BytesIO(event.to_bytes())
            record = fastavro.schemaless_reader(source, now, return_record_name=True)
            fastavro.schemaless_writer(data, then, record)
            ends.append(data.tell())
        return data.getvalue(), ends

    schemas = {log: json.dumps(older_schema(log)) for log in LOGS}
    return journal_of(folder, logs, schemas=schemas, encode=encode)


def test_an_older_day_is_compared_by_its_own_schema(tmp_path, recorded):
    next(e for e in recorded["outputs"] if isinstance(e, outputs.Rejected)).underlying = "LOST"
    folder = older_journal(tmp_path / "old", recorded)
    assert replay(folder)[2:] == (verify(folder).digest, None)
    batches = days.read_inputs(days.open_day(folder), 0, 77)
    assert [event for batch in batches for event in batch] == recorded["inputs"][77:]
    with pytest.raises(InputError, match="not add to it"):
        run_inputs([day(800)], folder)
    trade = a_late_trade(recorded)
    trade.qty = 777
    assert replay(older_journal(tmp_path / "other", recorded)).difference.seq == trade.seq


def test_replay_imports_nothing_heavy(tmp_path, recorded):
    code = (
        "import sys; from strikelog.review.replay import replay; replay(sys.argv[1]);"
        "print({'fastavro', 'sqlalchemy', 'multiprocessing', 'holidays'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, tmp_path / "day"]
    assert subprocess.check_output(command, text=True) == "set()\n"
