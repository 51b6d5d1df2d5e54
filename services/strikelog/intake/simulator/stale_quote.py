"""A planted incident, for the tutorial on incident review.

An exchange sends a quote again that is fifteen minutes old. It crosses the market, which lifts
trade-through protection. An order then sweeps our offers, three stops elect one another, and the
last trades at a price that is an obvious error. It has a class and members of its own.
"""

from datetime import date, timedelta
from typing import Final

from strikelog.values.osi import Contract, format_symbol
from strikelog.values.prices import CENT, DOLLAR
from strikelog.values.times import MILLISECOND, MINUTE, SECOND
from strikelog_schemas import inputs
from strikelog_schemas.enums import Capacity, OpenClose, Side, Ticks, Tif
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.inputs import Day, Input

_ROOT: Final = "QRS"
_MEMBERS: Final = (
    ("MMQ", "0017", Capacity.MARKET_MAKER),
    ("FRMQ", "0352", Capacity.FIRM),
    ("FRMS", "0352", Capacity.FIRM),
    ("BRKQ", "0791", Capacity.CUSTOMER),
)


def stale_quote(day: Day) -> list[Input]:
    expiration = date.fromisoformat(day.date) + timedelta(days=95)
    series = format_symbol(Contract(_ROOT, expiration.isoformat(), "C", 40 * DOLLAR))
    early, opening = day.time, day.settings.open_time
    fall, stale = opening + 35 * MINUTE, opening + 45 * MINUTE

    def away(time: int, venue: str, bid: int, ask: int) -> Input:
        return inputs.Away(time, series, venue, bid * CENT, 50, ask * CENT, 50)

    def order(time: int, name: str, member: str, side: Side, qty: int, cents: int) -> inputs.Order:
        return inputs.Order(time, name, member, series, side, qty, cents * CENT)

    made: list[Input] = [
        inputs.Member(
            early, name, Party(clearing, role, f"{name}-1", name, "desk1", OpenClose.OPEN)
        )
        for name, clearing, role in _MEMBERS
    ]
    made += [
        inputs.Class(early, _ROOT, _ROOT, ticks=Ticks.STANDARD),
        inputs.Series(early, series, 270 * CENT),
        inputs.Register(early, "MMQ", _ROOT),
        inputs.Underlying(opening + SECOND, _ROOT, 41 * DOLLAR),
        *[away(opening + 30 * MINUTE, venue, 260, 280) for venue in ("EXA", "EXB")],
        inputs.Underlying(fall, _ROOT, 40 * DOLLAR),
        *[away(fall + SECOND, venue, 200, 210) for venue in ("EXA", "EXB")],
        inputs.Quote(fall + 2 * SECOND, "Q1", "MMQ", series, 195 * CENT, 10, 215 * CENT, 10),
    ]
    for number, cents in enumerate((220, 240, 260, 320), 1):
        made.append(order(fall + number * MINUTE, f"SELL{number}", "FRMQ", Side.SELL, 10, cents))
    for number, (stop, limit) in enumerate(((220, 250), (240, 280), (260, 350)), 1):
        held = order(fall + (4 + number) * MINUTE, f"STOP{number}", "BRKQ", Side.BUY, 10, limit)
        held.handling = Handling(stop=stop * CENT)
        made.append(held)
    sweep = order(stale + 200 * MILLISECOND, "SWEEP", "FRMS", Side.BUY, 20, 220)
    sweep.tif = Tif.IOC
    return [
        *made,
        away(stale, "EXA", 260, 280),
        sweep,
        away(stale + SECOND, "EXA", 200, 210),
        inputs.ErrorClaim(stale + 5 * MINUTE, "CLAIM1", "BRKQ", 0),  # of the member's last purchase
    ]
