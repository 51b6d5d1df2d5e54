"""The audit trail."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from strikelog.api.arguments import (
    Location,
    as_dicts,
)

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table


def audit(
    journal: Location,
    *,
    member: str | None = None,
    order: str | None = None,
    series: str | None = None,
    history: bool = False,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The orders received (Rule 20.7(b)) or, with `history`, each step of their lives."""
    return as_dicts(audit_table(journal, member, order, series, history, db))


def audit_table(
    journal: Location,
    member: str | None,
    order: str | None,
    series: str | None,
    history: bool,
    db: str | None,
) -> Table:
    from strikelog.projectors.audit import queries

    query = queries.history if history else queries.orders
    return query(journal, db, member=member, order=order, series=series)
