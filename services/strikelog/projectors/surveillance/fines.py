"""The fines of Rule 25.3. Offences are counted over the database's days of the last 24 months."""

from collections import Counter
from typing import Any, Final, NamedTuple

from sqlalchemy import Connection, select

from strikelog.projectors.surveillance import tables
from strikelog.projectors.surveillance.venue import months_after
from strikelog.values.prices import DOLLAR

_LEAST_FINE: Final = 100 * DOLLAR
_LONGEST_RUN: Final = 15  # consecutive trading days that (c) fines
_QUOTE_FINES: Final = (0, 500, 1000, 2000)  # for each five offences


class Penalty(NamedTuple):
    offence: int
    fine_e4: int | None
    sanction: str


def period_start(day: str) -> str:
    """The period is the days after this one."""
    return months_after(day, -24)


def for_position(schedule: str, offence: int, qty: int, limit: int) -> Penalty:
    tier, excess = (6 if schedule == "25.3(a)(1)" else 3), qty - limit
    if offence <= tier and excess * 100 <= limit * 5:
        return _caution(schedule, offence)
    rate = DOLLAR if offence <= 2 * tier else 5 * DOLLAR
    return Penalty(offence, max(_LEAST_FINE, excess * rate), f"{schedule} fine")


def for_quote_entry(offence: int) -> Penalty:
    tier = (offence - 1) // 5
    if tier >= len(_QUOTE_FINES):
        return Penalty(offence, None, "beyond the schedule of 25.3(b)")
    fine = _QUOTE_FINES[tier] * DOLLAR
    return Penalty(offence, fine, "25.3(b) fine") if fine else _caution("25.3(b)", offence)


def for_continuous_quoting(failed: list[str], next_days: dict[str, str]) -> Penalty:
    """`failed` lists the period's days on which the market maker fell short, in order."""
    run = 1
    while run < len(failed) and next_days.get(failed[-run - 1]) == failed[-run]:
        run += 1
    if run > _LONGEST_RUN:
        return Penalty(len(failed), None, "beyond the 15 consecutive days of 25.3(c)")
    if len(failed) == 1:
        return _caution("25.3(c)", 1)
    return Penalty(len(failed), 300 * DOLLAR, "25.3(c) fine")


def for_stored_alerts(connection: Connection, day: str) -> dict[tuple[int, int], Penalty]:
    """By unit and number, for that day's alerts."""
    c = tables.alerts.c
    query = (
        select(c.day, c.unit, c.number, c.firm, c.schedule, c.rule, c.qty, c.allowed)
        .where(c.day > period_start(day), c.day <= day, c.schedule.is_not(None))
        .where(c.status == "open")
        .order_by(c.day, c.time_ns, c.unit, c.number)
    )
    counts: Counter[tuple[Any, ...]] = Counter()
    penalties = {}
    for row in connection.execute(query):
        key = (row.firm, row.schedule, row.rule)
        counts[key] += 1
        if row.day == day:
            penalties[row.unit, row.number] = (
                for_quote_entry(counts[key])
                if row.schedule == "25.3(b)"
                else for_position(row.schedule, counts[key], row.qty, row.allowed)
            )
    return penalties


def _caution(schedule: str, offence: int) -> Penalty:
    return Penalty(offence, 0, f"{schedule} letter of caution")
