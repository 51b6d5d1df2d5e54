"""Bytes to lines and rows: the one place for gzip, encodings, line ends and separators.

Every fault is an InputError that names the file and line, raised after the lines before it.
"""

import codecs
import csv
import gzip
import io
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, Final

from strikelog.errors import InputError

MAX_LINE: Final = 262_144  # characters
SEPARATORS: Final = ",;\t|"
_CHUNK: Final = 1 << 17
_SAMPLE_LINES: Final = 50
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTAINERS: Final = {
    b"PK\x03\x04": "a zip archive or a workbook: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it first",
    b"\xfd7zX": "compressed with xz: unpack it first",
}
_UNDECODED: Final = re.compile("[\ud800-\udfff]")
_COMMENT: Final = re.compile(r"\s*#{1,3} ")
_SEPARATOR_HINT: Final = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*', re.IGNORECASE)

# A lone surrogate stands for bytes that did not decode, so that the line can be named.
codecs.register_error("strikelog.mark", lambda error: ("\udfff", getattr(error, "end", 0)))


def file_name(path: str | Path) -> str:
    return "standard input" if str(path) == "-" else str(path)


@contextmanager
def open_text(path: str | Path) -> Iterator[Iterator[str]]:
    """The file's lines, without their ends. `-` is standard input."""
    with open_blocks(path) as blocks:
        yield chain.from_iterable(blocks)


@contextmanager
def open_blocks(
    path: str | Path, on_read: Callable[[int], None] | None = None
) -> Iterator[Iterator[list[str]]]:
    """The same lines, many at a time. `on_read` is told how many of the file's bytes are read."""
    name = file_name(path)
    with ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror}") from None
        yield _blocks(_texts(_chunks(_Source(stream, on_read))), name)


class _Source:
    """A stream that counts what is read, and whose start can be seen first even on a pipe."""

    def __init__(self, stream: Any, on_read: Callable[[int], None] | None) -> None:
        self.stream, self.on_read = stream, on_read
        self.held: bytes = b""
        self.count = 0

    def start(self) -> bytes:
        self.held = bytes(self.stream.read(4))
        return self.held

    def read(self, size: int = _CHUNK) -> bytes:
        data, self.held = self.held[:size], self.held[size:]
        if len(data) < size:
            data += self.stream.read1(size - len(data))
        self.count += len(data)
        if self.on_read:
            self.on_read(self.count)
        return data


def _chunks(source: _Source) -> Iterator[bytes]:
    if source.start().startswith(b"\x1f\x8b"):
        stream: Any = source
        source = _Source(gzip.GzipFile(fileobj=stream, mode="rb"), None)
        source.start()
    if source.held in _CONTAINERS:
        raise ValueError(f"this is not text but {_CONTAINERS[source.held]}")
    yield from iter(source.read, b"")


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in start[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else "utf-8"


def _texts(chunks: Iterator[bytes]) -> Iterator[str]:
    first = next(chunks, b"")
    decoder = codecs.getincrementaldecoder(_encoding(first))("strikelog.mark")
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for chunk in chain([first], chunks):
        yield newlines.decode(chunk)
    yield newlines.decode(b"", final=True)


def _blocks(texts: Iterator[str], name: str) -> Iterator[list[str]]:
    done, rest = 0, ""
    try:
        for text in texts:
            text = rest + text
            *lines, rest = text.split("\n")
            for block in _checked(lines, text):
                done += len(block)
                yield block
            if len(rest) > MAX_LINE:
                _clean(rest)
        if rest := rest.rstrip("\x1a"):  # the end-of-file mark of DOS
            yield [_clean(rest)]
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name}:{done + 1}: the gzip data is damaged: {error}") from None
    except (ValueError, OSError) as error:
        raise InputError(f"{name}:{done + 1}: {error}") from None


def _checked(lines: list[str], text: str) -> Iterator[list[str]]:
    """The lines up to the first bad one, which then raises ValueError."""
    plain = text.isascii() and "\0" not in text
    if plain and (len(text) <= MAX_LINE or max(map(len, lines), default=0) <= MAX_LINE):
        yield lines
        return
    good: list[str] = []
    try:
        for line in lines:
            good.append(_clean(line))
    except ValueError:
        yield good
        raise
    yield good


def _clean(line: str) -> str:
    if len(line) > MAX_LINE:
        raise ValueError(f"the line is longer than {MAX_LINE:,} characters")
    if "\0" in line:
        raise ValueError("the line holds a NUL character: is this a text file?")
    line = line.lstrip("\ufeff")  # files joined end to end have a mark in the middle too
    if _UNDECODED.search(line) and not line.lstrip().startswith("#"):
        raise ValueError("the line is not UTF-8, and a code page would be a guess: save as UTF-8")
    return line


def table_rows(path: str | Path) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and trimmed cells. Blank rows and comments are skipped.

    A comment starts with `#` and a space, or is alone in its row: `#N/A,1,2` is data.
    """
    with open_text(path) as lines:
        sample: list[str] = []
        rest: Iterable[str] = lines
        try:
            for line in islice(lines, _SAMPLE_LINES):
                sample.append(line)
        except InputError as error:
            rest = failing(error)
        separator = _sniff(sample)
        if sample and (hint := _SEPARATOR_HINT.fullmatch(sample[0])):
            separator, sample[0] = hint[1], ""
        yield from split_rows(chain(sample, rest), separator, file_name(path))


def failing(error: InputError) -> Iterator[Any]:
    """Puts off a fault met while looking ahead, until the lines before it have been used."""
    yield from ()
    raise error


def _sniff(sample: list[str]) -> str:
    """The separator that splits the most lines into the same number of cells."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in sample if not _COMMENT.match(line)]

    def score(separator: str) -> tuple[int, int]:
        widths = Counter(line.count(separator) for line in unquoted if separator in line)
        return max(((lines, width) for width, lines in widths.items()), default=(0, 0))

    return max(SEPARATORS, key=score)


def split_rows(
    lines: Iterable[str], separator: str, name: str, first: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """`table_rows` for lines already open, of which the first has the number `first`."""
    source = enumerate(lines, first)
    for number, line in source:
        if _COMMENT.match(line):
            continue
        if '"' not in line:
            cells = line.split(separator)
        else:
            whole = _row_lines(line, source)
            try:
                cells = next(csv.reader(whole, delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"{name}:{number}: {error}") from None
        cells = [cell.strip() for cell in cells]
        if any(cells[1:]) or (cells[0] and not cells[0].startswith("#")):
            yield number, cells


def _row_lines(line: str, source: Iterator[tuple[int, str]]) -> Iterator[str]:
    """The line, then as many more as an open quotation mark makes the CSV reader ask for."""
    yield line + "\n"
    size = len(line)
    for _, more in source:
        size += len(more) + 1
        if size > MAX_LINE:
            break
        yield more + "\n"
    raise csv.Error("a quotation mark is never closed")
