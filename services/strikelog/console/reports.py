"""The audit trail, the alerts and clearing: each a search, a page of rows and its downloads."""

from collections.abc import Callable
from typing import Annotated, Any, Final, Literal

from fastapi import APIRouter, Query, Response

from strikelog.console.downloads import download, download_table
from strikelog.console.grid import grid, paged
from strikelog.console.parameters import Ordinal, Parameters, Period
from strikelog.console.rendering import page
from strikelog.console.source import Shown, Source
from strikelog.errors import InputError
from strikelog.projectors.clearing.fixml import write_fixml
from strikelog.projectors.queries import accounts, surveillance
from strikelog.projectors.queries import audit as trail
from strikelog.projectors.queries import clearing as queries
from strikelog.projectors.surveillance.findings import KINDS
from strikelog.projectors.tabular import Table
from strikelog.review.selection import series_symbol

router: Final = APIRouter()

Reports = dict[str, Callable[..., Table]]
_AUDIT: Final[Reports] = {
    "orders": trail.orders,
    "history": trail.history,
    "trade_data": trail.trade_data,
    "reviews": trail.reviews,
    "halts": trail.halts,
}
_CLEARING: Final[Reports] = {
    "totals": queries.totals,
    "trades": queries.matched_trades,
    "changes": queries.changes,
    "fees": queries.fees,
    "positions": accounts.net_positions,
    "exercises": accounts.exercises,
    "expiry": accounts.expiry,
}


class Listing(Parameters):
    member: str | None = None
    page: Ordinal = 1
    format: Literal["csv", "xlsx"] | None = None


class Audit(Listing, Period):
    report: str = "orders"
    order: str | None = None
    series: str | None = None
    account: str | None = None
    customer: str | None = None


class Alerts(Listing, Period):
    kind: str | None = None
    status: str | None = None
    rule: str | None = None
    underlying: str | None = None
    series: str | None = None


class Clearing(Listing):
    report: str = "totals"
    clearing_member: str | None = None
    carrying: bool = False


class Fixml(Parameters):
    clearing_member: str | None = None


@router.get("/audit")
def audit(source: Shown, asked: Annotated[Audit, Query()]) -> Response:
    since, until = source.period(asked.since, asked.until)
    names = asked.model_dump(include={"member", "order", "series", "account", "customer"})
    table = source.table(_chosen(_AUDIT, asked.report), since=since, until=until, **names)
    return _answer(source, "audit", asked.report, asked, table, reports=_AUDIT)


@router.get("/alerts")
def alerts(source: Shown, asked: Annotated[Alerts, Query()]) -> Response:
    wanted = surveillance.Filter(
        [asked.kind] if asked.kind else [],
        [asked.status] if asked.status else [],
        asked.rule,
        asked.member,
        asked.underlying and asked.underlying.upper(),
        asked.series and series_symbol(asked.series),
        *source.period(asked.since, asked.until),
    )
    table = source.table(surveillance.alerts, wanted)
    choices = {"kinds": KINDS, "statuses": surveillance.STATUSES}
    return _answer(source, "alerts", "alerts", asked, table, **choices)


@router.get("/clearing")
def clearing(source: Shown, asked: Annotated[Clearing, Query()]) -> Response:
    names = asked.model_dump(include={"member", "clearing_member"})
    if asked.report in ("totals", "trades"):
        names["carrying"] = asked.carrying
    elif asked.carrying:
        raise InputError("only totals and trades can be put under the carrying member")
    table = source.table(_chosen(_CLEARING, asked.report), **names)
    return _answer(source, "clearing", asked.report, asked, table, reports=_CLEARING)


@router.get("/clearing/fixml")
def fixml(source: Shown, asked: Annotated[Fixml, Query()]) -> Response:
    return download(
        f"fixml-{source.date}",
        "xml",
        lambda file: write_fixml(source.location, file, asked.clearing_member),
    )


def _chosen(reports: Reports, name: str) -> Callable[..., Table]:
    if name not in reports:
        raise InputError(f"there is no report {name!r}: choose from {', '.join(reports)}")
    return reports[name]


def _answer(
    source: Source, view: str, name: str, asked: Listing, table: Table, **values: Any
) -> Response:
    if asked.format is not None:
        return download_table(f"{name}-{source.date}", asked.format, table)
    given = asked.given()
    rows, paging = paged(table.rows, f"/{view}", given)
    given.pop("page", None)
    return page(
        view,
        source,
        title=table.title.rpartition(",")[0],
        report=name,
        given=given,
        grid=grid(source, table, rows),
        paging=paging,
        **values,
    )
