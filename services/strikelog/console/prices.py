"""The points of a series' chart, as JSON. Prices are exact dollars, in strings."""

from typing import Annotated, Any, Final

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from strikelog.console.parameters import Period
from strikelog.console.rendering import visible
from strikelog.console.source import Shown, looking_up
from strikelog.days import NEVER
from strikelog.review.explain.markets import national_price, owned
from strikelog.review.selection import series_symbol
from strikelog.timeline.index import opened
from strikelog.timeline.trace import Point, Print, Trace
from strikelog.values.prices import format_price
from strikelog.values.strategies import is_strategy
from strikelog.values.times import format_time
from strikelog_schemas import outputs
from strikelog_schemas.enums import Side
from strikelog_schemas.outputs import Output

router: Final = APIRouter()


class Window(Period):
    name: str


@router.get("/series/prices")
def prices(source: Shown, asked: Annotated[Window, Query()]) -> Response:
    name = series_symbol(asked.name)
    since, until = source.period(asked.since, asked.until)
    with opened(source.location) as index:
        with looking_up():
            unit = index.unit_of(name)
        trace = Trace(index, name, since or 0, NEVER if until is None else until)
        reviews = index.reviews(unit)
    points = list(trace.points)
    if since is not None:
        points.insert(0, Point(since, trace.opening))
    if until is not None and points:
        points.append(Point(until, points[-1].market))
    markets = [point.market for point in points]
    lines = {
        "bid": [m.bid and m.bid.price for m in markets],
        "ask": [m.ask and m.ask.price for m in markets],
    }
    if not is_strategy(name):
        lines["nbb"] = [national_price(m, Side.BUY) for m in markets]
        lines["nbo"] = [national_price(m, Side.SELL) for m in markets]
    return JSONResponse(
        {
            "times": [format_time(point.time) for point in points],
            "lines": {
                line: [None if price is None else format_price(price) for price in values]
                for line, values in lines.items()
            },
            "prints": [_print(e, reviews) for e in trace.prints],
            "thinned": trace.point_width_ns > 1 or trace.print_width_ns > 0,
        }
    )


def _print(e: Print, reviews: dict[int, list[Output]]) -> dict[str, Any]:
    price = format_price(e.price)
    kind, text = "trade", [f"{e.qty} at {price}"]
    if isinstance(e, outputs.SaleReported):
        kind, text = "elsewhere", [f"{text[0]} on another exchange"]
    elif isinstance(e, outputs.Legged):
        text.append(f"{owned(e.member, e.id)} traded with the legs' books")
    else:
        parties = f"{owned(e.buy_member, e.buy)} bought from {owned(e.sell_member, e.sell)}"
        text = [f"Trade {e.trade_id}: {text[0]}", parties]
        if fate := _fate(reviews.get(e.trade_id, [])):
            kind, text = "changed", [*text, fate]
    lines = [visible(line) for line in text]
    return {"time": format_time(e.time), "price": price, "kind": kind, "text": lines}


def _fate(later: list[Output]) -> str | None:
    fate = None
    for e in later:
        if isinstance(e, outputs.Busted):
            fate = "Later busted"
        elif isinstance(e, outputs.Adjusted):
            fate = f"Later adjusted to {format_price(e.deal.price)}"
        elif isinstance(e, outputs.Reinstated):
            fate = None
    return fate
