"""Finds the orders that a member gave one id, and follows them."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from strikelog.days import NEVER
from strikelog.errors import InputError
from strikelog.timeline.filing import Mention
from strikelog.timeline.index import Index
from strikelog.timeline.life import Life
from strikelog_schemas import outputs

_NEW_ORDERS: Final = ("order", "quote", "complex", "response")


class Beginning(NamedTuple):
    """The output with which an order or a quote began."""

    unit: int
    origin: outputs.Accepted | outputs.ComplexAccepted | outputs.Quoted | outputs.Rejected
    order_id: int


def beginnings(index: Index, member: str, name: str, at: int | None, most: int) -> list[Beginning]:
    """The last few, in time order. A refused change counts only if nothing else has the id."""
    mentions = index.order_mentions(member, name)
    if not mentions:
        raise InputError(f"member {member!r} sent no order or quote with the id {name!r}")
    found: list[Beginning] = []
    refused: list[Beginning] = []
    for unit in sorted({mention.unit for mention in mentions}):
        last, wanted = NEVER if at is None else index.seq_at(unit, at), len(found) + most
        places = {(m.seq, m.order_id): m for m in mentions if m.unit == unit and m.seq <= last}
        for _, mention in sorted(places.items(), reverse=True):
            beginning = _beginning(index, mention, member, name)
            is_new = getattr(beginning.origin, "request", "order") in _NEW_ORDERS
            (found if is_new else refused).append(beginning)
            if len(found) == wanted:
                break
    if not found and not refused:
        raise InputError(f"member {member!r} first used the id {name!r} after that time")
    return sorted(found or refused, key=lambda each: (each.origin.time, each.origin.seq))[-most:]


def _beginning(index: Index, mention: Mention, member: str, name: str) -> Beginning:
    for e in index.outputs_at(mention.unit, mention.seq):
        if isinstance(e, outputs.Rejected):
            found = not mention.order_id and (e.member, e.id) == (member, name)
        elif isinstance(e, outputs.Quoted):
            found = e.ask_order_id == mention.order_id
        elif isinstance(e, (outputs.Accepted, outputs.ComplexAccepted)):
            found = e.order_id == mention.order_id
        else:
            continue
        if found:
            return Beginning(mention.unit, e, mention.order_id)
    raise AssertionError(f"the index has {name!r} at seq {mention.seq}, and the journal has not")


def follow(index: Index, beginning: Beginning) -> Life:
    origin = beginning.origin
    view, batches = index.before(origin.series or "", seq=origin.seq)
    life = Life(view, index.self_help(beginning.unit), origin.seq, beginning.order_id)
    all(life.follow(batch) for batch in batches)
    return life


def refusals(index: Index, beginning: Beginning, life: Life) -> Iterator[outputs.Rejected]:
    """The cancels, replaces and replies that were rejected, until each id was used again."""
    origin, unit = beginning.origin, beginning.unit
    member, names = origin.member or "", {origin.id or ""}
    names.update(m.output.id for m in life.moments if isinstance(m.output, outputs.Replaced))
    for name in sorted(names):
        later = [m for m in index.order_mentions(member, name) if m.unit == unit]
        later = [m for m in later if m.seq > origin.seq]
        reused = min((m.seq for m in later if m.order_id), default=NEVER)
        for mention in later:
            if mention.seq < reused:
                e = _beginning(index, mention, member, name).origin
                if isinstance(e, outputs.Rejected) and e.request not in _NEW_ORDERS:
                    yield e
