"""Turns recorded market data into a whole day of inputs.

`lobster`, `pitch` and `mbo` each read one layout into the same rows. `tape` follows the recorded
book and re-drives it as orders, and `flow` adds the reference data and scores the matcher's fills.
`chain` reads an option chain, and `chain_day` lists and quotes it. `fix_log` reads a FIX
log, and `fix_day` makes a day of its requests.
"""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Protocol

from strikelog.errors import InputError
from strikelog.intake.recordings import lobster, mbo, pitch
from strikelog.intake.recordings.chain import read_chain
from strikelog.intake.recordings.chain_day import ChainDay
from strikelog.intake.recordings.fix_day import FixDay
from strikelog.intake.recordings.flow import OrderFlow
from strikelog.intake.recordings.source import Source
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output

__all__ = ["Recording", "import_file"]

_ORDER_FLOW = {"lobster": lobster.layout, "pitch": pitch.layout, "mbo": mbo.layout}


class Recording(Protocol):
    """A file that has been read through and found sound."""

    @property
    def executions(self) -> int:
        """How many recorded executions are re-driven."""

    @property
    def agreed(self) -> int:
        """How many of them filled exactly the recorded order, in the outputs observed."""

    def batches(self) -> Iterator[list[Input]]:
        """The day's inputs, the same at every call."""

    def observe(self, unit: int, outputs: list[Output]) -> None:
        """Takes the matcher's outputs. Seeing one twice changes nothing."""

    def report(self) -> list[str]:
        """What was imported and left out and, once outputs were observed, the agreement."""


def import_file(
    kind: str, path: str | Path, *, day: date | None = None, ticker: str | None = None
) -> Recording:
    """Reads a `lobster`, `pitch`, `mbo`, `chain` or `fix` file, or raises InputError."""
    if ticker is not None:
        ticker = ticker.strip().upper()
        if not (ticker and ticker.isprintable() and len(ticker) <= 32):
            raise InputError(f"{ticker[:40]!r} is not a ticker")
    if kind == "chain":
        return ChainDay(read_chain(path, day=day, ticker=ticker))
    if kind == "fix":
        return FixDay(Source(path), day, ticker)
    if kind not in _ORDER_FLOW:
        raise InputError(
            f"unknown kind of recording {kind!r}: use lobster, pitch, mbo, chain or fix"
        )
    source = Source(path)
    return OrderFlow(source.name, _ORDER_FLOW[kind](source, day, ticker))
