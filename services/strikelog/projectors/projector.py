"""What a projector is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from sqlalchemy import Connection, Table

from strikelog.projectors.rows import Row
from strikelog_schemas.outputs import Output


class Fold(Protocol):
    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        """The rows for each of the projector's tables. `position` is that of `batch[0]`."""


@dataclass(frozen=True)
class Projector:
    name: str
    tables: tuple[Table, ...]
    # Name and SELECT. In a view, {dollars(x)} reads an amount in 1/10,000 dollar as dollars.
    views: dict[str, str]
    # A fold for one day and unit that goes on from the rows stored so far.
    resume: Callable[[Connection, str, int], Fold]
    # Its fold starts empty, and is given the outputs before its position again to recover its
    # state. The rows from those are already stored, and are dropped.
    replays: bool = False
