"""The CSV spelling: finding the header, and cells to and from text."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.decoding import SEPARATORS, split_rows
from strikelog.intake.fields import Quoted, plain_name
from strikelog.intake.lines import Texts, gather
from strikelog.values.cells import as_text, from_text
from strikelog.values.spelling import shown

# What a spreadsheet saves for a formula that failed, or for a column too narrow to show its value.
_SHEET_ERROR: Final = re.compile(r"#(?:N/A|NV|[A-Z][A-Z/0_]*[!?]|#{3,})", re.IGNORECASE)


def header_separator(line: str) -> str | None:
    """The separator, if this line is the header of a table of events."""
    for separator in SEPARATORS:
        if _is_header(line.replace('"', "").split(separator)):
            return separator
    return None


def _is_header(cells: list[str]) -> bool:
    return {"time", "type"} <= {plain_name(cell) for cell in cells}


def table_texts(
    lines: Iterable[str], separator: str, name: str, first: int
) -> Iterator[tuple[int, Texts]]:
    """Each row's line number and fields. `lines` starts at the header, which is line `first`."""
    header: list[str] = []
    for number, cells in split_rows(lines, separator, name, first):
        if from_text(cells[0]).startswith("=>"):
            continue
        # Tables joined end to end repeat the header.
        if not header or (plain_name(cells[0]) == plain_name(header[0]) and _is_header(cells)):
            header = cells
            continue
        if _is_commented_out(header[0], cells[0]):
            continue
        try:
            texts = _row_texts(header, cells)
        except ValueError as error:
            raise InputError(f"{name}:{number}: {error}") from None
        if texts.get("type") != "=>":
            yield number, texts


def _is_commented_out(heading: str, cell: str) -> bool:
    """Whether a row's first cell has a `#` that cannot be part of its value, as an id's can."""
    if not cell.startswith("#") or _SHEET_ERROR.fullmatch(cell):
        return False
    return plain_name(heading) in ("seq", "time", "type")


def _row_texts(header: list[str], cells: list[str]) -> Texts:
    filled = [(column, cell) for column, cell in enumerate(cells) if cell]
    for column, cell in filled:
        if column >= len(header) or not header[column]:
            raise ValueError(f"column {column + 1} holds {shown(cell)} but has no heading")
    return gather((header[column], read_cell(cell)) for column, cell in filled)


def quoted(text: str) -> str:
    """The text as a JSON string in which every character can be seen."""
    spelled = json.dumps(text, ensure_ascii=False)
    return spelled if spelled.isprintable() else re.sub(r"[^ -~]", _escape_unseen, spelled)


def _escape_unseen(found: re.Match[str]) -> str:
    return found[0] if found[0].isprintable() else json.dumps(found[0])[1:-1]


def write_cell(text: str) -> str:
    return quoted(text) if _needs_quotes(text) else as_text(text)


def read_cell(cell: str) -> str:
    inner = _unquoted(cell)
    return from_text(cell) if inner is None else Quoted(inner)


def _needs_quotes(text: str) -> bool:
    """Whether a plain cell would lose the text, or read as no value."""
    lost = text != text.strip() or not text.isprintable() or _unquoted(text) is not None
    return lost or text.lower() in ("", "none")


def _unquoted(cell: str) -> str | None:
    """The text, if `write_cell` quoted it. Other quotation marks are the user's own."""
    if cell.startswith('"') and cell.endswith('"'):
        with suppress(ValueError):
            inner: str = json.loads(cell)
            return inner if _needs_quotes(inner) else None
    return None
