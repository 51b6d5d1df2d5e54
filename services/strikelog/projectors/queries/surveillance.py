"""The day's report: stored alerts, with their trades' fates and fines, among the periods'."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, select

from strikelog.errors import InputError
from strikelog.projectors.database import connect, stream
from strikelog.projectors.runner import Projected, refresh
from strikelog.projectors.surveillance import fines, tables
from strikelog.projectors.surveillance.findings import KINDS, Finding
from strikelog.projectors.surveillance.periods import Periods
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.prices import format_price, to_decimal
from strikelog.values.times import format_time

STATUSES = ("open", "provisional", "excepted", "adjusted", "busted", "withdrawn")
COLUMNS = (
    "time", "seq", "kind", "rule", "status", "member", "contra", "holder", "underlying", "series",
    "trade_id", "qty", "allowed", "offence", "fine", "sanction", "detail", "evidence", "unit",
)  # fmt: skip


@dataclass(frozen=True)
class Filter:
    kinds: Sequence[str] = ()
    statuses: Sequence[str] = ()
    rule: str | None = None
    member: str | None = None
    underlying: str | None = None
    series: str | None = None
    since: int | None = None
    until: int | None = None

    def __post_init__(self) -> None:
        for what, given, known in (
            ("kind", self.kinds, KINDS),
            ("status", self.statuses, STATUSES),
        ):
            for name in given:
                if name not in known:
                    raise InputError(f"there is no {what} {name!r}: choose from {', '.join(known)}")

    def passes(self, found: Finding) -> bool:
        rule = self.rule
        return (
            (not self.kinds or found.kind in self.kinds)
            and (not self.statuses or found.status in self.statuses)
            and (rule is None or f"{found.rule}.".startswith((f"{rule}(", f"{rule}.")))
            and (self.member is None or self.member in (found.member, found.contra))
            and self.underlying in (None, found.underlying)
            and self.series in (None, found.series)
            and (self.since is None or found.time_ns >= self.since)
            and (self.until is None or found.time_ns <= self.until)
        )


def alerts(location: str | Path, db: str | None, wanted: Filter) -> Table:
    projected = refresh(location, db, only=["surveillance"])

    def read() -> Iterator[list[Cell]]:
        with connect(projected.address) as connection:
            judged = sorted(Periods(connection, projected.day).findings(), key=_when)
            penalties = fines.for_stored_alerts(connection, projected.day)
            changes = _changes(connection, projected.day)
        for found in heapq.merge(_stored(projected, penalties, changes), judged, key=_when):
            if wanted.passes(found):
                yield _cells(found)

    return Table(f"Surveillance alerts, {projected.day}", list(COLUMNS), LazyRows(read))


def _when(found: Finding) -> tuple[int, int, int]:
    return found.time_ns, found.unit, found.seq


def _changes(connection: Connection, day: str) -> dict[tuple[int, int], list[Any]]:
    c, changes = tables.changes.c, defaultdict(list)
    for row in connection.execute(select(tables.changes).where(c.day == day).order_by(c.position)):
        changes[row.unit, row.trade_id].append(row)
    return changes


def _stored(
    projected: Projected,
    penalties: dict[tuple[int, int], fines.Penalty],
    changes: dict[tuple[int, int], list[Any]],
) -> Iterator[Finding]:
    c = tables.alerts.c
    query = select(tables.alerts).where(c.day == projected.day)
    for r in stream(projected.address, query.order_by(c.time_ns, c.unit, c.number)):
        found = Finding(
            r.kind, r.rule, r.unit, r.seq, r.time_ns, r.detail, r.evidence, r.status, r.member,
            r.contra, r.holder, r.underlying, r.series, r.trade_id, r.qty, r.allowed,
        )  # fmt: skip
        if (r.unit, r.number) in penalties:
            found.offence, found.fine_e4, found.sanction = penalties[r.unit, r.number]
        for change in changes.get((r.unit, r.trade_id), ()):
            # A new price answers a price error. It does not undo a cross or a trade-through.
            settles = change.change == "adjusted" and r.kind == "obvious_error"
            found.status = change.change if settles or change.change == "busted" else r.status
            found.detail += f"; {change.change} at {format_price(change.price_e4)}"
            found.evidence += f" {change.seq}"
        yield found


def _cells(f: Finding) -> list[Cell]:
    fine = None if f.fine_e4 is None else to_decimal(f.fine_e4)
    return [
        format_time(f.time_ns), f.seq, f.kind, f.rule, f.status, f.member, f.contra, f.holder,
        f.underlying, f.series, f.trade_id, f.qty, f.allowed, f.offence, fine, f.sanction, f.detail,
        f.evidence, f.unit,
    ]  # fmt: skip
