"""Listings outside Rule 19.6."""

from bisect import bisect_left
from typing import final

from strikelog.projectors.surveillance.alerts import Alert
from strikelog.projectors.surveillance.venue import Listing, Venue, months_after
from strikelog.values.prices import CENT, DOLLAR, format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import ClassKind


def _least_interval(kind: ClassKind, strike: int) -> tuple[int, str]:
    if kind is ClassKind.ETF:
        return DOLLAR if strike <= 200 * DOLLAR else 5 * DOLLAR, "19.6.01"
    if strike <= 25 * DOLLAR:
        return 250 * CENT, "19.6(d)(1)"
    return (5 * DOLLAR, "19.6(d)(2)") if strike <= 200 * DOLLAR else (10 * DOLLAR, "19.6(d)(3)")


def _programme(kind: ClassKind, strike: int, gap: int) -> str:
    """Reference data does not say which classes are in these."""
    if kind is ClassKind.EQUITY and gap >= 250 * CENT and strike <= 75 * DOLLAR:
        return "; allowed only in the $2.50 Strike Price Program (.03)"
    if kind is ClassKind.EQUITY and gap >= DOLLAR and strike <= 50 * DOLLAR:
        return "; allowed only in the $1 Strike Price Program (.02)"
    return ""


@final
class Listings:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._latest = months_after(venue.day, 39)
        self._strikes: dict[str, list[int]] = {}  # by root and expiration, rising
        self._seqs: dict[str, list[int]] = {}  # the inputs that listed them

    def check(self, e: outputs.SeriesListed, listing: Listing) -> None:
        # Index options have Rule 29.11, and adjusted terms are the clearing house's.
        if listing.kind is ClassKind.INDEX or e.adjusted_from is not None:
            return
        if listing.expiration > self._latest:
            self._alert(e, "19.8(a)").detail = f"{listing.expiration} is over 39 months away"
        if not listing.long_term:
            self._check_interval(e, listing)

    def close(self, seq: int, time_ns: int) -> None:
        roots = {listing.root for listing in self._venue.listings.values()}
        for root, listed in self._venue.classes.items():
            if root not in roots:
                alert = self._venue.alerts.add(seq, time_ns, "listing", "19.6(e)")
                alert.underlying, alert.detail = listed.underlying, f"class {root} has no series"
                alert.evidence.append(listed.seq)

    def _check_interval(self, e: outputs.SeriesListed, listing: Listing) -> None:
        key, strike = f"{listing.root} {listing.expiration}", listing.strike
        strikes, seqs = self._strikes.setdefault(key, []), self._seqs.setdefault(key, [])
        place = bisect_left(strikes, strike)
        if place < len(strikes) and strikes[place] == strike:
            return
        for near in range(max(0, place - 1), min(place + 1, len(strikes))):
            higher, gap = max(strike, strikes[near]), abs(strike - strikes[near])
            least, rule = _least_interval(listing.kind, higher)
            if gap < least:
                alert = self._alert(e, rule)
                alert.evidence.append(seqs[near])
                alert.detail = (
                    f"strike {format_price(strike)} is {format_price(gap)} from"
                    f" {format_price(strikes[near])}, and the least interval is"
                    f" {format_price(least)}{_programme(listing.kind, higher, gap)}"
                )
                break
        strikes.insert(place, strike)
        seqs.insert(place, e.seq)

    def _alert(self, e: outputs.SeriesListed, rule: str) -> Alert:
        alert = self._venue.alerts.add(e.seq, e.time, "listing", rule)
        alert.underlying, alert.series = e.underlying, e.series
        return alert
