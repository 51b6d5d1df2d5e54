"""Clearing reports."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from strikelog.api.arguments import (
    Location,
    as_dicts,
)

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table


def clearing(
    journal: Location,
    *,
    clearing_member: str | None = None,
    totals: bool = False,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """Each clearing member's matched trades (Rule 21.13) or, with `totals`, their sums."""
    return as_dicts(clearing_table(journal, clearing_member, totals, db))


def clearing_table(
    journal: Location, clearing_member: str | None, totals: bool, db: str | None
) -> Table:
    from strikelog.projectors.clearing import queries

    query = queries.totals if totals else queries.matched_trades
    return query(journal, db, clearing_member=clearing_member)
