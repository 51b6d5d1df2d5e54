"""The answer to an input that broke a rule. It names what the input named."""

from strikelog.matcher.directory import Directory
from strikelog.matcher.session import Session
from strikelog.matcher.validation import party_of
from strikelog.values.osi import parse_symbol
from strikelog.values.strategies import format_legs
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason


def reject(s: Session, directory: Directory, event: inputs.Input, reason: Reason) -> None:
    if isinstance(event, inputs.Cancel):  # common, and a missing attribute is slow to look for
        s.emit(outputs.Rejected(s.seq, s.time_ns, event.id, event.member, reason, "cancel"))
        return
    client_id: str | None = getattr(event, "id", None)
    name: str | None = getattr(event, "member", None)
    answer = outputs.Rejected(s.seq, s.time_ns, client_id, name, reason, type(event).TYPE)
    answer.series = (
        event.symbol if isinstance(event, inputs.Series) else getattr(event, "series", None)
    )
    answer.trade_id = getattr(event, "trade_id", None)
    symbol = answer.series
    if isinstance(event, (inputs.Complex, inputs.Strategy)) and event.legs:
        answer.series, symbol = format_legs(event.legs), event.legs[0].series
    elif isinstance(event, inputs.Response) and event.auction in s.auctioning:
        answer.series = s.auctioning[event.auction].symbol
    contract = None if symbol is None else parse_symbol(symbol)
    if contract is not None and contract.root in directory.classes:
        answer.underlying = directory.classes[contract.root].underlying.symbol
    # Rule 20.7(b) wants a record of every order received.
    if isinstance(event, (inputs.Order, inputs.Complex, inputs.Response)):
        answer.order_id = s.next_order_id()
        answer.side, answer.qty, answer.price = event.side, event.qty, event.price
    if isinstance(event, (inputs.Order, inputs.Complex)):
        answer.tif, answer.handling = event.tif, event.handling
    if isinstance(event, (inputs.Order, inputs.Quote, inputs.Complex, inputs.Response)):
        member = directory.members.get(event.member)
        answer.party = event.party if member is None else party_of(member.party, event.party)
    s.emit(answer)
