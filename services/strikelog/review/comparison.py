"""How two runs of a day differ: where they part, which trades changed, and for whom."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from functools import cache
from typing import Any, Final, NamedTuple

from strikelog.review.brief import brief
from strikelog.review.tape import Sale
from strikelog.values.prices import to_decimal
from strikelog.values.times import format_time
from strikelog_schemas import catalog
from strikelog_schemas.outputs import Output

_NUMBERING: Final = ("order_id", "trade_id", "parent", "package", "auction")


class Divergence(NamedTuple):
    """The first outputs that differ. None stands for no output."""

    unit: int
    seq: int
    time: str
    before: str | None
    after: str | None


class TradeChange(NamedTuple):
    """Contracts between two orders, with no `before` price if gained and no `after` if lost."""

    change: str
    time: str
    series: str
    buy_member: str
    buy: str
    sell_member: str
    sell: str
    qty: int
    before: Decimal | None
    after: Decimal | None


class MemberEffect(NamedTuple):
    """The change in contracts bought and sold, and in dollars of premium received less paid."""

    member: str
    bought: int
    sold: int
    premium: Decimal


class Comparison(NamedTuple):
    """`divergence` is None if nothing differs."""

    divergence: Divergence | None
    trades: list[TradeChange]
    members: list[MemberEffect]
    notes: list[str]


@cache
def _told_fields(type_name: str) -> list[str]:
    fields = catalog.event_types("outputs")[type_name].fields
    return [name for name in fields if not name.endswith(_NUMBERING)]


def _essence(e: Output) -> tuple[Any, ...]:
    values = catalog.flatten(e)
    return (e.TYPE, e.time, *[values[name] for name in _told_fields(e.TYPE)])


class Parting:
    """Is given both runs' outputs, and finds the first to differ in more than their numbering."""

    def __init__(self, unit: int) -> None:
        self._unit = unit
        self._before: deque[Output] = deque()
        self._after: deque[Output] = deque()
        self.found: Divergence | None = None

    @property
    def lead(self) -> int:
        """How many more outputs the first run has given."""
        return len(self._before) - len(self._after)

    def give(self, before: Iterable[Output], after: Iterable[Output]) -> None:
        if self.found is not None:
            return
        self._before += before
        self._after += after
        while self._before and self._after and self.found is None:
            a, b = self._before.popleft(), self._after.popleft()
            if a != b and _essence(a) != _essence(b):
                self._part(a if a.time <= b.time else None, b if b.time <= a.time else None)

    def finish(self) -> Divergence | None:
        if self.found is None and (self._before or self._after):
            self._part(next(iter(self._before), None), next(iter(self._after), None))
        return self.found

    def _part(self, before: Output | None, after: Output | None) -> None:
        first = before or after
        assert first is not None
        unlike = []
        if before is not None and after is not None and before.TYPE == after.TYPE:
            a, b = catalog.flatten(before), catalog.flatten(after)
            unlike = [name for name in _told_fields(first.TYPE) if a[name] != b[name]]
        texts = [None if e is None else brief(e, unlike) for e in (before, after)]
        self.found = Divergence(self._unit, first.seq, format_time(first.time), *texts)
        self._before.clear()
        self._after.clear()


def _in_time(sale: Sale) -> tuple[int, int]:
    return sale.time, sale.trade_id


def _terms(sale: Sale) -> tuple[Hashable, ...]:
    return sale.pair, sale.price, sale.multiplier


def _net_off(
    before: list[Sale], after: list[Sale], key: Callable[[Sale], Hashable]
) -> tuple[list[Sale], list[Sale], list[tuple[Sale, Sale]]]:
    """Pairs off contracts of one key, in order. Returns each side's rest, and the repriced."""
    waiting: dict[Hashable, list[Sale]] = defaultdict(list)
    for sale in reversed(before):
        waiting[key(sale)].append(sale)
    gained, pairs = [], []
    for sale in after:
        olds = waiting.get(key(sale))
        while olds and sale.qty:
            old = olds.pop()
            qty = min(old.qty, sale.qty)
            if old.price != sale.price:
                pairs.append((old._replace(qty=qty), sale._replace(qty=qty)))
            if old.qty > qty:
                olds.append(old._replace(qty=old.qty - qty))
            sale = sale._replace(qty=sale.qty - qty)
        if sale.qty:
            gained.append(sale)
    lost = sorted([sale for olds in waiting.values() for sale in olds], key=_in_time)
    return lost, gained, pairs


def compare(
    divergences: list[Divergence | None], before: list[Sale], after: list[Sale], notes: list[str]
) -> Comparison:
    """A trade is the same if the same two orders made it at the same price, at any time."""
    lost, gained, _ = _net_off(before, after, lambda sale: (*_terms(sale), sale.time))
    lost, gained, _ = _net_off(lost, gained, _terms)
    members = _effects(lost, gained)
    lost, gained, repriced = _net_off(lost, gained, lambda sale: sale.pair)
    trades = [_change("lost", sale, sale.price, None) for sale in lost]
    trades += [_change("gained", sale, None, sale.price) for sale in gained]
    trades += [_change("repriced", old, old.price, new.price) for old, new in repriced]
    first = min(filter(None, divergences), key=lambda found: found.time, default=None)
    return Comparison(first, sorted(trades, key=lambda trade: trade.time), members, notes)


def _change(change: str, sale: Sale, *prices: int | None) -> TradeChange:
    before, after = [None if price is None else to_decimal(price) for price in prices]
    return TradeChange(change, format_time(sale.time), *sale.pair, sale.qty, before, after)


def _effects(lost: list[Sale], gained: list[Sale]) -> list[MemberEffect]:
    totals: dict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
    for sign, sales in ((-1, lost), (1, gained)):
        for sale in sales:
            buyer, seller = totals[sale.pair.buy_member], totals[sale.pair.sell_member]
            premium = sign * sale.qty * sale.price * sale.multiplier
            buyer[0] += sign * sale.qty
            buyer[2] -= premium
            seller[1] += sign * sale.qty
            seller[2] += premium
    return [
        MemberEffect(member, bought, sold, to_decimal(premium))
        for member, (bought, sold, premium) in sorted(totals.items())
        if bought or sold or premium
    ]
