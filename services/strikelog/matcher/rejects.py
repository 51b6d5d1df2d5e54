"""The answer to an input that broke a rule. It names what the input named."""

from strikelog.matcher.directory import Directory
from strikelog.matcher.session import Session
from strikelog.matcher.validation import party_of
from strikelog.values.osi import parse_symbol
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason


def reject(s: Session, directory: Directory, event: inputs.Input, reason: Reason) -> None:
    client_id: str | None = getattr(event, "id", None)
    name: str | None = getattr(event, "member", None)
    answer = outputs.Rejected(s.seq, s.time_ns, client_id, name, reason, type(event).TYPE)
    answer.series = (
        event.symbol if isinstance(event, inputs.Series) else getattr(event, "series", None)
    )
    contract = None if answer.series is None else parse_symbol(answer.series)
    if contract is not None and contract.root in directory.classes:
        answer.underlying = directory.classes[contract.root].underlying.symbol
    if isinstance(event, inputs.Order):  # Rule 20.7(b) wants a record of every order received.
        answer.order_id = s.next_order_id()
        answer.side, answer.qty, answer.price = event.side, event.qty, event.price
        answer.tif, answer.handling = event.tif, event.handling
    if isinstance(event, (inputs.Order, inputs.Quote)):
        member = directory.members.get(event.member)
        answer.party = event.party if member is None else party_of(member.party, event.party)
    s.emit(answer)
