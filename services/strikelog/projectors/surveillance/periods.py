"""Alerts judged from the daily tallies, over all units and as many days as the rule spans."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, Final

from sqlalchemy import Connection, Table, func, select

from strikelog.projectors.surveillance import fines, tables
from strikelog.projectors.surveillance.findings import Finding
from strikelog.projectors.surveillance.positions import REPORTABLE

_QUOTED_PCT: Final = 75
_OUTSIDE_PCT: Final = 25
_LEAST_ADV: Final = 100
_HEDGE_REPORT: Final = 10_000
_EXERCISE_DAYS: Final = 5


class Periods:
    def __init__(self, connection: Connection, day: str) -> None:
        self._connection = connection
        self._day = day
        known = self._rows(tables.days, "")
        self._next_days: dict[str, str] = {row.day: row.next_day for row in known}
        self._closes = {row.unit: row for row in known if row.day == day and row.close_seq}
        self._unclosed = {row.day for row in known if not row.close_seq}

    def findings(self) -> Iterator[Finding]:
        yield from self._continuous_quoting()
        yield from self._out_of_class()
        yield from self._exercise_limits()
        yield from self._position_reports()
        yield from self._late_listings()
        yield from self._low_volumes()

    def _rows(self, table: Table, first: str) -> list[Any]:
        query = select(table).where(table.c.day >= first, table.c.day <= self._day)
        return list(self._connection.execute(query.order_by(*table.primary_key)))

    def _continuous_quoting(self) -> Iterator[Finding]:
        start = fines.period_start(self._day)
        tallies: dict[tuple[str, str], list[Any]] = defaultdict(list)
        for row in self._rows(tables.quoting, start):
            if row.day > start and row.day not in self._unclosed:
                tallies[row.member, row.day].append(row)
        failed: dict[str, list[str]] = defaultdict(list)
        for (member, day), rows in tallies.items():
            due, met = sum(r.registered for r in rows), sum(r.continuous for r in rows)
            if met * 100 >= due * _QUOTED_PCT:
                continue
            failed[member].append(day)
            if day == self._day:
                worst = max(rows, key=lambda r: r.registered - r.continuous)
                detail = f"quoted continuously in {met} of {due} series; missed include "
                found = _from(worst, "continuous_quoting", "22.6(d)(1)", detail + worst.missed)
                found.evidence = self._evidence(worst, [r for r in rows if r.missed])
                found.qty, found.allowed = met, -(-due * _QUOTED_PCT // 100)
                penalty = fines.for_continuous_quoting(failed[member], self._next_days)
                found.offence, found.fine_e4, found.sanction = penalty
                yield found

    def _out_of_class(self) -> Iterator[Finding]:
        start = _quarter_start(self._day)
        ended = self._is_closed() and _quarter_start(self._next_day()) != start
        tallies: dict[str, list[Any]] = defaultdict(list)
        for row in self._rows(tables.members, start):
            tallies[row.member].append(row)
        for rows in tallies.values():
            # Only days on which it was a market maker count.
            days = {row.day for row in rows if row.is_maker}
            counted = [row for row in rows if row.day in days]
            total, outside = sum(r.qty for r in counted), sum(r.outside for r in counted)
            if outside * 100 <= total * _OUTSIDE_PCT:
                continue
            shown = sorted((r for r in counted if r.outside), key=lambda r: r.time_ns)[-3:]
            detail = f"{outside} of {total} contracts since {start} were in unregistered series"
            found = _from(shown[-1], "out_of_class", "22.6(e)", detail)
            found.qty, found.allowed = outside, total * _OUTSIDE_PCT // 100
            found.status = "open" if ended else "provisional"
            found.evidence = self._evidence(shown[-1], shown)
            if shown[-1].day == self._day:
                yield found
            elif self._closes:
                close = self._closes.get(found.unit) or next(iter(self._closes.values()))
                found.unit, found.seq, found.time_ns = close.unit, close.close_seq, close.close_ns
                yield found

    def _exercise_limits(self) -> Iterator[Finding]:
        start = self._business_days_back(_EXERCISE_DAYS - 1)
        groups: dict[tuple[str, str, str], list[Any]] = defaultdict(list)
        for row in self._rows(tables.exercises, start):
            groups[row.holder, row.underlying, row.put_call].append(row)
        for (holder, underlying, put_call), rows in groups.items():
            last, total = rows[-1], sum(row.qty for row in rows)
            if last.day == self._day and last.allowed and total > last.allowed:
                evidence = " ".join(self._place(last, row) + str(row.seq) for row in rows)
                yield Finding(
                    "exercise_limit", "18.9(a)", last.unit, last.seq, last.time_ns,
                    f"{total} {put_call}s exercised since {start}, against a limit of"
                    f" {last.allowed}", evidence, member=last.member, holder=holder,
                    underlying=underlying, qty=total, allowed=last.allowed,
                )  # fmt: skip

    def _position_reports(self) -> Iterator[Finding]:
        for row in self._rows(tables.positions, self._day):
            duties = [("18.10(a)", "report the position")] if row.qty >= REPORTABLE else []
            if row.qty > _HEDGE_REPORT and row.reports_hedges:
                duties.append(("18.10(b)", "report how it is hedged"))
            for rule, duty in duties:
                found = _from(row, "position_report", rule, "")
                found.detail = f"{row.qty} contracts in {row.side}: {duty}"
                found.holder, found.underlying, found.qty = row.holder, row.underlying, row.qty
                found.status = "open" if row.unit in self._closes else "provisional"
                yield found

    def _late_listings(self) -> Iterator[Finding]:
        """Every day lists its series again. One is new if the day before lacked it."""
        before = max((day for day in self._next_days if day < self._day), default=self._day)
        follows = self._next_days.get(before) == self._day
        rows = self._rows(tables.series, before if follows else self._day)
        old = {row.series for row in rows if row.day != self._day}
        for row in rows:
            is_new = row.series not in old and (follows or row.after_open)
            if row.day == self._day and row.expiring_stock and is_new:
                yield Finding(
                    "listing", "19.6(c)", row.unit, row.seq, row.time_ns,
                    "added in the month of its expiration, which takes unusual market conditions"
                    " and five business days to go", str(row.seq),
                    underlying=row.underlying, series=row.series,
                )  # fmt: skip

    def _low_volumes(self) -> Iterator[Finding]:
        c, start = tables.series.c, f"{self._day[:7]}-01"
        sums = (
            select(c.series, func.sum(c.qty), func.count())
            .where(c.day >= start, c.day <= self._day, c.day.not_in(self._unclosed))
            .group_by(c.series)
        )
        month = {series: (int(qty), days) for series, qty, days in self._connection.execute(sums)}
        status = "provisional" if self._next_day()[:7] == self._day[:7] else "open"
        for row in self._rows(tables.series, self._day) if self._is_closed() else ():
            qty, days = month[row.series]
            if qty < _LEAST_ADV * days and not row.delisted:
                close = self._closes[row.unit]
                yield Finding(
                    "low_volume", "21.14(a)", row.unit, close.close_seq, close.close_ns,
                    f"{qty} contract{'s' * (qty != 1)} in {days} day{'s' * (days > 1)}"
                    " this month, an average"
                    f" under {_LEAST_ADV}", f"{row.seq} {close.close_seq}", status,
                    underlying=row.underlying, series=row.series, qty=qty // days,
                    allowed=_LEAST_ADV,
                )  # fmt: skip

    def _is_closed(self) -> bool:
        return bool(self._closes) and self._day not in self._unclosed

    def _next_day(self) -> str:
        return self._next_days.get(self._day) or self._day

    def _business_days_back(self, count: int) -> str:
        """A weekday is a holiday if a day in the database names a later one as its next."""
        day = date.fromisoformat(self._day)
        while count:
            day -= timedelta(days=1)
            skipped = any(a < day.isoformat() < b for a, b in self._next_days.items())
            count -= day.weekday() < 5 and not skipped
        return day.isoformat()

    def _place(self, alert: Any, row: Any) -> str:
        """What goes before a sequence number of another day or unit."""
        day = "" if row.day == self._day else f"{row.day}/"
        return day + ("" if row.unit == alert.unit else f"{row.unit}:")

    def _evidence(self, alert: Any, rows: list[Any]) -> str:
        return " ".join(self._place(alert, r) + seq for r in rows for seq in r.evidence.split())


def _from(row: Any, kind: str, rule: str, detail: str) -> Finding:
    return Finding(
        kind, rule, row.unit, row.seq, row.time_ns, detail, row.evidence, member=row.member
    )


def _quarter_start(day: str) -> str:
    return f"{day[:5]}{(int(day[5:7]) - 1) // 3 * 3 + 1:02}-01"
