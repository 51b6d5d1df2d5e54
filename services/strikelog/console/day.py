"""The day at a glance: volume and message rate by the minute, with halts and alerts."""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import Annotated, Any, Final

from fastapi import APIRouter, Query, Response

from strikelog.console import links
from strikelog.console.grid import PAGE_ROWS, grid
from strikelog.console.parameters import Period
from strikelog.console.rendering import page
from strikelog.console.source import Shown, Source
from strikelog.projectors.queries.audit import halts
from strikelog.projectors.queries.surveillance import Filter, alerts
from strikelog.timeline.index import Minute, opened
from strikelog.values.times import MINUTE, format_time

router: Final = APIRouter()

_MOST_HALTS: Final = 200  # on the chart
_LONGEST_GAP: Final = 24 * 60  # minutes that are drawn as zeros


@router.get("/")
def day(source: Shown, asked: Annotated[Period, Query()]) -> Response:
    since, until = source.period(asked.since, asked.until)
    with opened(source.location) as index:
        minutes, listed = index.minutes(), len(index.listed())
    totals = {name: sum(getattr(m, name) for m in minutes) for name in Minute._fields[1:]}
    by_kind = _alerts(source, totals["outputs"])
    table = source.table(halts)
    halted = list(table.rows)
    last = format_time(minutes[-1].time + MINUTE)
    chart = {
        **_rates(minutes),
        "period": [None if end is None else format_time(end) for end in (since, until)],
        "halts": [
            _halt(dict(zip(table.columns, h, strict=True)), last) for h in halted[:_MOST_HALTS]
        ],
        "alerts": [_marks(source, kind, counts) for kind, counts in by_kind.items()],
    }
    return page(
        "day",
        source,
        totals=totals,
        listed=listed,
        kinds={kind: counts.total() for kind, counts in by_kind.items()},
        halts=grid(source, table, halted[:PAGE_ROWS]),
        halted=len(halted),
        chart=chart,
    )


@lru_cache(maxsize=1)
def _alerts(source: Source, outputs: int) -> dict[str, Counter[str]]:
    """By kind and minute. They are counted again only when the day has more outputs."""
    table = source.table(alerts, Filter())
    time, kind = table.columns.index("time"), table.columns.index("kind")
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for row in table.rows:
        found[str(row[kind])][str(row[time])[:16]] += 1
    return dict(sorted(found.items()))


def _rates(minutes: list[Minute]) -> dict[str, list[Any]]:
    """A quiet minute is a zero, or the line would bridge it."""
    full = minutes[:1]
    for minute in minutes[1:]:
        quiet = range(full[-1].time + MINUTE, minute.time, MINUTE)
        full += [Minute(time, 0, 0, 0) for time in quiet[:_LONGEST_GAP]] + [minute]
    return {
        "minutes": [format_time(m.time)[:16] for m in full],
        **{name: [getattr(m, name) for m in full] for name in Minute._fields[1:]},
    }


def _halt(row: dict[str, Any], last: str) -> dict[str, str]:
    began, ended = row["halted_at"], row["ended_at"]
    what = row["series"] or row["root"] or "The market"
    until = f"until {ended[11:19]}" if ended else "on"
    return {
        "from": began[:23],
        "until": (ended or last)[:23],
        "text": f"{what} halted from {began[11:19]} {until}",
        "href": links.link("/audit", report="halts", until=began, **{"from": began}),
    }


def _marks(source: Source, kind: str, counts: Counter[str]) -> dict[str, Any]:
    def listed(minute: str) -> str:
        clock = minute.removeprefix(f"{source.date}T")
        return links.link("/alerts", kind=kind, **{"from": clock}, until=f"{clock}:59.999999999")

    return {
        "kind": kind.replace("_", " "),
        "minutes": list(counts),
        "counts": list(counts.values()),
        "hrefs": [listed(minute) for minute in counts],
    }
