"""Hands each output to the watches that need it, and gathers their rows."""

from strikelog.projectors.rows import Row
from strikelog.projectors.surveillance import crosses, obvious_errors
from strikelog.projectors.surveillance.exercises import Exercises
from strikelog.projectors.surveillance.listings import Listings
from strikelog.projectors.surveillance.orders import NEVER, Live, Orders
from strikelog.projectors.surveillance.positions import Positions
from strikelog.projectors.surveillance.quoting import Quoting
from strikelog.projectors.surveillance.trade_throughs import TradeThroughs
from strikelog.projectors.surveillance.venue import Listing, Venue
from strikelog.projectors.surveillance.volumes import Volumes
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason, SeriesState, Side
from strikelog_schemas.groups import Deal, Party, Rulebook
from strikelog_schemas.outputs import Output


class SurveillanceFold:
    def __init__(self, day: str, unit: int) -> None:
        self._venue = venue = Venue(day, unit)
        self._quoting = Quoting(venue)
        self._orders = Orders(self._quoting)
        self._throughs = TradeThroughs(venue)
        self._positions = Positions(venue)
        self._exercises = Exercises(venue, self._positions)
        self._listings = Listings(venue)
        self._volumes = Volumes(venue)
        self._open_ns = NEVER
        self._close_ns = NEVER  # also once the close has passed
        self._closed = False
        self._next_day = ""
        self._days: list[Row] = []
        self._changes: list[Row] = []

    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        orders = self._orders
        for e in batch:
            if e.time >= self._close_ns:
                self._close(e.seq)
            if isinstance(e, outputs.Booked):
                orders.booked(e)
            elif isinstance(e, outputs.Accepted):
                orders.accepted(e)
            elif isinstance(e, outputs.Cancelled):
                if e.leaves == 0:
                    orders.end(e.order_id, e.seq, e.time)
            elif isinstance(e, outputs.Unbooked):
                if e.reason is Reason.QUOTE_REPLACED:
                    orders.end(e.order_id, e.seq, e.time)
                else:
                    orders.unbooked(e)
            elif isinstance(e, outputs.Quoted):
                orders.quoted(e)
            elif isinstance(e, outputs.Trade):
                self._trade(e)
            elif isinstance(e, outputs.AwayQuoted):
                self._throughs.quoted(e)
            elif not (self._order_step(e) or self._post_trade(e, position)):
                self._reference(e)
            position += 1
        days, changes, self._days, self._changes = self._days, self._changes, [], []
        return [
            self._venue.alerts.drain(),
            days[-1:],
            changes,
            self._quoting.drain(),
            self._volumes.drain_members(),
            self._volumes.drain_series(),
            self._positions.drain(),
            self._exercises.drain(),
        ]

    def _trade(self, e: outputs.Trade) -> None:
        venue, bought, sold = self._venue, e.buy_fill, e.sell_fill
        buy, sell = self._orders.live.get(bought.order_id), self._orders.live.get(sold.order_id)
        known: list[Live] = [order for order in (buy, sell) if order is not None]
        holder = venue.holder(e.buy_member, bought.party)
        if holder == venue.holder(e.sell_member, sold.party):
            crosses.self_trade(venue, e, holder, known)
        elif len(known) == 2 and venue.firm(e.buy_member) == venue.firm(e.sell_member):
            crosses.check_exposure(venue, e, known[0], known[1])
        self._throughs.check(e, known)
        obvious_errors.check_price(venue, e, known)
        listing = venue.listings.get(e.series)
        if listing is not None:
            self._volumes.traded(listing, e.qty)
            self._fill(e, e.buy_member, bought.party, listing, e.qty, 1, 0)
            self._fill(e, e.sell_member, sold.party, listing, e.qty, -1, 0)
        if bought.leaves == 0:
            self._orders.end(bought.order_id, e.seq, e.time)
        if sold.leaves == 0:
            self._orders.end(sold.order_id, e.seq, e.time)

    def _fill(
        self,
        e: Output,
        member: str,
        party: Party,
        listing: Listing,
        qty: int,
        sign: int,
        as_of: int,
    ) -> None:
        """One side of a trade. `qty` is negative, and `as_of` its time, to take it back."""
        self._positions.move(e, member, party, listing, sign * qty, as_of)
        if self._venue.is_own(member, party):
            registered = self._quoting.was_registered(member, listing.symbol, as_of or e.time)
            self._volumes.executed(e, member, qty, registered)

    def _order_step(self, e: Output) -> bool:
        orders = self._orders
        if isinstance(e, outputs.Resized):
            pass
        elif isinstance(e, outputs.Replaced):
            order = orders.live.get(e.order_id)
            if order is not None:
                orders.replaced(e, self._venue.is_own(e.member, order.party))
        elif isinstance(e, outputs.ComplexAccepted):
            orders.complex_accepted(e)
        elif isinstance(e, (outputs.Held, outputs.Routed)):
            orders.hidden(e.order_id)
        elif isinstance(e, outputs.RouteReturned):
            self._returned(e)
        elif isinstance(e, outputs.Rejected):
            self._quoting.rejected(e)
        else:
            return False
        return True

    def _returned(self, e: outputs.RouteReturned) -> None:
        """Rule 18.7(a) counts a transaction on any exchange."""
        order, listing = self._orders.live.get(e.order_id), self._venue.listings.get(e.series)
        if e.filled and order is not None and listing is not None:
            qty = e.filled if e.side is Side.BUY else -e.filled
            self._positions.move(e, e.member, order.party, listing, qty, 0)
        if e.leaves == 0:
            self._orders.end(e.order_id, e.seq, e.time)

    def _post_trade(self, e: Output, position: int) -> bool:
        listings = self._venue.listings
        if isinstance(e, outputs.Busted):
            self._correct(e, position, e.deal, "busted", -e.deal.qty)
        elif isinstance(e, outputs.Reinstated):
            self._correct(e, position, e.deal, "reinstated", e.deal.qty)
        elif isinstance(e, outputs.Adjusted):
            self._correct(e, position, e.deal, "adjusted", 0)
        elif isinstance(e, outputs.GiveUpChanged):
            self._give_up(e)
        elif isinstance(e, outputs.PositionOpened):
            if e.series in listings:
                self._positions.opened(e, listings[e.series])
        elif isinstance(e, outputs.ExerciseRecorded):
            if e.series in listings:
                self._exercises.recorded(e, listings[e.series])
        else:
            return False
        return True

    def _correct(self, e: Output, position: int, deal: Deal, change: str, qty: int) -> None:
        venue = self._venue
        self._changes.append(
            (venue.day, venue.unit, position, e.seq, deal.trade_id, change, deal.price)
        )
        listing = venue.listings.get(deal.series)
        if qty and listing is not None:
            self._volumes.traded(listing, qty)
            self._fill(e, deal.buy_member, deal.buy_party, listing, qty, 1, deal.traded_at)
            self._fill(e, deal.sell_member, deal.sell_party, listing, qty, -1, deal.traded_at)

    def _give_up(self, e: outputs.GiveUpChanged) -> None:
        deal, venue = e.deal, self._venue
        member, party, sign = deal.buy_member, deal.buy_party, 1
        if e.side is Side.SELL:
            member, party, sign = deal.sell_member, deal.sell_party, -1
        listing = venue.listings.get(deal.series)
        if listing is not None and venue.holder(member, party) != venue.holder(member, e.old_party):
            self._fill(e, member, e.old_party, listing, -deal.qty, sign, deal.traded_at)
            self._fill(e, member, party, listing, deal.qty, sign, deal.traded_at)

    def _reference(self, e: Output) -> None:
        venue = self._venue
        if isinstance(e, outputs.StateChanged):
            listing = venue.listings.get(e.series)
            if listing is not None:
                self._quoting.state(e, e.state is SeriesState.OPEN)
                if e.state is SeriesState.DELISTED:
                    listing.delisted = True
                    self._volumes.traded(listing, 0)
        elif isinstance(e, outputs.SeriesListed):
            listing = venue.add_series(e)
            if listing is not None:
                self._quoting.listed(listing, e.time)
                self._listings.check(e, listing)
                self._volumes.listed(e, listing, e.time > self._open_ns)
                if e.adjusted_from is not None and e.adjusted_from in venue.listings:
                    self._positions.adjusted(e, venue.listings[e.adjusted_from], listing)
        elif isinstance(e, outputs.ClassListed):
            venue.classes[e.class_] = e
            self._positions.class_listed(e)
        elif isinstance(e, outputs.MemberUpdated):
            venue.members[e.member] = e
        elif isinstance(e, outputs.Registered):
            self._quoting.register(e)
            if e.active:
                self._volumes.registered(e.member)
        elif isinstance(e, outputs.VenueUpdated):
            self._throughs.venue_updated(e)
        elif isinstance(e, (outputs.DayStarted, outputs.SettingsChanged)):
            self._hours(e.settings)

    def _hours(self, settings: Rulebook) -> None:
        if not self._closed:
            self._open_ns, self._next_day = settings.open_time, settings.next_date
            self._close_ns = NEVER if settings.holiday else settings.close_time
            self._days.append((self._venue.day, self._venue.unit, self._next_day, None, None))

    def _close(self, seq: int) -> None:
        time_ns, self._close_ns, self._closed = self._close_ns, NEVER, True
        self._days.append((self._venue.day, self._venue.unit, self._next_day, seq, time_ns))
        self._quoting.close(seq, time_ns)
        self._listings.close(seq, time_ns)
