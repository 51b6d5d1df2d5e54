import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from strikelog.errors import InputError
from strikelog.projectors import workbook
from strikelog.projectors.tabular import Table


def written(cells):
    out = io.BytesIO()
    workbook.write_workbook(Table("Orders, 2027-01-04", ["id"], ([c] for c in cells)), out)
    return load_workbook(out)


def test_text_stays_text():
    texts = ["=1+1", "{=A1}", "+1", "-1", "@A1", "0792", "1e5", " a ", "a\nb", "http://a.invalid"]
    texts += ["<&>", "<r>&</r>", "<r><t>b</t></r>", "a\0\x07\x1b\r", "\ufffe\uffff", "é😀"]
    texts += ["_x0041_", "<r>\x07</r>", "<r>_x0041_</r>"]
    cells = [row[0] for row in written(texts).active.iter_rows(min_row=2)]
    assert [unescape(cell.value) for cell in cells] == texts
    assert {(c.data_type, c.number_format, c.hyperlink) for c in cells} == {("s", "@", None)}


def test_numbers_are_numbers_unless_excel_would_round_them():
    sheet = written([3, Decimal("-1.10"), None, 2**63 - 1]).active
    assert [row[0] for row in sheet.values] == ["id", 3, -1.1, None, "9223372036854775807"]


def test_rows_past_a_sheets_limit_go_on_the_next(monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    assert {sheet.title: [row[0] for row in sheet.values] for sheet in written(range(4))} == {
        "Orders": ["id", 0, 1],
        "Orders 2": ["id", 2, 3],
    }


def test_text_too_long_for_a_cell_is_refused_and_not_cut():
    with pytest.raises(InputError, match=r"id has 32,768 characters.*csv"):
        written(["x" * 32_768])
