"""Keeps users' text from running as a formula when a spreadsheet opens a CSV file."""

import re
from typing import Final

# Apostrophes already there are looked past, so that the guard can be taken off again exactly.
_FORMULA: Final = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if it could start a formula. Not for numbers."""
    return "'" + cell if _FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """The inverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
