"""How a trade clears: a change of give-up (Rule 21.12), and unpaid premium (Rule 20.8)."""

from typing import Final

from strikelog.matcher.ledger import Case
from strikelog.matcher.post_trade.errors import note, settle_privately
from strikelog.matcher.session import Session
from strikelog.values.times import MINUTE
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason, Remedy, Side
from strikelog_schemas.groups import Party

_MIDNIGHT_TO_TEN_NS: Final = 10 * 60 * MINUTE


def give_up(s: Session, case: Case, event: inputs.GiveUp) -> Reason | None:
    bought = case.trade.buy_member == event.member and event.side is not Side.SELL
    sold = case.trade.sell_member == event.member and event.side is not Side.BUY
    if bought == sold:
        return Reason.NEEDS_SIDE if bought else Reason.NOT_A_PARTY
    if case.busted:
        return Reason.TRADE_BUSTED
    old = case.buy_party if bought else case.sell_party
    cmta = old.cmta if event.cmta is None else event.cmta or None
    # fmt: off
    new = Party(
        event.clearing or old.clearing, old.capacity, event.account or old.account, old.customer,
        old.user, old.open_close, cmta,
    )
    # fmt: on
    if new == old:
        return Reason.NO_CHANGE
    if bought:
        case.buy_party = new
    else:
        case.sell_party = new
    side = Side.BUY if bought else Side.SELL
    s.emit(outputs.GiveUpChanged(s.seq, s.time_ns, case.deal(), side, old))
    return None


def reject_for_premium(s: Session, case: Case) -> Reason | None:
    if case.busted:
        return Reason.TRADE_BUSTED
    if case.premium_deadline_ns is not None:
        return Reason.ALREADY_DECIDED
    rules = s.rules
    # (b): a rejection over a weekend has the same next business day as one on the Friday.
    early = s.time_ns < rules.premium_deadline - _MIDNIGHT_TO_TEN_NS
    case.premium_deadline_ns = rules.premium_deadline if early else rules.late_premium_deadline
    note(s, case, Reason.PREMIUM_UNPAID, None).deadline = case.premium_deadline_ns
    return None


def choose(s: Session, case: Case, event: inputs.WriterChoice) -> Reason | None:
    if event.member != case.trade.sell_member:
        return Reason.NOT_A_PARTY
    if case.busted:
        return Reason.TRADE_BUSTED
    if case.premium_deadline_ns is None or case.closed_out:
        return Reason.NOT_REJECTED
    if s.time_ns > case.premium_deadline_ns:
        return Reason.CHOICE_TOO_LATE
    if event.remedy is Remedy.CANCEL:
        settle_privately(s, case, None, Reason.PREMIUM_UNPAID)
    else:
        case.closed_out = True
        note(s, case, Reason.CLOSED_OUT, event.member)
    return None
