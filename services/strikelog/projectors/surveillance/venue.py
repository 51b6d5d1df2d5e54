"""What every watch needs to know: who the members are, and what is listed."""

from typing import final

from strikelog.projectors.surveillance.alerts import Alert, Alerts
from strikelog.values.osi import Contract, parse_symbol
from strikelog_schemas import outputs
from strikelog_schemas.enums import Capacity, ClassKind
from strikelog_schemas.groups import Party


def months_after(day: str, months: int) -> str:
    """For comparing with dates, as text: the day of the month may be one that does not exist."""
    year, month = divmod(int(day[:4]) * 12 + int(day[5:7]) - 1 + months, 12)
    return f"{year}-{str(month + 1).zfill(2)}{day[7:]}"


def is_public(party: Party) -> bool:
    return party.capacity is Capacity.CUSTOMER or party.capacity is Capacity.PROFESSIONAL


@final
class Listing:
    def __init__(self, e: outputs.SeriesListed, contract: Contract, kind: ClassKind) -> None:
        self.symbol = e.series
        self.seq = e.seq
        self.underlying = e.underlying
        self.root = contract.root
        self.expiration = contract.expiration
        self.strike = contract.strike
        self.is_call = contract.put_call == "C"
        self.kind = kind
        self.lineage = e.series  # its symbol before any of today's contract adjustments
        self.became: Listing | None = None
        self.long_term = False
        self.delisted = False
        self.volume = 0


@final
class Venue:
    def __init__(self, day: str, unit: int) -> None:
        self.day = day
        self.unit = unit
        self.alerts = Alerts(day, unit)
        self.members: dict[str, outputs.MemberUpdated] = {}
        self.classes: dict[str, outputs.ClassListed] = {}
        self.listings: dict[str, Listing] = {}
        self._long_term_from = months_after(day, 9)  # Rule 19.8(a)

    def add_series(self, e: outputs.SeriesListed) -> Listing | None:
        """The listing, unless the output only updates one."""
        contract = parse_symbol(e.series)
        if contract is None or e.series in self.listings:
            return None
        listed = self.classes.get(contract.root)
        listing = Listing(e, contract, ClassKind.EQUITY if listed is None else listed.kind)
        listing.long_term = contract.expiration >= self._long_term_from
        if e.adjusted_from is not None and e.adjusted_from in self.listings:
            old = self.listings[e.adjusted_from]
            listing.lineage, old.became = old.lineage, listing
        self.listings[e.series] = listing
        return listing

    def firm(self, member: str) -> str:
        known = self.members.get(member)
        return member if known is None else known.firm

    def is_own(self, member: str, party: Party) -> bool:
        """Whether the member acts as principal."""
        if party.capacity is not Capacity.BROKER_DEALER:
            return not is_public(party)
        known = self.members.get(member)
        return (
            known is not None
            and known.party.capacity is Capacity.BROKER_DEALER
            and known.party.account == party.account
            and known.party.customer == party.customer
        )

    def holder(self, member: str, party: Party) -> str:
        """The beneficial owner, as far as orders tell."""
        if self.is_own(member, party):
            return "firm " + self.firm(member)
        if party.customer:
            return "customer " + party.customer
        return f"account {party.account or '(none)'} at {self.firm(member)}"

    def blame(self, alert: Alert, member: str) -> None:
        alert.member, alert.firm = member, self.firm(member)

    def trade_alert(self, e: outputs.Trade, kind: str, rule: str, buyer: bool) -> Alert:
        alert = self.alerts.add(e.seq, e.time, kind, rule)
        self.blame(alert, e.buy_member if buyer else e.sell_member)
        alert.contra = e.sell_member if buyer else e.buy_member
        alert.underlying, alert.series = e.underlying, e.series
        alert.trade_id, alert.qty = e.trade_id, e.qty
        return alert
