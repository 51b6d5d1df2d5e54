"""The other order or the trade behind a step: who elected, prevented or tripped it."""

from typing import Final

from strikelog.review.explain.markets import owned
from strikelog.timeline.life import Moment
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import MtpLevel, Reason, Side
from strikelog_schemas.outputs import Output

_CUT_BOTH: Final = (Reason.MTP_DECREMENT, Reason.MTP_BOTH)
_LIMITS: Final = (Reason.RISK_VOLUME, Reason.RISK_NOTIONAL, Reason.RISK_COUNT, Reason.RISK_PERCENT)
TRACED: Final = (Reason.STOP_ELECTED, Reason.MTP_NEWEST, Reason.MTP_OLDEST, *_CUT_BOTH, *_LIMITS)


def behind(moment: Moment, caused: list[Output], venue: list[Output]) -> list[str]:
    """`caused` is all that the step's input caused, and `venue` the unit's reference data."""
    e = moment.output
    if isinstance(e, outputs.Released):
        return _elector(moment, e, caused)
    if not isinstance(e, outputs.Cancelled):
        return []
    if e.reason in _LIMITS:
        return _tripper(e, caused)
    other = _also_cut(e, caused) if e.reason in _CUT_BOTH else _spared(moment, e, venue)
    return [] if other is None else [f"It would have traded with {other}."]


def _sale(e: outputs.Trade) -> str:
    buy, sell = owned(e.buy_member, e.buy), owned(e.sell_member, e.sell)
    return f"trade {e.trade_id}, where {buy} bought from {sell}"


def _elector(moment: Moment, release: outputs.Released, caused: list[Output]) -> list[str]:
    stop = None if moment.handling is None else moment.handling.stop
    sign = 1 if release.side is Side.BUY else -1
    for e in caused:
        if not isinstance(e, (outputs.Trade, outputs.SaleReported)) or e.series != release.series:
            continue
        if stop and sign * e.price >= sign * stop and getattr(e, "parent", None) is None:
            sale = _sale(e) if isinstance(e, outputs.Trade) else "a sale on another exchange"
            price = format_price(e.price)
            return [f"Its stop, {format_price(stop)}, was reached at {price} by {sale}."]
    return []


def _tripper(cancel: outputs.Cancelled, caused: list[Output]) -> list[str]:
    for e in reversed(caused[: caused.index(cancel)]):
        if isinstance(e, outputs.Trade) and cancel.member in (e.buy_member, e.sell_member):
            return [f"Its member's last fill before that was {_sale(e)}, in {e.series}."]
    return []


def _also_cut(cancel: outputs.Cancelled, caused: list[Output]) -> str:
    """These modifiers always take something off both orders, one straight after the other."""
    cuts = [e for e in caused if isinstance(e, outputs.Cancelled) and e.reason in _CUT_BOTH]
    other = cuts[cuts.index(cancel) ^ 1]
    return owned(other.member, other.id)


def _spared(moment: Moment, cancel: outputs.Cancelled, venue: list[Output]) -> str | None:
    """No output names the order that stays, so it is the first that the modifier covers."""
    members = {
        e.member: e for e in venue if isinstance(e, outputs.MemberUpdated) and e.seq < cancel.seq
    }
    mine = members[cancel.member]
    for other in moment.marked:
        incoming = moment.handling if cancel.reason is Reason.MTP_NEWEST else other.handling
        level, theirs = incoming and incoming.mtp_level, members[other.member]
        if (
            mine is theirs
            or (
                level is MtpLevel.MEMBER
                and (mine.firm or mine.member) == (theirs.firm or theirs.member)
            )
            or (
                level is MtpLevel.SPONSORED
                and mine.sponsored
                and mine.sponsored == theirs.sponsored
            )
        ):
            return owned(other.member, other.id)
    return None
