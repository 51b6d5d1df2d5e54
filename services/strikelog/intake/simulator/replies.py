"""What an output calls for a moment later: a route's reply, a risk reset, responses or a claim."""

from typing import Final

from strikelog.intake.simulator.back_office import follow_trade
from strikelog.intake.simulator.dice import Dice
from strikelog.intake.simulator.market import Market
from strikelog.intake.simulator.spreads import responses
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.inputs import Cancel, RiskReset, RouteReport

_NOT_A_TRIP: Final = (Reason.RISK_SET, Reason.RISK_RESET)


def queue_replies(market: Market, events: list[outputs.Output]) -> None:
    dice, owed = market.dice, market.follow_ups
    for e in events:
        if isinstance(e, outputs.Routed):
            # Only at the head of the queue is the order sure to be still away.
            if not owed and dice.chance(5):
                owed.append(Cancel(e.time, e.id, e.member))
            owed.append(RouteReport(e.time, e.id, e.member, e.venue, _filled(dice, e.qty)))
        elif isinstance(e, outputs.RiskChanged) and e.reason not in _NOT_A_TRIP:
            owed.append(RiskReset(e.time, e.member, e.class_))
    # Only at the head of the queue is the auction sure to be still running.
    for e in events:
        if isinstance(e, outputs.AuctionStarted) and not owed and e.auction in market.auctions:
            owed.extend(responses(market, e))
    for e in events:
        if isinstance(e, outputs.Trade):
            follow_trade(market, e)


def _filled(dice: Dice, qty: int) -> int:
    if dice.chance(60):
        return qty
    return 1 + dice.below(qty - 1) if qty > 1 and dice.chance(60) else 0
