"""A recording's file, which is read more than once, and the errors that name a place in it."""

import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.decoding import file_name, open_text, table_rows

# A file whose data has not started by this row is of another kind.
MAX_TITLE_ROWS: Final = 20


class Source:
    def __init__(self, path: str | Path) -> None:
        self.name = file_name(path)
        self._path = Path(path)
        try:
            if str(path) == "-" or self._path.is_fifo():
                self._path = self._copy_of_pipe(path)
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from error

    def _copy_of_pipe(self, path: str | Path) -> Path:
        folder = tempfile.mkdtemp(prefix="strikelog-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        copy = Path(folder) / "piped"
        with copy.open("wb") as out:
            if str(path) == "-":
                shutil.copyfileobj(sys.stdin.buffer, out)
            else:
                with open(path, "rb") as pipe:
                    shutil.copyfileobj(pipe, out)
        return copy

    def lines(self) -> Iterator[tuple[int, str]]:
        with open_text(self._path) as lines:
            yield from enumerate(lines, 1)

    def table(self) -> Iterator[tuple[int, list[str]]]:
        return table_rows(self._path)

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name}:{line}: {cause}")

    def not_a(self, kind: str, expected: str) -> InputError:
        return InputError(f"{self.name}: not {kind}: expected {expected}")
