"""Reads event files, in whichever spelling each turns out to have."""

import os
import re
import stat
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Final

from strikelog.errors import InputError
from strikelog.intake.decoding import failing, file_name, open_blocks
from strikelog.intake.lines import Texts, is_remark, split_line
from strikelog.intake.quick import QuickReader
from strikelog.intake.table import header_separator, table_texts
from strikelog.intake.vocabulary import Vocabulary
from strikelog.progress import Progress
from strikelog_schemas.inputs import Input

_BATCH: Final = 2000
_MOST_TITLE_LINES: Final = 20
_EVENT_LINE: Final = re.compile(
    r"\s*(?:\{|default\s+\w+=|\d[^\s:]*(?: \d+)?:\S+\s+(?:tick\b|\w+\s+\w+=|halt\b|resume\b))",
    re.IGNORECASE,
)
_UNTIMED_LINE: Final = re.compile(r"\s*(?:\w+\s+\w+=|(?:tick|halt|resume)\s*$)", re.IGNORECASE)


def read_files(
    paths: Sequence[str | Path],
    *,
    day: date | None = None,
    not_before: int = 0,
    progress: Progress | None = None,
    live: bool = False,
) -> Iterator[list[Input]]:
    """The files' inputs in batches. All before a bad line come first, then an InputError.

    `day` dates clock times until a `day` line does, and `progress` counts bytes. `live` lets a
    line leave out its time.
    """
    sizes = [_size(path) for path in paths]
    total = None if None in sizes else sum(size or 0 for size in sizes)
    vocabulary, quick = Vocabulary(day, not_before, live), QuickReader()
    done = 0
    for path, size in zip(paths, sizes, strict=True):

        def on_read(count: int, before: int = done) -> None:
            if progress:
                progress(before + count, total)

        with open_blocks(path, on_read) as blocks:
            yield from _batches(blocks, file_name(path), vocabulary, quick)
        done += size or 0


def numbered_lines(path: str | Path, vocabulary: Vocabulary) -> Iterator[tuple[int, Input | str]]:
    """One file's inputs and, as text, its `=>` lines, each with its line number."""
    name = file_name(path)
    with open_blocks(path) as blocks:
        rest, first, separator = _find_header(blocks)
        lines = chain.from_iterable(rest)
        if separator is not None:
            for number, texts in table_texts(lines, separator, name, first):
                if event := _read(vocabulary, texts, name, number):
                    yield number, event
            return
        for number, line in enumerate(lines, first):
            if line.lstrip().startswith("=>"):
                yield number, line.strip()
            elif not is_remark(line) and (event := _read(vocabulary, line, name, number)):
                yield number, event


def _size(path: str | Path) -> int | None:
    """Taken of every file first, so that a mistyped name stops a run before it starts."""
    if str(path) == "-":
        return None
    try:
        status = os.stat(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _find_header(
    blocks: Iterator[list[str]], live: bool = False
) -> tuple[Iterator[list[str]], int, str | None]:
    """The blocks to read, their first line's number and, if they are a table, its separator.

    Only a table may have title lines. In the other spellings one is an unreadable line.
    """
    held: list[str] = []
    first = 1
    try:
        for block in blocks:
            for index, line in enumerate(block):
                if not held and is_remark(line) and not line.lstrip().startswith("=>"):
                    first += 1
                elif (
                    _EVENT_LINE.match(line)
                    or (live and _UNTIMED_LINE.match(line))
                    or len(held) == _MOST_TITLE_LINES
                ):
                    return chain([held + block[index:]], blocks), first, None
                elif not is_remark(line) and (separator := header_separator(line)):
                    return chain([block[index:]], blocks), first + len(held), separator
                else:
                    held.append(line)
    except InputError as error:
        return chain([held], failing(error)), first, None
    return iter([held]), first, None


def _batches(
    blocks: Iterator[list[str]], name: str, vocabulary: Vocabulary, quick: QuickReader
) -> Iterator[list[Input]]:
    blocks, first, separator = _find_header(blocks, vocabulary.live)
    events: list[Input] = []
    try:
        if separator is not None:
            for number, texts in table_texts(chain.from_iterable(blocks), separator, name, first):
                if event := _read(vocabulary, texts, name, number):
                    events.append(event)
                if len(events) >= _BATCH:
                    yield events
                    events = []
        else:
            for lines in blocks:
                _read_block(lines, name, first, vocabulary, quick, events)
                first += len(lines)
                if events:
                    yield events
                    events = []
    except InputError:
        if events:
            yield events
        raise
    if events:
        yield events


def _read_block(
    lines: list[str],
    name: str,
    first: int,
    vocabulary: Vocabulary,
    quick: QuickReader,
    events: list[Input],
) -> None:
    index = 0
    while index < len(lines):
        quick.follow(vocabulary.day, vocabulary.latest, vocabulary.defaults)
        index = quick.read(lines, index, events)
        vocabulary.latest = quick.latest
        if index < len(lines) and not is_remark(lines[index]):
            event = _read(vocabulary, lines[index], name, first + index)
            if event is not None:
                events.append(event)
        index += 1


def _read(vocabulary: Vocabulary, line: str | Texts, name: str, number: int) -> Input | None:
    try:
        return vocabulary.read(split_line(line) if isinstance(line, str) else line)
    except ValueError as error:
        raise InputError(f"{name}:{number}: {error}") from None
