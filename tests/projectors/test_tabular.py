import csv
import io
import itertools
from decimal import Decimal

import pytest

from strikelog.errors import InputError
from strikelog.projectors.tabular import Table, write_table


def printed(rows, format):
    out = io.StringIO()
    write_table(Table("Title", ["name", "net"], rows), out, format)
    return out.getvalue()


def test_text_goes_left_and_numbers_right():
    rows = [("0792", Decimal("-330.00")), ("日本語", 5), (None, None)]
    assert printed(rows, "table").splitlines() == [
        "Title",
        "name        net",
        "------  -------",
        "0792    -330.00",
        "日本語        5",
        "",
    ]


def test_an_empty_table_says_so():
    assert printed([], "table") == "Title\nname  net\n----  ---\n(none)\n"
    assert printed([], "csv") == "name,net\n"


def test_a_members_text_cannot_drive_the_terminal():
    line = printed([("[red]\x1b[2J\n\u202e", 1)], "table").splitlines()[3]
    assert line == r"[red]\x1b[2J\n\u202e    1"


def test_a_long_cell_far_down_is_printed_whole():
    lines = printed([("a", 1)] * 6000 + [("x" * 300, 2)], "table").splitlines()
    assert lines[-1] == "x" * 300 + "    2"


def test_csv_guards_formulas_and_leaves_numbers():
    rows = [("=1+1", Decimal("-1.10")), ('a"b,\nc', -2), ("a\rb", None), ("0792", 0)]
    assert list(csv.reader(io.StringIO(printed(rows, "csv"), newline="")))[1:] == [
        ["'=1+1", "-1.10"],
        ['a"b,\nc', "-2"],
        ["a\rb", ""],
        ["0792", "0"],
    ]


@pytest.mark.parametrize("format", ["table", "csv"])
def test_rows_are_printed_before_all_are_read(format):
    class Head(io.StringIO):
        def write(self, text):
            if self.tell() > 100:
                raise BrokenPipeError
            return super().write(text)

    rows = itertools.repeat(("a", 1), 50_000)
    with pytest.raises(BrokenPipeError):
        write_table(Table("Title", ["name", "net"], rows), Head(), format)
    assert sum(1 for _ in rows) > 40_000


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="no format 'pdf'"):
        printed([], "pdf")
