"""The kinds of fault that fuzzing is for, each with the error that it must give."""

import io

import pytest

import strikelog
from tests.fuzz import seeds, targets

HUGE = b"\xfe" + b"\xff" * 7 + b"\x01"
EMPTY = {"type": "record", "name": "Empty", "fields": []}
LOOP = {"type": "record", "name": "Loop", "fields": [{"name": "again", "type": "Loop"}]}


@pytest.mark.parametrize("kind", seeds.RECORDINGS)
def test_a_recording_cannot_be_dated_before_time_began(kind, tmp_path):
    file = targets.saved(seeds.RECORDINGS[kind].encode(), tmp_path, seeds.RECORDING_NAME)
    with pytest.raises(strikelog.InputError, match=r"0001-01-01 is .* the years"):
        strikelog.convert(kind, file, io.StringIO(), date="0001-01-01")


def test_nor_can_a_chains_title(tmp_path):
    with pytest.raises(strikelog.InputError, match="outside the years"):
        targets.recording("chain", f"0001-01-01\n{seeds.test_chain.TABLE}".encode(), tmp_path)


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ({"type": "array", "items": "null"}, "uses the type 'null'"),
        ({"type": "array", "items": EMPTY}, "a kind of 'record'"),
        ({"type": "fixed", "name": "Huge", "size": 2**40}, "a kind of 'fixed'"),
        (LOOP, "uses the type 'Loop'"),
        ({"type": "enum", "name": "Bare"}, "schema"),
        (7, "not laid out"),
        ({"type": "array", "items": "long"}, "does not fit"),
        ("string", "does not fit"),
    ],
)
def test_a_sealed_header_with_a_hostile_schema_is_damage(kind, cause, tmp_path):
    schema = seeds.small_schema()
    schema["fields"].insert(2, {"name": "extra", "type": kind})
    with pytest.raises(strikelog.DamageError, match=cause):
        targets.segment_schema(seeds.with_records(schema, b"\1\2\2" + HUGE), tmp_path)
