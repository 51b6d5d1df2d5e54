"""The audit trail."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

from strikelog.api.arguments import Location, Time, as_dicts, time_text
from strikelog.errors import InputError
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.projectors.tabular import Table
    from strikelog.projectors.verification import Verdict

AuditReport = Literal["orders", "history", "reviews", "trade_data", "halts"]


def audit(
    journal: Location,
    *,
    report: AuditReport = "orders",
    member: str | None = None,
    account: str | None = None,
    customer: str | None = None,
    order: str | None = None,
    series: str | None = None,
    since: Time | None = None,
    until: Time | None = None,
    db: str | None = None,
) -> Iterator[dict[str, Any]]:
    """The orders received (Rule 20.7(b)), their histories, reviews, trade data or halts."""
    names = {"member": member, "account": account, "customer": customer, "order": order}
    return as_dicts(audit_table(journal, report, db, since, until, series=series, **names))


def audit_table(
    journal: Location,
    report: AuditReport,
    db: str | None = None,
    since: Time | None = None,
    until: Time | None = None,
    **names: Any,
) -> Table:
    from strikelog.days import open_day
    from strikelog.projectors.queries import audit as queries
    from strikelog.review.selection import moment

    reports = {
        "orders": queries.orders,
        "history": queries.history,
        "reviews": queries.reviews,
        "trade_data": queries.trade_data,
        "halts": queries.halts,
    }
    if report not in reports:
        raise InputError(f"there is no report {report!r}: choose from {', '.join(reports)}")
    first, last = (moment(open_day(journal), time_text(time)) for time in (since, until))
    if first is not None and last is not None and first > last:
        raise InputError(f"the period from {since} until {until} runs backwards")
    return reports[report](journal, db, since=first, until=last, **names)


def verify_tables(
    journal: Location, *, db: str | None = None, progress: Progress | None = None
) -> Verdict:
    """Compare every projector's rows of the day with a rebuild, and change nothing."""
    from strikelog.projectors import verification

    return verification.verify_tables(journal, db, progress=progress)
