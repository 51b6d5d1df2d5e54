"""Positions on each side of the market: limits (Rule 18.7) and what is reportable (18.10)."""

from typing import Final, final

from strikelog.projectors.rows import Key, Row, key_of
from strikelog.projectors.surveillance.alerts import Alert, note, spell
from strikelog.projectors.surveillance.venue import Listing, Venue
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity, ClassKind
from strikelog_schemas.groups import Party

REPORTABLE: Final = 200
_ALL_DAY: Final = 1  # an `as_of` before every trade
_BULLISH: Final = "long calls and short puts"
_BEARISH: Final = "short calls and long puts"


@final
class _Side:
    def __init__(self, name: str) -> None:
        self.name = name
        self.qty = 0
        self.seq = 0
        self.time_ns = 0
        self.evidence: list[int] = []
        self.stored = False
        self.alert: Alert | None = None
        # The size after each input that left it over the limit, which a bust can still lower.
        self.over_seqs: list[int] = []
        self.over_times: list[int] = []
        self.over_qtys: list[int] = []
        self.earlier_peak = 0  # of all but the last of those


@final
class _Holding:
    """One holder's contracts on one underlying."""

    def __init__(self, holder: str, underlying: str, own: bool, party: Party) -> None:
        self.holder = holder
        self.underlying = underlying
        self.own = own
        self.party = party
        self.member = ""
        self.members: dict[str, bool] = {}  # true if it must report hedges, Rule 18.10(b)
        self.nets: dict[str, int] = {}
        self.bullish = _Side(_BULLISH)
        self.bearish = _Side(_BEARISH)


@final
class Positions:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._holdings: dict[str, dict[str, _Holding]] = {}  # by underlying, then holder
        self.limits: dict[str, int] = {}
        self._unsaved: dict[_Side, _Holding] = {}
        self._openings: dict[Key, outputs.PositionOpened] = {}

    def class_listed(self, e: outputs.ClassListed) -> None:
        """Roots on one underlying count together, against the lowest of their limits."""
        roots = [c for c in self._venue.classes.values() if c.underlying == e.underlying]
        limit = min([c.position_limit or 0 for c in roots if c.position_limit], default=0)
        if limit == self.limits.get(e.underlying, 0):
            return
        self.limits[e.underlying] = limit
        for holding in self._holdings.get(e.underlying, {}).values():
            for side in (holding.bullish, holding.bearish):
                if 0 < limit < side.qty:
                    note(side.evidence, e.seq)
                    self._over(holding, side, limit, e.seq, e.time)

    def opened(self, e: outputs.PositionOpened, listing: Listing) -> None:
        """A holder's opening position that is sent again corrects the earlier one."""
        party, venue = e.party, self._venue
        key = key_of(e.member, party, e.series)
        old, self._openings[key] = self._openings.get(key), e
        if old is None:
            self.move(e, e.member, party, listing, e.qty, 0)
        elif venue.holder(e.member, old.party) == venue.holder(e.member, party):
            self.move(e, e.member, party, listing, e.qty - old.qty, _ALL_DAY)
        else:
            self.move(e, e.member, old.party, listing, -old.qty, _ALL_DAY)
            self.move(e, e.member, party, listing, e.qty, _ALL_DAY)

    def move(
        self, e: outputs.Output, member: str, party: Party, listing: Listing, qty: int, as_of: int
    ) -> None:
        """`as_of` is before `e` if the move corrects a trade of that time."""
        while listing.became is not None:
            listing = listing.became
        holding = self._holding(member, party, listing, self._venue.holder(member, party))
        self._add(e, holding, listing, qty, as_of)

    def adjusted(self, e: outputs.SeriesListed, old: Listing, new: Listing) -> None:
        """A contract that now delivers another underlying, or is of the other type, moves over."""
        if old.underlying == new.underlying and old.is_call == new.is_call:
            return
        for holding in list(self._holdings.get(old.underlying, {}).values()):
            qty = holding.nets.get(old.lineage, 0)
            if qty:
                self._add(e, holding, old, -qty, 0)
                heir = self._holding(holding.member, holding.party, new, holding.holder)
                heir.members.update(holding.members)
                self._add(e, heir, new, qty, 0)

    def _add(
        self, e: outputs.Output, holding: _Holding, listing: Listing, qty: int, as_of: int
    ) -> None:
        old = holding.nets.get(listing.lineage, 0)
        new = holding.nets[listing.lineage] = old + qty
        longs, shorts = max(new, 0) - max(old, 0), max(-new, 0) - max(-old, 0)
        self._change(e, holding, holding.bullish, longs if listing.is_call else shorts, as_of)
        self._change(e, holding, holding.bearish, shorts if listing.is_call else longs, as_of)

    def drain(self) -> list[Row]:
        day, unit = self._venue.day, self._venue.unit
        rows: list[Row] = []
        for side, holding in self._unsaved.items():
            for member, hedges in holding.members.items():
                rows.append((
                    day, unit, holding.underlying, holding.holder, side.name, member, side.qty,
                    int(hedges), side.seq, side.time_ns, spell(side.evidence),
                ))  # fmt: skip
        self._unsaved = {}
        return rows

    def _holding(self, member: str, party: Party, listing: Listing, holder: str) -> _Holding:
        holdings = self._holdings.get(listing.underlying)
        if holdings is None:
            holdings = self._holdings[listing.underlying] = {}
        holding = holdings.get(holder)
        if holding is None:
            own = self._venue.is_own(member, party)
            holding = holdings[holder] = _Holding(holder, listing.underlying, own, party)
        holding.member, holding.party = member, party
        if member not in holding.members:
            maker = party.capacity is Capacity.MARKET_MAKER
            holding.members[member] = not maker and listing.kind is not ClassKind.INDEX
            for side in (holding.bullish, holding.bearish):
                if side.stored:
                    self._unsaved[side] = holding
        return holding

    def _change(
        self, e: outputs.Output, holding: _Holding, side: _Side, change: int, as_of: int
    ) -> None:
        if change == 0:
            return
        side.qty += change
        side.seq, side.time_ns = e.seq, e.time
        note(side.evidence, e.seq)
        if side.stored or side.qty >= REPORTABLE:
            side.stored = True
            self._unsaved[side] = holding
        limit = self.limits.get(holding.underlying, 0)
        if side.alert is not None and as_of:
            for index, time_ns in enumerate(side.over_times):
                if time_ns >= as_of:
                    side.over_qtys[index] += change
            side.earlier_peak = max(side.over_qtys[:-1], default=0)
            self._restate(side.alert, side, True)
        # An input is judged by where it ends: a spread's legs can offset each other.
        same_input = side.alert is not None and side.over_seqs[-1] == e.seq
        if same_input or (change > 0 and 0 < limit < side.qty):
            self._over(holding, side, limit, e.seq, e.time)

    def _over(self, holding: _Holding, side: _Side, limit: int, seq: int, time_ns: int) -> None:
        alert = side.alert
        if alert is None:
            alert = side.alert = self._venue.alerts.add(seq, time_ns, "position_limit", "18.7(a)")
            self._venue.blame(alert, holding.member)
            alert.holder, alert.underlying = holding.holder, holding.underlying
            alert.schedule = "25.3(a)(2)" if holding.own else "25.3(a)(1)"
            alert.allowed = limit
        if side.over_seqs and side.over_seqs[-1] == seq:
            side.over_qtys[-1] = side.qty
        else:
            if side.over_qtys:
                side.earlier_peak = max(side.earlier_peak, side.over_qtys[-1])
            side.over_seqs.append(seq)
            side.over_times.append(time_ns)
            side.over_qtys.append(side.qty)
        self._restate(alert, side, False)

    def _restate(self, alert: Alert, side: _Side, corrected: bool) -> None:
        peak, limit = max(side.earlier_peak, side.over_qtys[-1]), alert.allowed or 0
        if peak == alert.qty and not corrected:
            return
        alert.qty, alert.status = peak, "open" if peak > limit else "withdrawn"
        alert.detail = f"up to {peak} contracts in {side.name}, against a limit of {limit}"
        alert.evidence = [alert.seq, *side.evidence]
        self._venue.alerts.changed(alert)
