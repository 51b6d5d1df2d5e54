"""Reports as streams of rows, printed as an aligned table or as CSV."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import TextIO

from strikelog.errors import InputError
from strikelog.values.cells import as_text

Cell = str | int | Decimal | None
# Columns are sized on this many rows. A longer cell further down widens its column from there on.
_SAMPLE_ROWS = 5_000


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


@dataclass(frozen=True)
class LazyRows:
    """Rows that are read afresh each time they are gone through."""

    read: Callable[[], Iterator[Sequence[Cell]]]

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return self.read()


def write_table(table: Table, out: TextIO, format: str = "table") -> None:
    """Prints every row and every character, whatever the terminal's width."""
    if format == "csv":
        _write_csv(table, out)
    elif format == "table":
        _write_aligned(table, out)
    else:
        raise InputError(f"there is no format {format!r}: choose table or csv")


@dataclass(frozen=True)
class _UnixLines:
    """csv quotes a carriage return only if it is in the line end, so lines are made with one."""

    out: TextIO

    def write(self, line: str) -> None:
        self.out.write(line[:-2] + "\n")


def _write_csv(table: Table, out: TextIO) -> None:
    writer = csv.writer(_UnixLines(out))
    writer.writerow(table.columns)
    writer.writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in table.rows
    )


def _write_aligned(table: Table, out: TextIO) -> None:
    rows = iter(table.rows)
    sample = list(islice(rows, _SAMPLE_ROWS))
    widths = [len(name) for name in table.columns]
    numeric = [False] * len(widths)
    for row in sample:
        for column, cell in enumerate(row):
            widths[column] = max(widths[column], _width(_shown(cell)))
            numeric[column] |= isinstance(cell, int | Decimal)
    out.write(f"{_shown(table.title)}\n")
    for row in chain([table.columns, ["-" * width for width in widths]], sample, rows):
        cells = []
        for column, cell in enumerate(row):
            text = _shown(cell)
            spare = widths[column] - _width(text)
            if spare < 0:
                widths[column] -= spare
            cells.append(" " * spare + text if numeric[column] else text + " " * spare)
        out.write("  ".join(cells).rstrip() + "\n")
    if not sample:
        out.write("(none)\n")


def _shown(cell: Cell) -> str:
    """A member's text cannot move the cursor, start a line or change a colour."""
    text = "" if cell is None else str(cell)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
