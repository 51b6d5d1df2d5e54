"""The story of an order or a trade, and all that one input caused."""

from typing import Annotated, Any, Final

from fastapi import APIRouter, HTTPException, Query, Response

from strikelog.console.events import input_line, output_fields
from strikelog.console.grid import paged
from strikelog.console.parameters import Count, Ordinal, Parameters
from strikelog.console.prose import Prose
from strikelog.console.rendering import page
from strikelog.console.source import Shown, Source, looking_up
from strikelog.review.explain import Step, Story, explain_order, explain_trade
from strikelog.timeline.index import Index, opened

router: Final = APIRouter()


class Order(Parameters):
    member: str
    id: str
    at: str | None = None
    page: Ordinal = 1


class Trade(Parameters):
    id: Count
    unit: Count | None = None
    page: Ordinal = 1


class Input(Parameters):
    seq: Ordinal
    unit: Count = 0
    page: Ordinal = 1


@router.get("/order")
def order(source: Shown, asked: Annotated[Order, Query()]) -> Response:
    at = source.time(asked.at)
    with opened(source.location) as index:
        with looking_up():
            stories = explain_order(index, asked.member, asked.id, at)
        return _told(source, index, stories, "/order", asked)


@router.get("/trade")
def trade(source: Shown, asked: Annotated[Trade, Query()]) -> Response:
    with opened(source.location) as index:
        with looking_up():
            stories = explain_trade(index, asked.id, asked.unit)
        return _told(source, index, stories, "/trade", asked)


def _told(
    source: Source, index: Index, stories: list[Story], path: str, asked: Parameters
) -> Response:
    every = [(number, step) for number, story in enumerate(stories) for step in story.steps]
    steps, paging = paged(every, path, asked.given())
    told = []
    for number, story in enumerate(stories):
        if own := [step for of, step in steps if of == number]:
            told.append(_story(source, Prose(index, story.unit), story, own))
    values: dict[str, Any] = {"count": len(stories), "paging": paging, "given": asked.given()}
    return page("story", source, title=stories[-1].title, stories=told, **values)


def _story(source: Source, prose: Prose, story: Story, steps: list[Step]) -> dict[str, Any]:
    shown, market = [], None
    for step in steps:
        place = step.seq, source.clock(step.time)
        changed, market = step.market != market, step.market
        shown.append(
            {
                "step": step,
                "text": prose.linked(step.text, *place),
                "details": [prose.linked(line, *place) for line in step.details],
                "market": [prose.linked(line, *place) for line in step.market if changed],
            }
        )
    first = story.steps[0]
    outcome = prose.linked(story.outcome, first.seq, source.clock(first.time))
    return {"story": story, "outcome": outcome, "steps": shown}


@router.get("/input")
def input_(source: Shown, asked: Annotated[Input, Query()]) -> Response:
    unit, seq = asked.unit, asked.seq
    with opened(source.location) as index:
        if unit >= source.units:
            raise HTTPException(404, f"the day has no unit {unit}")
        count = index.journal.log(unit, "inputs").count
        if seq > count:
            raise HTTPException(404, f"there is no input {seq}: the last is {count}")
        cause, listed = index.input_at(unit, seq), {series for series, _ in index.listed()}
        caused, paging = paged(index.outputs_at(unit, seq), "/input", asked.given())
    return page(
        "input",
        source,
        seq=seq,
        unit=unit,
        count=count,
        time=cause.time,
        cause=input_line(source, cause),
        outputs=[(e.time, e.TYPE, output_fields(source, e, unit, listed)) for e in caused],
        paging=paging,
    )
