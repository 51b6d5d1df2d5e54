import gzip
import io
import sys

import pytest

from strikelog.errors import InputError
from strikelog.intake.decoding import MAX_LINE, open_text, table_rows


@pytest.fixture
def path(tmp_path):
    return tmp_path / "f"


def lines_of(path):
    with open_text(path) as lines:
        return list(lines)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_line_ends_and_gzip(path, end, encoding, pack):
    lines = ["one", "", "Müller\u2028€", "last"]
    path.write_bytes(pack(end.join(lines).encode(encoding)))
    assert lines_of(path) == lines


def test_characters_and_line_ends_that_straddle_a_read(path):
    path.write_bytes("€\r\n".encode() * 150_000)
    assert lines_of(path) == ["€"] * 150_000


def test_standard_input(monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"a\nb\n", mtime=0)))
    )
    assert lines_of("-") == ["a", "b"]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [(b"M\xfcller\n", "not UTF-8"), (b"a\0b\n", "NUL"), (b"x" * (MAX_LINE + 1), "longer than")],
    ids=["code page", "NUL", "long"],
)
def test_a_bad_line_is_named_after_the_good_ones(path, bad, cause):
    path.write_bytes(b"good\n# caf\xe9\n" + bad)
    with open_text(path) as lines:
        assert next(lines) == "good"
        assert next(lines).startswith("# caf")
        with pytest.raises(InputError, match=f"f:3: .*{cause}"):
            next(lines)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(gzip.compress(b"a\n" * 99, mtime=0)[:-9], "gzip"), (b"PK\3\4....", "workbook")],
)
def test_a_file_that_is_not_text(path, data, cause):
    path.write_bytes(data)
    with pytest.raises(InputError, match=cause):
        lines_of(path)


def test_a_missing_file_and_a_folder(path):
    for place in (path, path.parent):
        with pytest.raises(InputError, match="cannot be read"):
            lines_of(place)


@pytest.mark.parametrize("separator", ",;\t|")
def test_rows(path, separator):
    path.write_text('Title\n\na; b ;c\n;;\n1;"x,\ny";3\n4;5;6\n'.replace(";", separator))
    assert list(table_rows(path)) == [
        (1, ["Title"]),
        (3, ["a", "b", "c"]),
        (5, ["1", "x,\ny", "3"]),
        (7, ["4", "5", "6"]),
    ]


def test_decimal_commas_are_not_separators(path):
    path.write_text("bid;ask\n1,10;1,20\n1,15;1,25\n")
    assert list(table_rows(path))[1] == (2, ["1,10", "1,20"])


def test_an_open_quotation_mark_does_not_swallow_the_file(path):
    path.write_text('a,b\n1,"2\n3,4\n')
    with pytest.raises(InputError, match="f:2: a quotation mark is never closed"):
        list(table_rows(path))


def test_a_row_that_starts_with_a_hash_is_data_unless_it_is_a_comment(path):
    path.write_text('# a "note, here\na,b\n#N/A,1\n#note\n#note,\n## more, notes\n #12,2\n')
    assert list(table_rows(path)) == [(2, ["a", "b"]), (3, ["#N/A", "1"]), (7, ["#12", "2"])]
