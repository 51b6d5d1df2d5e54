"""A report as an Excel workbook, streamed a row at a time."""

from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from strikelog.errors import InputError
from strikelog.projectors.tabular import Cell, Table

SHEET_ROWS = 1_048_576  # Excel's limit, which counts the heading
_CELL_CHARACTERS = 32_767
_EXACT_DIGITS = 15
_WIDTHS = {"series": 22, "detail": 40, "instructions": 24, "reason": 22, "event": 22}
_TIME_WIDTH = 36


def write_workbook(table: Table, out: BinaryIO) -> None:
    """Text is always a text cell, never a formula. Rows past a sheet's limit go on the next."""
    with TemporaryDirectory(prefix="strikelog-") as folder:
        book = Workbook(out, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheets = _Sheets(book, table)
        try:
            for row in table.rows:
                sheets.add(row)
            sheets.finish()
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()


class _Sheet(Worksheet):  # type: ignore[misc]
    def _xml_rich_inline_string(self, string: str, attributes: Any = ()) -> None:
        """The library takes text within <r> and </r> for markup, and would not escape it."""
        self._xml_inline_string(string, False, attributes)


class _Sheets:
    def __init__(self, book: Any, table: Table) -> None:
        self.book = book
        self.table = table
        self.bold = book.add_format({"bold": True})
        # Text even after the cell is edited, so that Excel keeps 0792 and does not run =A1.
        self.text = book.add_format({"num_format": "@", "quote_prefix": True})
        self.amount = book.add_format({"num_format": "0.00#######"})
        self.whole = book.add_format({"num_format": "0"})
        book.set_properties({"title": table.title})
        self.start()

    def start(self) -> None:
        number = len(self.book.worksheets()) + 1
        name = self.table.title.partition(",")[0][:24]
        self.sheet = self.book.add_worksheet(name if number == 1 else f"{name} {number}", _Sheet)
        self.sheet.freeze_panes(1, 0)
        for column, heading in enumerate(self.table.columns):
            is_time = heading.endswith("_at") or heading in ("time", "deadline")
            width = _TIME_WIDTH if is_time else _WIDTHS.get(heading, max(len(heading) + 3, 11))
            self.sheet.set_column(column, column, width)
            self.sheet.write_string(0, column, heading, self.bold)
        self.row = 0

    def finish(self) -> None:
        self.sheet.autofilter(0, 0, self.row, len(self.table.columns) - 1)

    def add(self, cells: Any) -> None:
        if self.row + 1 == SHEET_ROWS:
            self.finish()
            self.start()
        self.row += 1
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            if not _is_exact_number(cell):
                self.write_text(column, str(cell))
            else:
                style = self.whole if isinstance(cell, int) else self.amount
                self.sheet.write_number(self.row, column, cell, style)

    def write_text(self, column: int, text: str) -> None:
        if len(text) > _CELL_CHARACTERS:
            raise InputError(
                f"a value of {self.table.columns[column]} has {len(text):,} characters, and an"
                f" Excel cell holds {_CELL_CHARACTERS:,}: use --format csv"
            )
        # The library spells the characters that XML cannot hold as Excel does: _x0007_.
        self.sheet.write_string(self.row, column, text, self.text)


def _is_exact_number(cell: Cell) -> bool:
    """Excel rounds a number to 15 digits, so a longer one is written as text."""
    if isinstance(cell, Decimal):
        return len(cell.as_tuple().digits) <= _EXACT_DIGITS
    return isinstance(cell, int) and abs(cell) < 10**_EXACT_DIGITS
