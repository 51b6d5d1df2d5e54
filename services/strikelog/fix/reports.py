"""One unit's outputs as reports to members. None names the other side of a trade, Rule 21.10."""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import NamedTuple

from strikelog.fix import refusals
from strikelog.fix.orders import Ticket, instrument, party_fields, price_text
from strikelog.fix.wire import Fields, Message, format_time
from strikelog.values.strategies import format_legs
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Reason, Side, Tif, TradeKind
from strikelog_schemas.groups import Deal, Fill, Leg, Party


class Origin(NamedTuple):
    """The session that sent an input, and its message: none for the gateway's own cancel."""

    session: str
    message: Message | None


class Report(NamedTuple):
    member: str
    sessions: tuple[str | None, ...]  # besides the drop copies
    type: str
    fields: Fields


class Reporter:
    """Follows the orders of `members`. One that came from elsewhere is reported to `homes`."""

    def __init__(self, unit: int, members: Container[str], homes: Mapping[str, str]) -> None:
        self._unit = unit
        self._members = members
        self._homes = homes
        self.live: dict[int, Ticket] = {}
        self._named: dict[tuple[str, str], list[Ticket]] = {}  # a quote has two sides
        self._traded: dict[int, str | None] = {}  # each filled order's session, for busts
        self._package: dict[int, tuple[Ticket, str, str]] = {}  # the complex orders in it
        self._reports: list[Report] = []
        self._origin: Origin | None = None
        self._position = self._time_ns = 0

    def take(self, e: o.Output, position: int, origin: Origin | None) -> list[Report]:
        self._reports, self._origin, self._position, self._time_ns = [], origin, position, e.time
        if isinstance(e, o.Trade):
            self._trade(e)
        elif isinstance(e, o.ComplexTrade):
            self._package = {}
            for side, fill in ((Side.BUY, e.buy_fill), (Side.SELL, e.sell_fill)):
                self._package_fill(fill.order_id, e.trade_id, e.qty, e.price, _liquidity(e, side))
        elif isinstance(e, o.Busted | o.Adjusted | o.Reinstated | o.GiveUpChanged):
            self._change(e, e.deal)
        elif getattr(e, "member", None) in self._members:
            self._of_member(e)
        elif isinstance(e, o.StrategyListed) and origin is not None:
            self._answer(
                "c", "d", [(322, self._exec_id()), (393, 1), *instrument(e.series), (107, e.series)]
            )
        return self._reports

    def find(self, member: str, client_id: str | None) -> Ticket | None:
        """The live order that a member knows by this id."""
        return next(iter(self._named.get((member, client_id or ""), [])), None)

    def _follow(self, order_id: int, ticket: Ticket) -> None:
        self._forget(order_id)
        self.live[order_id] = ticket
        self._named.setdefault((ticket.member, ticket.client_id), []).append(ticket)

    def _forget(self, order_id: int) -> None:
        ticket = self.live.pop(order_id, None)
        if ticket is not None:
            name = ticket.member, ticket.client_id
            self._named[name].remove(ticket)
            if not self._named[name]:
                del self._named[name]

    def _exec_id(self) -> str:
        return f"{self._unit}-{self._position}-{len(self._reports)}"

    def _asked(self, kinds: str) -> Message | None:
        message = None if self._origin is None else self._origin.message
        return message if message is not None and message.type in kinds.split() else None

    def _answer(self, asked: str, kind: str, fields: Fields) -> None:
        message = self._asked(asked)
        if message is not None and self._origin is not None:
            named: Fields = [(320, message.get(320) or message.get(11))]
            self._reports.append(Report("", (self._origin.session,), kind, named + fields))

    def _session(self, member: str) -> str | None:
        return self._homes.get(member) if self._origin is None else self._origin.session

    def _report(
        self, ticket: Ticket, kind: str, more: Fields, status: str | None = None, cancelled: int = 0
    ) -> None:
        fields = ticket.report(self._exec_id(), self._time_ns, kind, more, status, cancelled)
        asker = self._origin.session if self._origin is not None and 41 in dict(more) else None
        self._reports.append(Report(ticket.member, (ticket.session, asker), "8", fields))
        if ticket.leaves == 0:
            self._forget(ticket.order_id or 0)

    def _of_member(self, e: o.Output) -> None:
        if isinstance(e, o.Accepted | o.ComplexAccepted):
            session = self._session(e.member)
            new = Ticket(
                e.order_id,
                e.id,
                e.member,
                session,
                e.series,
                e.side,
                e.qty,
                e.price,
                e.tif,
                e.party,
            )
            new.handling = e.handling
            if isinstance(e, o.ComplexAccepted):
                new.reversed, sign = e.scale < 0, -1 if e.scale < 0 else 1
                new.legs = [(107, format_legs([Leg(sign * x.ratio, x.series) for x in e.legs]))]
            self._follow(e.order_id, new)
            self._report(new, "0", [])
        elif isinstance(e, o.Quoted):
            self._quote(e)
        elif isinstance(e, o.Rejected):
            self._rejected(e)
        elif isinstance(e, o.MassCancelled) and (asked := self._asked("F")) is not None:
            fields = refusals.notice(asked, "M", self._exec_id(), e.time)
            done: Fields = [(7695, asked.get(7695)), (7696, e.count)]
            self._reports.append(Report(e.member, (self._session(e.member),), "8", fields + done))
        elif isinstance(e, o.RiskChanged):
            text = f"{e.class_ or 'Firm-wide'} {refusals.explained(e.reason)}"
            news: Fields = [(148, e.reason), (33, 1), (58, text)]
            sessions = (
                self._session(e.member)
                if e.reason is Reason.RISK_RESET
                else self._homes.get(e.member),
            )
            self._reports.append(Report(e.member, sessions, "B", news))
        elif (ticket := self.live.get(getattr(e, "order_id", 0))) is not None:
            self._of_order(e, ticket)

    def _quote(self, e: o.Quoted) -> None:
        session = self._session(e.member)
        bid, ask = (
            (e.bid_order_id, Side.BUY, e.bid_qty, e.bid),
            (e.ask_order_id, Side.SELL, e.ask_qty, e.ask),
        )
        for order_id, side, qty, price in (bid, ask):
            if order_id is not None:
                ticket = Ticket(
                    order_id, e.id, e.member, session, e.series, side, qty, price, Tif.DAY, e.party
                )
                self._follow(order_id, ticket)
        self._reports.append(Report(e.member, (session,), "b", [(117, e.id), (297, 0)]))

    def _rejected(self, e: o.Rejected) -> None:
        origin, text = self._origin, refusals.explained(e.reason)
        if origin is not None and origin.message is not None and e.request != "risk_reset":
            standing = self.find(e.member or "", origin.message.get(41))
            kind, fields = refusals.refusal(origin.message, text, self._exec_id(), e.time, standing)
            self._reports.append(Report(e.member or "", (origin.session,), kind, fields))
        elif origin is not None and origin.message is not None:
            self._reports.append(
                Report("", (origin.session,), "B", [(148, e.reason), (33, 1), (58, text)])
            )
        elif origin is None and e.side is not None:
            ticket = Ticket(
                e.order_id,
                e.id or "",
                e.member or "",
                None,
                e.series or "",
                e.side,
                0,
                e.price,
                e.tif or Tif.DAY,
                e.party or Party(),
            )
            self._report(ticket, "8", [(58, text)], "8", e.qty or 0)

    def _names(self, ticket: Ticket) -> Fields:
        """A cancel or a replace is answered under its own id."""
        asked = self._asked("F G")
        if asked is None or asked.get(41) != ticket.client_id:
            return []
        return [(11, asked.get(11) or ticket.client_id), (41, ticket.client_id)]

    def _of_order(self, e: o.Output, ticket: Ticket) -> None:
        if isinstance(e, o.Cancelled):
            ticket.leaves = e.leaves
            why: Fields = [(58, refusals.explained(e.reason))]
            names = self._names(ticket) if e.reason in (Reason.REQUESTED, Reason.REPLACED) else []
            if e.leaves:
                self._report(ticket, "D", [(378, 5), *why, *names])
            else:
                self._report(ticket, "4", why + names, "4", e.qty)
        elif isinstance(e, o.Replaced):
            self._forget(e.order_id)
            ticket.client_id, ticket.leaves, ticket.price = e.id, e.leaves, e.price
            ticket.shown_at = ticket.shown_at if e.keeps_priority else None
            self._follow(e.order_id, ticket)
            self._report(ticket, "5", [(41, e.old_id)], "5")
        elif isinstance(e, o.Booked):
            if (e.price, e.display_price) != (ticket.shown_at or (ticket.price, ticket.price)):
                ticket.shown_at = e.price, e.display_price
                prices: Fields = [
                    (9690, ticket.as_written(e.price)),
                    (9691, ticket.as_written(e.display_price)),
                ]
                self._report(ticket, "D", [(378, 6), *prices, (58, refusals.explained(e.reason))])
        elif isinstance(e, o.Unbooked) and e.reason is Reason.QUOTE_REPLACED:
            self._forget(e.order_id)
        elif isinstance(e, o.Released):
            self._report(ticket, "D", [(378, 4), (58, refusals.explained(e.reason))])
        elif isinstance(e, o.CancelPending):
            self._report(
                ticket, "6", self._names(ticket) if e.reason is Reason.REQUESTED else [], "6"
            )
        elif isinstance(e, o.RouteReturned) and e.filled:
            self._fill(ticket, e.filled, e.price or 0, [(30, e.venue), (9730, "X"), (442, 1)])
        elif isinstance(e, o.Legged):
            self._package = {}
            self._package_fill(e.order_id, e.package, e.qty, e.price, "R")

    def _fill(self, ticket: Ticket, qty: int, price: int, more: Fields) -> None:
        ticket.leaves -= qty
        ticket.filled += qty
        ticket.premium += qty * price
        self._traded[ticket.order_id or 0] = ticket.session
        self._report(ticket, ticket.status(), [(32, qty), (31, ticket.as_written(price)), *more])

    def _package_fill(
        self, order_id: int, package: int, qty: int, price: int, liquidity: str
    ) -> None:
        ticket = self.live.get(order_id)
        if ticket is not None:
            exec_id = f"{self._fill_id(package, ticket.side)}P"
            self._package[order_id] = ticket, exec_id, liquidity
            self._fill(
                ticket, qty, price, [(17, exec_id), (442, 3), (527, exec_id), (9730, liquidity)]
            )

    def _fill_id(self, trade_id: int, side: Side) -> str:
        return f"{self._unit}-T{trade_id}{'B' if side is Side.BUY else 'S'}"

    def _trade(self, e: o.Trade) -> None:
        for side, fill in ((Side.BUY, e.buy_fill), (Side.SELL, e.sell_fill)):
            exec_id = self._fill_id(e.trade_id, side)
            if e.package is not None and fill.order_id in self._package:
                self._leg(e, side, fill, exec_id)
            elif fill.order_id in self.live:
                more: Fields = [(17, exec_id), (442, 1), (9730, _liquidity(e, side))]
                self._fill(self.live[fill.order_id], e.qty, e.price, more)

    def _leg(self, e: o.Trade, side: Side, fill: Fill, exec_id: str) -> None:
        """Its sizes and average are the complex order's, but for the leg's own fill."""
        whole, package_id, liquidity = self._package[fill.order_id]
        leg = replace(whole, series=e.series, legs=[])
        more: Fields = [(17, exec_id), (54, 1 if side is Side.BUY else 2), (44, None), (32, e.qty)]
        more += [(31, price_text(e.price)), (442, 2), (527, package_id), (9730, liquidity)]
        self._report(leg, whole.status(), more)

    def _change(self, e: o.Output, deal: Deal) -> None:
        bought = Side.BUY, deal.buy, deal.buy_member, deal.buy_order_id, deal.buy_party
        sold = Side.SELL, deal.sell, deal.sell_member, deal.sell_order_id, deal.sell_party
        for side, client_id, member, order_id, party in (bought, sold):
            if member in self._members and not (
                isinstance(e, o.GiveUpChanged) and e.side is not side
            ):
                busted = isinstance(e, o.Busted)
                fields: Fields = [
                    (20, 1 if busted else 2), (17, self._exec_id()),
                    (19, self._fill_id(deal.trade_id, side)), (37, order_id), (11, client_id),
                    (76, member), *instrument(deal.series), (54, 1 if side is Side.BUY else 2),
                    *party_fields(party), (32, deal.qty),
                    (31, price_text(e.old_price if isinstance(e, o.Adjusted) else deal.price)),
                    (9620, price_text(0 if busted else deal.price)),
                    (6655, 0 if busted else deal.qty),
                    (42, format_time(deal.traded_at)), (60, format_time(e.time)), (58, e.TYPE),
                ]  # fmt: skip
                session = self._traded.get(order_id) or self._homes.get(member)
                self._reports.append(Report(member, (session,), "UCC", fields))


def _liquidity(e: o.Trade | o.ComplexTrade, side: Side) -> str:
    return (
        "C"
        if e.remover is None or e.kind is TradeKind.AUCTION
        else "R"
        if e.remover is side
        else "A"
    )
