"""One page of a report, with each id, series and trade leading to its own view."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, Final, NamedTuple, TypeVar

from fastapi import HTTPException

from strikelog.console import links
from strikelog.console.links import Text
from strikelog.console.source import Source
from strikelog.projectors.tabular import Cell, Table
from strikelog.timeline.index import opened

T = TypeVar("T")

PAGE_ROWS = 100
_MOST_EVIDENCE: Final = 8
_TIMES: Final = ("time", "received_at", "traded_at", "recorded_at", "halted_at", "ended_at")
_MEMBERS: Final = ("member", "contra", "contra_member", "buy_member", "sell_member")
_IDS: Final = ("seq", "unit", "trade_id", "order_id", "package")


class Paging(NamedTuple):
    first: int
    last: int
    previous: str | None
    following: str | None


class Grid(NamedTuple):
    """Each column has its name and its style, and each cell its words. Notes go under rows."""

    columns: list[tuple[str, str]]
    rows: list[list[list[Text]]]
    notes: list[list[Text]]


def paged(rows: Iterable[T], path: str, given: Mapping[str, Any]) -> tuple[list[T], Paging]:
    number = given.get("page", 1)
    start = (number - 1) * PAGE_ROWS
    found = list(islice(rows, start, start + PAGE_ROWS + 1))
    if not found and number > 1:
        raise HTTPException(404, f"there is no page {number}: the rows end before it")

    def turned(by: int) -> str:
        return links.link(path, **{**given, "page": number + by})

    shown = found[:PAGE_ROWS]
    following = turned(1) if len(found) > PAGE_ROWS else None
    return shown, Paging(start + 1, start + len(shown), turned(-1) if start else None, following)


def grid(source: Source, table: Table, rows: Iterable[Sequence[Cell]]) -> Grid:
    """Columns that are empty on this page, or that are the same all day, are left out."""
    records = [dict(zip(table.columns, row, strict=True)) for row in rows]
    constant = ("day", "unit") if source.units == 1 else ("day",)
    noted = ("detail", "evidence") if "evidence" in table.columns else ()
    names = [
        name
        for name in table.columns
        if name not in (*constant, *noted)
        and any(record[name] not in (None, "") for record in records)
    ]
    with opened(source.location) as index:
        listed = {series for series, _ in index.listed()}
    return Grid(
        [(name, _style(name, records)) for name in names],
        [[_cell(source, listed, name, record) for name in names] for record in records],
        [_note(record) for record in records] if noted else [],
    )


def _note(alert: dict[str, Cell]) -> list[Text]:
    seqs = str(alert["evidence"] or "").split()
    words = [Text(seq, links.input_(seq, alert["unit"])) for seq in seqs[:_MOST_EVIDENCE]]
    if len(seqs) > len(words):
        words.append(Text(f"and {len(seqs) - len(words)} more"))
    return [Text(f"{alert['detail']}.{' Evidence:' if seqs else ''}"), *words]


def _style(name: str, records: list[dict[str, Cell]]) -> str:
    if any(isinstance(record[name], int | Decimal) for record in records):
        return "number"
    return "prose" if name == "detail" else ""


def _cell(source: Source, listed: set[str], name: str, row: dict[str, Cell]) -> list[Text]:
    value = row[name]
    if value is None:
        return []
    text = str(value)
    if name == "regulatory":
        return [Text("yes" if value else "no")]
    if name in _TIMES or name == "deadline":
        return [Text(source.clock(text))]
    if isinstance(value, int | Decimal) and name not in _IDS:
        return [Text(f"{value:,}")]
    if name in ("series", "strategy") and text not in listed:
        return [Text(text)]
    return [Text(text, _target(source, name, text, row))]


def _target(source: Source, name: str, text: str, row: dict[str, Cell]) -> str | None:
    time = next((str(row[each]) for each in _TIMES if row.get(each)), "")
    at = source.clock(time) if time.startswith(source.date) else None
    if name == "seq":
        return links.input_(text, row["unit"]) if row[name] else None
    if name == "trade_id":
        return links.trade(text, row["unit"])
    if name in ("series", "strategy"):
        return links.series(text, seq=row["seq"]) if row.get("seq") else links.series(text, at=at)
    if name == "client_id":
        return links.order(str(row["member"] or ""), text, at)
    if name in _MEMBERS:
        return links.link("/audit", member=text)
    if name in ("clearing_member", "carrying_member") and "sides" in row:
        carrying = "true" if name == "carrying_member" else None
        return links.link("/clearing", report="trades", clearing_member=text, carrying=carrying)
    return None
