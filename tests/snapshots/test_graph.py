import io
import json
import random
from pathlib import Path

import fastavro
import pytest

from strikelog.matcher import Matcher
from strikelog.snapshots import graph, kinds
from strikelog_schemas.records import encode
from tests.matcher.complex_day import ComplexDay


def test_restoring_anywhere_gives_the_same_bytes_as_never_stopping():
    used = set()
    for seed in range(16):
        day, dice, steady, restarted = (
            ComplexDay(seed, 400),
            random.Random(seed),
            Matcher(),
            Matcher(),
        )
        for event in day:
            caused = steady.apply(event)
            day.see(caused)
            assert encode(restarted.apply(event)) == encode(caused), (seed, event)
            if dice.random() < 0.04:
                state = graph.encode(restarted)[0]
                used |= set(graph._Decoder(state).longs())
                restarted = graph.decode(state)
    unused = {type(make()).__name__ for n, make in enumerate(kinds.BLANKS) if n not in used}
    assert unused <= {"Case"}


def test_the_state_is_avro_by_its_schema():
    day, matcher = ComplexDay(1, 200), Matcher()
    for event in list(day)[:200]:
        matcher.apply(event)
    schema = json.loads((Path(kinds.__file__).parent / "state.avsc").read_text())
    state, count = graph.encode(matcher)
    read = fastavro.schemaless_reader(io.BytesIO(state), schema, return_record_name=True)
    assert len(read["objects"]) == len(read["kinds"]) == count > 100
    written = io.BytesIO()
    fastavro.schemaless_writer(written, schema, read)
    assert written.getvalue() == state


def test_a_number_beyond_64_bits_is_kept():
    matcher = Matcher()
    matcher.session.stamp = -(3**90)
    assert graph.decode(graph.encode(matcher)[0]).session.stamp == -(3**90)


def test_state_of_an_unlisted_kind_is_a_fault():
    matcher = Matcher()
    matcher.session.timers.set(1, kinds.Alarm.OPEN, {1.5})
    with pytest.raises(TypeError, match="does not list set"):
        graph.encode(matcher)
