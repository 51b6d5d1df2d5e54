"""Reads a journal's trade stream from a given record, and spells it as JSON Lines or Avro."""

import json
import time
from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from strikelog.days import day_of, open_day, read_outputs
from strikelog.errors import DamageError, InputError
from strikelog.projectors.clearing.stream import Record, trade_records
from strikelog.values.prices import format_price
from strikelog.values.times import format_time
from strikelog_journal import Journal

POLL_S = 0.1


def schema() -> Any:
    return json.loads(files("strikelog_schemas").joinpath("trades.avsc").read_bytes())


class _Cursor:
    """How far one unit's stream has been read."""

    def __init__(self, journal: Journal, day: str, unit: int) -> None:
        self.journal, self.day, self.unit = journal, day, unit
        self.count = self.position = 0
        self.digest = journal.log(unit, "outputs").digest_at(0)

    def advance(self) -> Iterator[list[Record]]:
        log = self.journal.log(self.unit, "outputs")
        end = log.count
        if end == self.position:
            return
        if end < self.position or log.digest_at(self.position) != self.digest:
            raise DamageError(
                f"unit {self.unit} of {self.journal.location} no longer holds the outputs behind"
                f" the {self.count:,} records already read: it was cut short or replaced"
            )
        self.digest = log.digest_at(end)
        for batch in read_outputs(self.journal, self.unit, self.position):
            outputs = batch[: end - self.position]
            records = list(trade_records(outputs, self.day, self.unit, self.count, self.position))
            self.count += len(records)
            self.position += len(outputs)
            yield records
            if self.position == end:
                return


def tail(
    location: str | Path,
    start: int = 1,
    unit: int | None = None,
    *,
    follow: bool = False,
    notify: Callable[[str], None] | None = None,
) -> Iterator[list[Record]]:
    """The records numbered `start` and up, a few at a time. With `follow` it never ends."""
    journal = open_day(location)
    units = f"the journal's units are 0 to {journal.units - 1}"
    if start < 1:
        raise InputError(f"there is no record {start}: the trade stream is numbered from 1")
    if unit is not None and not 0 <= unit < journal.units:
        raise InputError(f"there is no unit {unit}: {units}")
    if unit is None and start > 1 and journal.units > 1:
        raise InputError(f"each unit numbers its own records, so choose one with --unit: {units}")
    day = day_of(journal).date
    cursors = [_Cursor(journal, day, u) for u in range(journal.units) if unit in (None, u)]
    return _read(cursors, start, follow, notify)


def _read(
    cursors: list[_Cursor], start: int, follow: bool, notify: Callable[[str], None] | None
) -> Iterator[list[Record]]:
    while True:
        for cursor in cursors:
            for records in cursor.advance():
                if wanted := [record for record in records if record["number"] >= start]:
                    yield wanted
        # A reader that has every record asks for the next one, which is no mistake.
        if start > cursors[0].count + 1:
            short = f"the next record of the trade stream will be {cursors[0].count + 1}"
            if not follow:
                raise InputError(f"there is no record {start}: {short}. --follow waits for it")
            if notify is not None:
                notify(f"Waiting for record {start}: {short}.")
                notify = None
        if not follow:
            return
        time.sleep(POLL_S)


def spelled(record: Record, price: Callable[[int], object] = format_price) -> Record:
    """The record with prices in dollars and times in ISO 8601."""
    old = record["old_price"]
    return record | {
        "time": format_time(record["time"]),
        "traded_at": format_time(record["traded_at"]),
        "price": price(record["price"]),
        "old_price": None if old is None else price(old),
    }


def write_json_lines(batches: Iterable[list[Record]], out: TextIO) -> None:
    for records in batches:
        out.write("".join(json.dumps(spelled(record)) + "\n" for record in records))
        out.flush()


def write_avro(batches: Iterable[list[Record]], out: BinaryIO) -> None:
    """An object container file that is whole after each batch."""
    from fastavro.write import Writer

    writer = None
    for records in batches:
        writer = writer or Writer(out, schema())  # not before a bad start has been refused
        for record in records:
            writer.write(record)
        writer.flush()
    (writer or Writer(out, schema())).flush()
