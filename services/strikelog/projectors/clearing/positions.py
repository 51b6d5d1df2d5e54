"""Net positions by account, holder and series, as a pure function of outputs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from strikelog.projectors.rows import Key, key_of
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import ExerciseKind, Side
from strikelog_schemas.groups import Deal, Party

# A contrary advice moves nothing before expiry.
_DIRECTION = {ExerciseKind.NOTICE: -1, ExerciseKind.ASSIGNMENT: 1}


class Holding(NamedTuple):
    member: str
    party: Party
    series: str
    qty: int  # positive if long


def closing_positions(outputs: Iterable[o.Output]) -> list[Holding]:
    """Every position that is not flat after one unit's or a whole day's outputs, in key order.

    It is net of opening positions, trades as they finally stand, exercise notices and assignments,
    and is in the series that contract adjustments have led to. Expiring series are included.
    """
    positions = Positions()
    positions.apply(outputs)
    return positions.holdings()


class Positions:
    def __init__(self) -> None:
        self._opening: dict[Key, int] = {}
        self._moved: dict[Key, int] = {}
        self._parties: dict[Key, Party] = {}
        self._exercised: dict[Key, int] = {}
        self._became: dict[str, str] = {}
        self._instructions: dict[tuple[str, str, str], int] = {}

    def apply(self, outputs: Iterable[o.Output]) -> None:
        for e in outputs:
            if isinstance(e, o.Trade):
                self._move(e.buy_member, e.buy_fill.party, e.series, e.qty)
                self._move(e.sell_member, e.sell_fill.party, e.series, -e.qty)
            elif isinstance(e, o.Busted):
                self._deal(e.deal, -e.deal.qty)
            elif isinstance(e, o.Reinstated):
                self._deal(e.deal, e.deal.qty)
            elif isinstance(e, o.GiveUpChanged):
                self._give_up(e)
            elif isinstance(e, o.PositionOpened):
                key = key_of(e.member, e.party, e.series)
                self._opening[key], self._parties[key] = e.qty, e.party
            elif isinstance(e, o.ExerciseRecorded) and e.effective:
                self._exercise(e)
            elif isinstance(e, o.SeriesListed) and e.adjusted_from and e.adjusted_from != e.series:
                self._became[e.adjusted_from] = e.series

    def holdings(self) -> list[Holding]:
        net: dict[Key, int] = {}
        parties: dict[Key, Party] = {}
        # The latest first, so that one step reaches the end of a chain of adjustments.
        latest: dict[str, str] = {}
        for old, new in reversed(self._became.items()):
            latest[old] = latest.get(new, new)
        holders: defaultdict[tuple[str, ...], set[Key]] = defaultdict(set)
        for key, p in self._parties.items():
            now = (*key[:3], latest.get(key[3], key[3]), *key[4:])
            moves = self._opening, self._moved, self._exercised
            net[now] = net.get(now, 0) + sum(each.get(key, 0) for each in moves)
            if self._opening.get(key) or self._moved.get(key):
                holders[now[:4]].add(now)
            # Who entered an order, and whether it opened, say nothing about a position.
            parties[now] = Party(p.clearing, p.capacity, p.account, p.customer, None, None, p.cmta)
        for key in net:  # an instruction need not name the account's only holder
            if not key[4] and len(holders[key[:4]]) == 1 and key not in holders[key[:4]]:
                (holder,) = holders[key[:4]]
                net[holder], net[key] = net[holder] + net[key], 0
        return [Holding(k[1], parties[k], k[3], net[k]) for k in sorted(net) if net[k]]

    def _move(self, member: str, party: Party, series: str, qty: int) -> None:
        key = key_of(member, party, series)
        self._moved[key] = self._moved.get(key, 0) + qty
        self._parties.setdefault(key, party)

    def _deal(self, deal: Deal, qty: int) -> None:
        self._move(deal.buy_member, deal.buy_party, deal.series, qty)
        self._move(deal.sell_member, deal.sell_party, deal.series, -qty)

    def _give_up(self, e: o.GiveUpChanged) -> None:
        deal = e.deal
        if e.side is Side.BUY:
            member, party, qty = deal.buy_member, deal.buy_party, deal.qty
        else:
            member, party, qty = deal.sell_member, deal.sell_party, -deal.qty
        self._move(member, e.old_party, deal.series, -qty)
        self._move(member, party, deal.series, qty)

    def _exercise(self, e: o.ExerciseRecorded) -> None:
        name = e.member, e.id, e.series
        if e.kind is ExerciseKind.CANCEL:
            qty = -self._instructions.pop(name, 0)
        else:
            qty = self._instructions[name] = _DIRECTION.get(e.kind, 0) * e.qty
        key = key_of(e.member, e.party, e.series)
        self._exercised[key] = self._exercised.get(key, 0) + qty
        self._parties.setdefault(key, e.party)
