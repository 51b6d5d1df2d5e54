"""Clearing: reports, the trade stream and reconciliation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, BinaryIO, Literal, get_args

from strikelog.api.arguments import Location, as_dicts
from strikelog.errors import InputError

if TYPE_CHECKING:
    from strikelog.projectors.queries.breaks import Reconciliation
    from strikelog.projectors.tabular import Table

Report = Literal["trades", "totals", "changes", "fees", "positions", "exercises", "expiry"]


def clearing(
    journal: Location,
    *,
    clearing_member: str | None = None,
    totals: bool = False,
    db: str | None = None,
    report: Report = "trades",
    member: str | None = None,
    carrying: bool = False,
) -> Iterator[dict[str, Any]]:
    """Each clearing member's matched trades (Rule 21.13), their `totals`, or another `report`.

    With `carrying`, trades and totals are under the clearing member that takes them by CMTA.
    """
    if totals and report not in ("trades", "totals"):
        raise InputError(f"the {report} report has no totals")
    chosen: Report = "totals" if totals else report
    return as_dicts(clearing_table(journal, chosen, clearing_member, member, carrying, db))


def clearing_table(
    journal: Location,
    report: Report,
    clearing_member: str | None = None,
    member: str | None = None,
    carrying: bool = False,
    db: str | None = None,
) -> Table:
    from strikelog.projectors.queries import accounts
    from strikelog.projectors.queries import clearing as queries

    if report in ("trades", "totals"):
        query = queries.totals if report == "totals" else queries.matched_trades
        return query(journal, db, clearing_member=clearing_member, member=member, carrying=carrying)
    others = {
        "changes": queries.changes,
        "fees": queries.fees,
        "positions": accounts.net_positions,
        "exercises": accounts.exercises,
        "expiry": accounts.expiry,
    }
    if report not in others:
        choices = ", ".join(get_args(Report))
        raise InputError(f"there is no clearing report {report!r}: choose from {choices}")
    return others[report](journal, db, clearing_member=clearing_member, member=member)


def fixml(journal: Location, out: BinaryIO, *, clearing_member: str | None = None) -> int:
    """Writes the day's OCC-style FIXML trade capture reports, and returns how many there are."""
    from strikelog.projectors.clearing.fixml import write_fixml

    return write_fixml(journal, out, clearing_member)


def trade_stream(
    journal: Location, *, start: int = 1, unit: int | None = None, follow: bool = False
) -> Iterator[dict[str, Any]]:
    """Each trade and change to one from record `start` on. With `follow` it waits for more."""
    from strikelog.projectors.clearing.tail import spelled, tail
    from strikelog.values.prices import to_decimal

    batches = tail(journal, start, unit, follow=follow)
    return (spelled(record, to_decimal) for records in batches for record in records)


def reconcile(
    journal: Location,
    file: Location | None = None,
    *,
    clearing_member: str | None = None,
    member: str | None = None,
    carrying: bool = False,
    db: str | None = None,
) -> Reconciliation:
    """Compares the clearing reports with the journal or, given one, with a member's own CSV."""
    from strikelog.intake.decoding import file_name
    from strikelog.intake.member_trades import read_member_trades
    from strikelog.projectors.queries.breaks import match_member
    from strikelog.projectors.queries.proof import prove
    from strikelog.projectors.runner import refresh

    if carrying and clearing_member is None:
        raise InputError("name the clearing member that carries the trades")
    if file is None:
        if clearing_member is not None or member is not None:
            raise InputError("the proof covers the whole day: name a member only with its file")
        return prove(journal, db)
    projected = refresh(journal, db, only=["clearing"])
    theirs = read_member_trades(file, projected.day)
    return match_member(projected, file_name(file), theirs, clearing_member, member, carrying)
