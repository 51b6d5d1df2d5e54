"""Surveillance alerts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from strikelog.api.arguments import Location, Time, as_dicts, as_names, time_text

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table


def surveil(
    journal: Location,
    *,
    kind: str | Iterable[str] = (),
    status: str | Iterable[str] = (),
    rule: str | None = None,
    member: str | None = None,
    underlying: str | None = None,
    series: str | None = None,
    since: Time | None = None,
    until: Time | None = None,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The day's alerts in time order, each with its rule, its evidence and any fine."""
    return as_dicts(
        surveil_table(journal, kind, status, rule, member, underlying, series, since, until, db)
    )


def surveil_table(
    journal: Location,
    kind: str | Iterable[str],
    status: str | Iterable[str],
    rule: str | None,
    member: str | None,
    underlying: str | None,
    series: str | None,
    since: Time | None,
    until: Time | None,
    db: str | None,
) -> Table:
    from strikelog.days import open_day
    from strikelog.projectors.queries.surveillance import Filter, alerts
    from strikelog.review.selection import moment, series_symbol

    day = open_day(journal)
    wanted = Filter(
        as_names(kind),
        as_names(status),
        rule,
        member,
        underlying and underlying.upper(),
        series and series_symbol(series),
        moment(day, time_text(since)),
        moment(day, time_text(until)),
    )
    return alerts(journal, db, wanted)
