"""Obvious and catastrophic errors, Rule 20.6: claims, agreements and appeals."""

from typing import Final

from strikelog.matcher.ledger import Case
from strikelog.matcher.session import Session
from strikelog.matcher.timers import Alarm
from strikelog.matcher.validation import check_price
from strikelog.values import error_tables
from strikelog.values.osi import is_expiring
from strikelog.values.prices import DOLLAR
from strikelog.values.times import MINUTE
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Capacity, ErrorKind, Outcome, Reason

_CLAIM_NS: Final = 20 * MINUTE
_MEMBERS_AGREE_NS: Final = 10 * MINUTE
_OTHERS_AGREE_NS: Final = 30 * MINUTE
_APPEAL_NS: Final = 30 * MINUTE
_APPEAL_FEE: Final = 500 * DOLLAR


def note(s: Session, case: Case, reason: Reason, member: str | None) -> outputs.TradeReviewed:
    step = outputs.TradeReviewed(s.seq, s.time_ns, case.deal(), reason, member)
    s.emit(step)
    return step


def conclude(s: Session, case: Case, price: int | None, reason: Reason) -> None:
    """Leave the trade at this price or, with none, busted."""
    s.timers.clear(case.pending)
    case.pending = None
    case.terms.clear()
    was_busted, old_price = case.busted, case.price
    case.busted, case.price = price is None, price or old_price
    if case.busted and not was_busted:
        s.emit(outputs.Busted(s.seq, s.time_ns, case.deal(), reason))
    elif was_busted and not case.busted:
        s.emit(outputs.Reinstated(s.seq, s.time_ns, case.deal()))
    elif case.price != old_price or reason is Reason.CATASTROPHIC_ERROR:
        # At the edge of the lower bands, (f)(3) gives back the trade's own price.
        s.emit(outputs.Adjusted(s.seq, s.time_ns, case.deal(), old_price, reason))


def settle_privately(s: Session, case: Case, price: int | None, reason: Reason) -> None:
    """The parties' own terms, or a writer's cancel, leave nothing to claim or appeal."""
    case.decided, case.notified_ns = True, None
    case.appellants.clear()
    conclude(s, case, price, reason)


def claim(s: Session, case: Case, event: inputs.ErrorClaim) -> Reason | None:
    trade, obvious = case.trade, event.kind is ErrorKind.OBVIOUS
    reason = _check_claim(s, case, event)
    if reason is not None:
        return reason
    theoretical = error_tables.theoretical_price(trade.nbb, trade.nbo) or event.theoretical
    price: int | None = None
    if obvious and trade.no_bid:
        reason = Reason.NO_BID_ERROR
    elif theoretical is None:
        return Reason.NEEDS_THEORETICAL
    elif not error_tables.is_error(event.kind, case.price, theoretical):
        case.notified_ns = s.time_ns
        return Reason.NOT_AN_ERROR
    else:
        reason = Reason.OBVIOUS_ERROR if obvious else Reason.CATASTROPHIC_ERROR
        if not obvious or _is_between_members(case):
            price = error_tables.adjusted_price(event.kind, case.price, theoretical)
    case.decided, case.notified_ns = True, s.time_ns
    case.appellants.clear()  # of an earlier denial, which this replaces
    step = note(s, case, reason, event.member)
    step.id, step.theoretical, step.new_price = event.id, theoretical, price
    if reason is Reason.OBVIOUS_ERROR:
        step.deadline = due_ns = s.time_ns + (_MEMBERS_AGREE_NS if price else _OTHERS_AGREE_NS)
        case.pending, case.pending_price = s.timers.set(due_ns, Alarm.ERROR, case), price
    else:
        conclude(s, case, price, reason)
    return None


def _check_claim(s: Session, case: Case, event: inputs.ErrorClaim) -> Reason | None:
    if not event.id:
        return Reason.BAD_ID
    if not case.has_party(event.member):
        return Reason.NOT_A_PARTY
    if case.busted:
        return Reason.TRADE_BUSTED
    if case.decided:
        return Reason.ALREADY_DECIDED
    if event.kind is ErrorKind.OBVIOUS:
        deadline_ns = case.trade.time + _CLAIM_NS
    elif is_expiring(case.trade.series, s.date, s.rules.next_date):
        deadline_ns = s.rules.expiry_claim_deadline
    else:
        deadline_ns = s.rules.claim_deadline
    if s.time_ns > deadline_ns:
        return Reason.CLAIM_TOO_LATE
    # A midpoint can be a half cent, and so can the official's figure.
    reason = None if event.theoretical is None else check_price(event.theoretical)
    return None if reason is Reason.FRACTION_OF_CENT else reason


def _is_between_members(case: Case) -> bool:
    capacities = [case.buy_party.capacity, case.sell_party.capacity]
    return Capacity.CUSTOMER not in capacities and Capacity.PROFESSIONAL not in capacities


def agree(s: Session, case: Case, event: inputs.ErrorAgreement) -> Reason | None:
    if not case.has_party(event.member):
        return Reason.NOT_A_PARTY
    if case.busted:
        return Reason.TRADE_BUSTED
    if case.final:
        return Reason.ALREADY_DECIDED
    reason = None if event.price is None else check_price(event.price)
    if reason is not None:
        return reason
    case.terms[event.member] = event.price
    parties = [case.trade.buy_member, case.trade.sell_member]
    agreed = all(name in case.terms and case.terms[name] == event.price for name in parties)
    step = note(s, case, Reason.MUTUAL_AGREEMENT if agreed else Reason.TERMS_PROPOSED, event.member)
    step.new_price = event.price
    if agreed:
        settle_privately(s, case, event.price, Reason.MUTUAL_AGREEMENT)
    return None


def appeal(s: Session, case: Case, event: inputs.ErrorAppeal) -> Reason | None:
    if not case.has_party(event.member):
        return Reason.NOT_A_PARTY
    if case.notified_ns is None or case.final or event.member in case.appellants:
        return Reason.NOTHING_TO_APPEAL
    if s.time_ns > case.notified_ns + _APPEAL_NS:
        return Reason.APPEAL_TOO_LATE
    case.appellants.append(event.member)
    note(s, case, Reason.APPEALED, event.member)
    return None


def rule(s: Session, case: Case, event: inputs.AppealRuling) -> Reason | None:
    if case.final or not case.appellants:
        return Reason.NO_APPEAL
    if (event.outcome is Outcome.ADJUST) != (event.price is not None):
        return Reason.BAD_RULING
    reason = None if event.price is None else check_price(event.price)
    if reason is not None:
        return reason
    case.decided = case.final = True
    if event.outcome is Outcome.UPHOLD:
        for member in case.appellants:
            note(s, case, Reason.DECISION_UPHELD, member).fee = _APPEAL_FEE
    else:
        price = case.trade.price if event.outcome is Outcome.RESTORE else event.price
        note(s, case, Reason.PANEL_RULING, None).new_price = price
        conclude(s, case, price, Reason.PANEL_RULING)
    return None
