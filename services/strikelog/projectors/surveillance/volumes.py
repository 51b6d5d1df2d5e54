"""The day's contracts by series (Rule 21.14) and by member (Rule 22.6(e))."""

from typing import final

from strikelog.projectors.rows import Row
from strikelog.projectors.surveillance.alerts import note, spell
from strikelog.projectors.surveillance.venue import Listing, Venue
from strikelog_schemas import outputs
from strikelog_schemas.enums import ClassKind


@final
class _Tally:
    def __init__(self) -> None:
        self.is_maker = False
        self.qty = 0
        self.outside = 0
        self.seq = 0
        self.time_ns = 0
        self.evidence: list[int] = []


@final
class Volumes:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._tallies: dict[str, _Tally] = {}
        self._listed: dict[str, Row] = {}
        self._unsaved_series: dict[str, Listing] = {}
        self._unsaved_members: dict[str, _Tally] = {}

    def listed(self, e: outputs.SeriesListed, listing: Listing, after_open: bool) -> None:
        expiring = listing.expiration[:7] == self._venue.day[:7]
        too_late = expiring and listing.kind is ClassKind.EQUITY and e.adjusted_from is None
        self._listed[e.series] = (e.seq, e.time, int(too_late), int(after_open))
        self.traded(listing, 0)

    def traded(self, listing: Listing, qty: int) -> None:
        listing.volume += qty
        self._unsaved_series[listing.symbol] = listing

    def registered(self, member: str) -> None:
        self._tally(member).is_maker = True

    def executed(self, e: outputs.Output, member: str, qty: int, registered: bool) -> None:
        # Every member is counted, as it may be a market maker in another unit or on another day.
        tally = self._tally(member)
        tally.qty += qty
        if not registered:
            tally.outside += qty
            tally.seq, tally.time_ns = e.seq, e.time
            note(tally.evidence, e.seq)

    def drain_series(self) -> list[Row]:
        rows: list[Row] = []
        for symbol, listing in self._unsaved_series.items():
            terms: Row = (symbol, listing.underlying, listing.volume, int(listing.delisted))
            rows.append((self._venue.day, self._venue.unit, *terms, *self._listed[symbol]))
        self._unsaved_series = {}
        return rows

    def drain_members(self) -> list[Row]:
        rows: list[Row] = []
        for member, t in self._unsaved_members.items():
            rows.append((
                self._venue.day, self._venue.unit, member, int(t.is_maker), t.qty, t.outside,
                t.seq, t.time_ns, spell(t.evidence),
            ))  # fmt: skip
        self._unsaved_members = {}
        return rows

    def _tally(self, member: str) -> _Tally:
        tally = self._tallies.get(member)
        if tally is None:
            tally = self._tallies[member] = _Tally()
        self._unsaved_members[member] = tally
        return tally
