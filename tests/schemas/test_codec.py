"""The generated codec against fastavro, on records drawn from the schemas themselves."""

import io
import json
import keyword
from contextlib import suppress

import fastavro
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strikelog_schemas import catalog, enums, groups, inputs, outputs, records
from strikelog_schemas.wire import DecodeError

MODULES = {"inputs": inputs, "outputs": outputs}
SCHEMAS = {log: json.loads(catalog.schema_text(log)) for log in MODULES}
PARSED = {log: fastavro.parse_schema(schema) for log, schema in SCHEMAS.items()}
BRANCHES = [
    pytest.param(log, branch, id=f"{log}-{branch['name']}")
    for log, schema in SCHEMAS.items()
    for branch in schema["fields"][-1]["type"]
]
# Both sides of every point at which a number's encoding grows by a byte.
EDGES = [0, 2**63 - 1, -(2**63)] + [
    sign * 2**bits + step for bits in range(6, 63, 7) for sign in (1, -1) for step in (-1, 0)
]
PRIMITIVES = {
    "null": st.none(),
    "boolean": st.booleans(),
    "long": st.sampled_from(EDGES) | st.integers(-(2**63), 2**63 - 1),
    "string": st.text(max_size=6) | st.sampled_from(["\0", "\U0010ffff", "é" * 32]),
}


def definitions(avro):
    if isinstance(avro, list):
        for branch in avro:
            yield from definitions(branch)
    elif isinstance(avro, dict):
        if avro["type"] in ("record", "enum"):
            yield avro["name"], avro
        for key in ("type", "items", "fields"):
            yield from definitions(avro.get(key))


NAMED = dict(definitions(list(SCHEMAS.values())))


def attribute(name):
    return name + "_" if keyword.iskeyword(name) else name


def pairs(avro):
    """Draws one value twice over: as fastavro has it, and as the generated classes do."""
    if isinstance(avro, list):
        return st.one_of([pairs(branch) for branch in avro])
    if isinstance(avro, str):
        return PRIMITIVES[avro].map(lambda v: (v, v)) if avro in PRIMITIVES else pairs(NAMED[avro])
    if avro["type"] == "enum":
        return st.sampled_from(avro["symbols"]).map(lambda s: (s, getattr(enums, avro["name"])(s)))
    if avro["type"] == "array":
        items = st.lists(pairs(avro["items"]), max_size=3)
        return items.map(lambda both: ([a for a, _ in both], [b for _, b in both]))
    return field_pairs(avro["fields"]).map(lambda p: (p[0], getattr(groups, avro["name"])(**p[1])))


def field_pairs(fields):
    return st.fixed_dictionaries({f["name"]: pairs(f["type"]) for f in fields}).map(
        lambda d: ({k: v[0] for k, v in d.items()}, {attribute(k): v[1] for k, v in d.items()})
    )


def events(log, branch):
    envelope = SCHEMAS[log]["fields"][:-1]
    required = [field["name"] for field in envelope if "default" not in field]

    def join(outer, inner):
        cls = getattr(MODULES[log], branch["name"])
        event = cls(**{name: outer[1][name] for name in required}, **inner[1])
        for name, value in outer[1].items():
            setattr(event, name, value)
        return outer[0] | {"event": (f"strikelog.{branch['name']}", inner[0])}, event

    return st.builds(join, field_pairs(envelope), field_pairs(branch["fields"]))


def avro_bytes(log, record):
    out = io.BytesIO()
    fastavro.schemaless_writer(out, PARSED[log], record, strict=True)
    return out.getvalue()


@pytest.mark.parametrize(("log", "branch"), BRANCHES)
def test_each_type_agrees_with_fastavro_both_ways_and_refuses_every_truncation(log, branch):
    decode = MODULES[log].decode

    @settings(max_examples=12)
    @given(events(log, branch))
    def check(both):
        record, event = both
        ours, theirs = event.to_bytes(), avro_bytes(log, record)
        assert ours == theirs
        read = fastavro.schemaless_reader(io.BytesIO(ours), PARSED[log])
        assert read == record | {"event": record["event"][1]}
        # Equality is by encoding, so the fields are compared through repr.
        assert repr(decode(theirs + theirs)) == repr([event, event])
        for end in range(1, len(theirs)):
            with pytest.raises(DecodeError):
                decode(theirs[:end])

    check()


@pytest.mark.parametrize("log", MODULES)
@given(data=st.binary(max_size=40))
def test_any_bytes_are_refused_or_read_as_fastavro_reads_them(log, data):
    with suppress(DecodeError):
        stream = io.BytesIO(data)
        for event in MODULES[log].decode(data):
            again = fastavro.schemaless_reader(io.BytesIO(event.to_bytes()), PARSED[log])
            assert again == fastavro.schemaless_reader(stream, PARSED[log])
        assert stream.tell() == len(data)


@pytest.mark.parametrize("value", EDGES)
def test_a_number_at_each_edge(value):
    record = {"seq": 0, "time": value, "unit": None, "ref": None, "event": ("strikelog.Tick", {})}
    assert inputs.Tick(value).to_bytes() == avro_bytes("inputs", record)
    assert inputs.decode(avro_bytes("inputs", record))[0].time == value


@pytest.mark.parametrize("value", [2**63, -(2**63) - 1, 10**30])
def test_a_number_past_64_bits_is_not_encoded(value):
    with pytest.raises((ValueError, OverflowError)):
        inputs.Tick(value).to_bytes()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xff" * 9 + b"\x02", "longer than 64 bits"),
        (b"\0\0\x04", "not in the schema"),
        (b"\0\0\0\0\xfe\x7f", "not in the schema"),
        (b"\0\0\0\0\0\x01", "runs past the end"),
        (b"\0\0\0\0\0\xfe\xff\xff\xff\x0f", "runs past the end"),
        (b"\0\0\0\0\0\x02\xff", "not UTF-8"),
    ],
)
def test_damage_is_named(data, cause):
    with pytest.raises(DecodeError, match=cause):
        inputs.decode(data)


def test_a_batch_knows_where_each_record_ends():
    batch = [inputs.Tick(1), inputs.Cancel(2, "A", "M")]
    data, ends = records.encode_with_ends(batch)
    assert data == records.encode(batch)
    assert [data[: ends[0]], data[ends[0] : ends[1]]] == [event.to_bytes() for event in batch]
