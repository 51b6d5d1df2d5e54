"""Hands each post-trade input to its rule. They are taken at any hour, the next morning too."""

from strikelog.matcher.directory import Directory
from strikelog.matcher.post_trade import clearance, errors, holdings
from strikelog.matcher.session import Session
from strikelog_schemas import inputs
from strikelog_schemas.enums import Reason


def take(s: Session, directory: Directory, event: inputs.Input) -> Reason | None:
    name: str | None = getattr(event, "member", None)
    if name is not None and name not in directory.members:
        return Reason.UNKNOWN_MEMBER
    if isinstance(event, (inputs.Position, inputs.Exercise)):
        member, series = directory.members[event.member], directory.series.get(event.series)
        if series is None:
            return Reason.UNKNOWN_SERIES
        if isinstance(event, inputs.Position):
            return holdings.open_position(s, member, series, event)
        return holdings.exercise(s, member, series, event)
    case = s.ledger.case(getattr(event, "trade_id", 0))
    if case is None:
        return Reason.UNKNOWN_TRADE
    if isinstance(event, inputs.ErrorClaim):
        return errors.claim(s, case, event)
    if isinstance(event, inputs.ErrorAgreement):
        return errors.agree(s, case, event)
    if isinstance(event, inputs.ErrorAppeal):
        return errors.appeal(s, case, event)
    if isinstance(event, inputs.AppealRuling):
        return errors.rule(s, case, event)
    if isinstance(event, inputs.GiveUp):
        return clearance.give_up(s, case, event)
    if isinstance(event, inputs.WriterChoice):
        return clearance.choose(s, case, event)
    assert isinstance(event, inputs.ClearingReject)
    return clearance.reject_for_premium(s, case)
