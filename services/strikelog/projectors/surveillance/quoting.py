"""Market makers' quotes, Rule 22.6(a), (b) and (d), and the registrations behind them."""

from typing import Final, final

from strikelog.projectors.rows import Row
from strikelog.projectors.surveillance.alerts import MOST_EVIDENCE, spell
from strikelog.projectors.surveillance.venue import Listing, Venue
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason

CONTINUOUS_PCT: Final = 90  # of the time that a series is open. The rule gives no figure.


@final
class Duty:
    """One market maker's obligation in one series."""

    def __init__(self) -> None:
        self.registered = False
        self.toggles: list[int] = []  # the times at which `registered` changed
        self.is_open = False
        self.bids = 0
        self.offers = 0
        self.since_ns = 0
        self.due_ns = 0
        self.quoted_ns = 0
        self.seq = 0  # the latest input that changed any of this
        self.gap_seq = 0  # the input that began its longest gap
        self._gap_ns = 0
        self._longest_ns = 0
        self._gap_began = 0

    def advance(self, seq: int, time_ns: int) -> None:
        """Counts the time up to a change."""
        passed = time_ns - self.since_ns
        if passed > 0 and self.registered and self.is_open:
            self.due_ns += passed
            if self.bids and self.offers:
                self.quoted_ns += passed
                self._gap_ns = 0
            else:
                if self._gap_ns == 0:
                    self._gap_began = self.seq
                self._gap_ns += passed
                if self._gap_ns > self._longest_ns:
                    self._longest_ns, self.gap_seq = self._gap_ns, self._gap_began
        self.since_ns, self.seq = time_ns, seq


@final
class Quoting:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._duties: dict[str, dict[str, Duty]] = {}  # by series, then member
        self._open: dict[str, bool] = {}
        self._everywhere: dict[str, outputs.Registered] = {}
        self._by_class: dict[str, dict[str, outputs.Registered]] = {}
        self._listed: dict[str, list[Listing]] = {}
        self._first_seq: dict[str, int] = {}
        self._rows: list[Row] = []

    def duty(self, member: str, series: str) -> Duty | None:
        duties = self._duties.get(series)
        return None if duties is None else duties.get(member)

    def was_registered(self, member: str, series: str, time_ns: int) -> bool:
        duty = self.duty(member, series)
        return duty is not None and len([at for at in duty.toggles if at <= time_ns]) % 2 == 1

    def listed(self, listing: Listing, time_ns: int) -> None:
        self._duties[listing.symbol] = {}
        self._listed.setdefault(listing.root, []).append(listing)
        for e in self._class(listing.root).values():
            self._set(e.member, listing.symbol, e.active, listing.seq, time_ns)

    def register(self, e: outputs.Registered) -> None:
        self._first_seq.setdefault(e.member, e.seq)
        if e.series is not None:
            self._set(e.member, e.series, e.active, e.seq, e.time)
            return
        if e.class_ is None:
            self._everywhere[e.member] = e
        for root in list(self._by_class) if e.class_ is None else [e.class_]:
            self._class(root)[e.member] = e
            for listing in self._listed.get(root, []):
                self._set(e.member, listing.symbol, e.active, e.seq, e.time)

    def state(self, e: outputs.StateChanged, is_open: bool) -> None:
        self._open[e.series] = is_open
        for duty in self._duties.get(e.series, {}).values():
            duty.advance(e.seq, e.time)
            duty.is_open = is_open

    def rejected(self, e: outputs.Rejected) -> None:
        if e.request != "quote" or e.member is None:
            return
        if e.reason is Reason.ONE_SIDED_QUOTE:
            paragraph, detail = "22.6(b)", "a bid without an offer, or an offer without a bid"
        elif e.reason is Reason.SIZE_NOT_POSITIVE:
            paragraph, detail = "22.6(a)", "a bid or offer for less than one contract"
        else:
            return
        alert = self._venue.alerts.add(e.seq, e.time, "quote_entry", paragraph)
        self._venue.blame(alert, e.member)
        alert.underlying, alert.series, alert.schedule = e.underlying, e.series, "25.3(b)"
        alert.detail = f"quote {e.id} was rejected: {detail}"

    def close(self, seq: int, time_ns: int) -> None:
        due: dict[str, int] = {}
        missed: dict[str, list[str]] = {}
        gaps: dict[str, list[int]] = {}
        for series, duties in self._duties.items():
            for member, duty in duties.items():
                duty.advance(seq, time_ns)
                if duty.due_ns == 0 or self._venue.listings[series].long_term:
                    continue
                due[member] = due.get(member, 0) + 1
                if duty.quoted_ns * 100 < duty.due_ns * CONTINUOUS_PCT:
                    missed.setdefault(member, []).append(series)
                    gaps.setdefault(member, []).append(duty.gap_seq)
        for member, count in due.items():
            short = missed.get(member, [])
            evidence = [self._first_seq[member], *gaps.get(member, [])[:MOST_EVIDENCE], seq]
            self._rows.append((
                self._venue.day, self._venue.unit, member, count, count - len(short),
                " ".join(short[:3]), seq, time_ns, spell(evidence),
            ))  # fmt: skip

    def drain(self) -> list[Row]:
        rows, self._rows = self._rows, []
        return rows

    def _class(self, root: str) -> dict[str, outputs.Registered]:
        if root not in self._by_class:
            self._by_class[root] = self._everywhere.copy()
        return self._by_class[root]

    def _set(self, member: str, series: str, active: bool, seq: int, time_ns: int) -> None:
        duties = self._duties.get(series)
        if duties is None:
            return
        duty = duties.get(member)
        if duty is None:
            duty = duties[member] = Duty()
            duty.is_open = self._open.get(series, False)
        if duty.registered != active:
            duty.advance(seq, time_ns)
            duty.registered = active
            duty.toggles.append(time_ns)
