from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikelog.intake.files import read_files
from strikelog.live.admission import MAX_REQUEST_BYTES, admit
from strikelog_schemas.wire import DecodeError
from tests.live.serving import DAY


def order(**changes):
    event = [event for batch in read_files([DAY]) for event in batch][-1]
    for name, value in changes.items():
        setattr(event, name, value)
    return event.to_bytes()


ORDER = order(ref="desk:7")


def test_a_request_is_taken_as_it_is():
    assert admit(ORDER).to_bytes() == ORDER


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "0 records"),
        (ORDER * 2, "2 records"),
        (bytes(MAX_REQUEST_BYTES + 1), "longer than"),
        (order(ref="desk"), "CLIENT:NUMBER"),
        (order(ref="desk:0"), "CLIENT:NUMBER"),
        (order(time=-1), "is no time"),
        (order(id="a\0b"), "its id holds a NUL"),
        (order(member="M" * 60_000), "its member holds"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(DecodeError, match=cause):
        admit(data)


@given(st.integers(0, len(ORDER) - 1), st.binary(max_size=3))
def test_spoiled_bytes_are_refused_or_can_be_read_back(at, noise):
    stored = ORDER
    with suppress(DecodeError):
        stored = admit(ORDER[:at] + noise + ORDER[at + 1 :]).to_bytes()
    assert admit(stored).to_bytes() == stored
