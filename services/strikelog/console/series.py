"""The list of series, and one series at one event."""

from typing import Annotated, Any, Final

from fastapi import APIRouter, Query, Response

from strikelog import days
from strikelog.console import links
from strikelog.console.events import input_line, output_fields
from strikelog.console.grid import paged
from strikelog.console.ladder import Ladder
from strikelog.console.parameters import Count, Ordinal, Parameters, Period
from strikelog.console.rendering import page
from strikelog.console.source import Shown, Source, looking_up
from strikelog.days import NEVER
from strikelog.errors import InputError
from strikelog.review.explain.markets import Markets
from strikelog.review.selection import series_symbol
from strikelog.timeline import store
from strikelog.timeline.frames import Frame, Frames
from strikelog.timeline.index import Index, opened
from strikelog.timeline.life import Market
from strikelog.values.osi import parse_symbol
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import typed_legs
from strikelog.values.times import format_time
from strikelog_schemas import outputs
from strikelog_schemas.enums import SeriesState

router: Final = APIRouter()

_MOST_OUTPUTS: Final = 30  # of one input, around the one that is shown


class Listed(Parameters):
    q: str = ""
    page: Ordinal = 1


class Place(Period):
    name: str
    seq: Count | None = None
    output: Ordinal | None = None
    at: str | None = None


@router.get("/listed")
def listed(source: Shown, asked: Annotated[Listed, Query()]) -> Response:
    with opened(source.location) as index:
        every = index.listed()
    words = asked.q.upper().split()
    found = [row for row in every if all(word in " ".join(row).upper() for word in words)]
    found.sort(key=lambda row: (is_strategy(row[0]), row[1], row[0]))
    rows, paging = paged(found, "/listed", asked.given())
    described = [(name, underlying, _kind(name)) for name, underlying in rows]
    return page("listed", source, rows=described, paging=paging, given=asked.given())


def _kind(name: str) -> str:
    if parse_symbol(name) is None:
        return f"strategy of {name.count(':')} legs"
    strike = f"{name[-8:-3].lstrip('0') or 0}.{name[-3:]}".rstrip("0").rstrip(".")
    expiry = f"20{name[-15:-13]}-{name[-13:-11]}-{name[-11:-9]}"
    return f"{expiry} {strike} {'call' if name[-9] == 'C' else 'put'}"


@router.get("/series")
def series(source: Shown, asked: Annotated[Place, Query()]) -> Response:
    values = _framed(source, asked)
    name = values["name"]
    legs = typed_legs(name) if is_strategy(name) else []
    return page("series", source, kind=_kind(name), legs=legs, given=asked.given(), **values)


@router.get("/series/frame")
def frame(source: Shown, asked: Annotated[Place, Query()]) -> Response:
    """The part of that page which changes with each step."""
    return page("frame", source, **_framed(source, asked))


def _framed(source: Source, asked: Place) -> dict[str, Any]:
    name, time = series_symbol(asked.name), source.time(asked.at)
    source.period(asked.since, asked.until)
    if time is not None and asked.seq is not None:
        raise InputError("give a seq or a time, not both")
    journal = days.open_day(source.location)
    with store.connected(journal) as db:
        index = Index(journal, db)
        with looking_up():
            frames = Frames(index, db, name)
        if time is None:
            time = _before_the_close(index, name) if asked.seq is None else NEVER
        seq = NEVER if asked.seq is None else asked.seq
        found = frames.at(seq=seq, time=time, output=asked.output or NEVER)
        return {
            "name": name,
            "frame": found,
            "steps": _steps(name, found, asked),
            **_described(source, index, name, found),
        }


def _before_the_close(index: Index, name: str) -> int:
    """After it there is seldom a book to see."""
    last = index.setup(name)[-1]
    closed = isinstance(last, outputs.StateChanged) and last.state is SeriesState.CLOSED
    return last.time - 1 if closed else NEVER


def _steps(name: str, frame: Frame, asked: Place) -> dict[str, str | None]:
    def to(seq: int | None, output: int | None = None) -> str | None:
        window = {"from": asked.since, "until": asked.until}
        return None if seq is None else links.series(name, seq=seq, output=output, **window)

    seq, applied, partway = frame.seq, frame.applied, frame.applied < len(frame.outputs)
    return {
        "here": to(seq, applied if partway else None),
        "previous": to(frame.previous),
        "back": to(seq, applied - 1) if applied > 1 else to(frame.previous),
        "forward": to(seq, applied + 1) if partway else to(frame.following, 1),
        "next": to(seq if partway else frame.following),
    }


def _described(source: Source, index: Index, name: str, frame: Frame) -> dict[str, Any]:
    unit = index.unit_of(name)
    if not frame.outputs:
        return {"unit": unit, "time": "", "ladder": Ladder(frame.view, None)}
    last = frame.outputs[frame.applied - 1]
    market = Market(frame.view, index.self_help(unit), frame.seq)
    first = max(0, min(frame.applied - _MOST_OUTPUTS // 2, len(frame.outputs) - _MOST_OUTPUTS))
    near = list(enumerate(frame.outputs, 1))[first : first + _MOST_OUTPUTS]
    cause = index.input_at(unit, frame.seq)
    return {
        "unit": unit,
        "time": format_time(last.time),
        "ladder": Ladder(frame.view, source.clock(last.time)),
        "market": Markets(index, name, frame.seq).describe(market, last),
        "timer": last.time < cause.time,
        "cause": input_line(source, cause),
        "outputs": [(n, e.TYPE, output_fields(source, e, unit, (), ["series"])) for n, e in near],
    }
