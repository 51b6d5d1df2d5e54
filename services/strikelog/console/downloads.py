"""A whole report as a file."""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import BinaryIO, Final

from fastapi.responses import StreamingResponse

from strikelog.projectors.tabular import Table, write_table
from strikelog.projectors.workbook import write_workbook

_TYPES: Final = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}
_BLOCK_BYTES: Final = 1 << 18


def download(name: str, ending: str, write: Callable[[BinaryIO], object]) -> StreamingResponse:
    """It is written out first, so that a failure is an error page and never half a file."""
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        write(file)
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        stack.pop_all()

    def blocks() -> Iterator[bytes]:
        with file:
            while block := file.read(_BLOCK_BYTES):
                yield block

    disposition = f'attachment; filename="{name}.{ending}"'
    headers = {"Content-Disposition": disposition, "Content-Length": str(size)}
    return StreamingResponse(blocks(), media_type=_TYPES[ending], headers=headers)


def download_table(name: str, format: str, table: Table) -> StreamingResponse:
    def write(file: BinaryIO) -> None:
        if format == "xlsx":
            write_workbook(table, file)
            return
        text = io.TextIOWrapper(file, "utf-8", newline="")
        write_table(table, text, format)
        text.detach()

    return download(name, format, write)
