"""The no-bid test of Rule 20.6(b)(2), made as a trade happens, without the parties' orders."""

from typing import Final

from strikelog.matcher.book import Ladder, Member, chain
from strikelog.matcher.series import Series
from strikelog.values.times import SECOND

_QUIET_NS: Final = 5 * SECOND
_FEW: Final = 32


def holds(series: Series, time_ns: int, buyer: Member, seller: Member) -> bool:
    since_ns = time_ns - _QUIET_NS
    if series.bids.away or series.away_bid_ended_ns > since_ns:
        return False
    if (
        _has_others(series.bids, buyer, seller)
        or series.bids.departures.latest_ns(buyer.name, seller.name) > since_ns
    ):
        return False
    for other in series.chain:
        nearer = other.strike < series.strike if series.is_call else other.strike > series.strike
        if (
            nearer
            and _is_quoted(other.asks, buyer, seller)
            and not _is_quoted(other.bids, buyer, seller)
        ):
            return True
    return False


def _is_quoted(ladder: Ladder, buyer: Member, seller: Member) -> bool:
    return ladder.away != 0 or _has_others(ladder, buyer, seller)


def _has_others(ladder: Ladder, buyer: Member, seller: Member) -> bool:
    """Looks at the first few orders. A book that the parties alone fill is counted from then on."""
    if ladder.owners is None:
        looked, at = 0, len(ladder.levels) - 1
        while at >= 0:
            order = ladder.levels[at].first
            while order is not None:
                third_party = order.member is not buyer and order.member is not seller
                if third_party and not order.dark and looked < _FEW:
                    return True
                looked += 1
                order = order.behind
            at -= 1
        if looked <= _FEW:
            return False
        owners: dict[str, int] = {}
        ladder.owners = owners
        for level in ladder.levels:
            for each in chain(level.first):
                if not each.dark:  # an undisplayed bid is not a quote
                    owners[each.member.name] = owners.get(each.member.name, 0) + 1
    return any(name != buyer.name and name != seller.name for name in ladder.owners)
