"""`Reader.name` shares strings between records, and must read just what `Reader.string` does."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.strings import BytesWriter

from strikelog_schemas.wire import DecodeError, Reader, write_string


def encoded(texts):
    w = BytesWriter()
    for text in texts:
        write_string(w, text)
    return w.getvalue()


def read_back(texts):
    reader = Reader(encoded(texts))
    names = [reader.name() for _ in texts]
    assert reader.at_end()
    return names


def test_a_name_that_recurs_is_one_object():
    first, second, _ = read_back(["XYZ270319C00050000", "XYZ270319C00050000", "x" * 30])
    assert first is second


@pytest.mark.parametrize("length", range(27))
def test_names_that_differ_in_one_character_or_in_length_stay_apart(length):
    alike = ["A" * at + odd + "A" * (length - at - 1) for at in range(length) for odd in "B\0é"]
    texts = ["A" * length, "A" * length + "\0", *alike] * 2
    assert read_back(texts) == texts


def test_more_names_than_are_kept():
    texts = [f"XYZ270319C{strike:08}" for strike in range(40_000)] * 2
    random.Random(1).shuffle(texts)
    assert read_back(texts) == texts


@given(st.binary(max_size=4), st.binary(min_size=24, max_size=40))
def test_any_bytes_read_as_they_do_for_a_string(head, tail):
    def outcome(read):
        reader = Reader(head + tail)
        try:
            return read(reader), reader.position
        except DecodeError as error:
            return str(error)

    assert outcome(Reader.name) == outcome(Reader.name) == outcome(Reader.string)
