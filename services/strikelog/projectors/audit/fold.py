"""Outputs to rows of the audit tables. Only a halt's row depends on an earlier output."""

import re
from typing import Final

from strikelog.projectors.audit.halts import HaltRows
from strikelog.projectors.audit.instructions import describe, describe_complex
from strikelog.projectors.audit.trades import REQUESTS, TradeRows
from strikelog.projectors.rows import Clock, Contracts, Row, word
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Reason, Side, Tif, TradeKind
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.outputs import Output

_NOBODY: Final = Party()
_TIFS: Final = {tif: str(tif).upper() for tif in Tif}
_REASONS: Final = {reason: str(reason) for reason in Reason}
# The inputs, other than orders and quotes, whose rejection belongs to an order's life.
_REQUESTS: Final = ("cancel", "replace", "mass_cancel", "route_report")
_LEG: Final = re.compile(r"(?:^|,)([+-])([0-9]{1,19}):([^,]*)")
_LARGEST: Final = 2**63 - 1


def _side(side: Side) -> str:
    return "buy" if side is Side.BUY else "sell"


def _instructions(tif: Tif | None, handling: Handling | None) -> str:
    lasts = "" if tif is None else _TIFS[tif]
    return lasts if handling is None else f"{lasts} {describe(handling)}".strip()


class AuditFold:
    def __init__(self, day: str, unit: int, halts: HaltRows) -> None:
        self._day = day
        self._unit = unit
        self._clock = Clock()
        self._contracts = Contracts()
        self._halts = halts
        self._trades = TradeRows(day, unit, self._clock, self._contracts)
        self._position = 0
        self._orders: list[Row] = []
        self._quotes: list[Row] = []
        self._steps: list[Row] = []
        self._legs: list[Row] = []
        self._auctions: list[Row] = []

    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        reasons: list[Row] = []
        if position == 0:
            for reason, meaning in MEANINGS.items():
                reasons.append((self._day, self._unit, str(reason), meaning.rule, meaning.sentence))
        self._position = position
        for e in batch:
            self._record(e)
            self._position += 1
        rows = [self._orders, self._quotes, self._steps, reasons, self._legs, self._auctions]
        self._orders, self._quotes, self._steps = [], [], []
        self._legs, self._auctions = [], []
        if batch:
            self._halts.reach(batch[-1].time)
        return rows + self._trades.drain() + self._halts.drain()

    def _record(self, e: Output) -> None:
        if isinstance(e, outputs.Booked):
            self._booked(e)
        elif isinstance(e, outputs.Accepted):
            self._order(e, None)
        elif isinstance(e, outputs.Cancelled):
            self._step(
                e, "cancelled", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, leaves=e.leaves, reason=e.reason,
            )  # fmt: skip
        elif isinstance(e, outputs.Unbooked):
            self._step(e, "unbooked", e.order_id, e.id, e.member, e.series, e.side, reason=e.reason)
        elif isinstance(e, outputs.Quoted):
            self._quote(e, e.bid_order_id, e.bid, e.bid_qty, e.ask_order_id, e.ask, e.ask_qty, None)
        elif isinstance(e, outputs.Trade):
            self._trade(e)
        elif isinstance(e, outputs.Resized):
            self._step(e, "resized", e.order_id, e.id, e.member, e.series, e.side, leaves=e.leaves)
        elif isinstance(e, outputs.Rejected):
            self._rejected(e)
        else:
            self._record_rarer(e)

    def _record_rarer(self, e: Output) -> None:
        if isinstance(e, outputs.Replaced):
            priority = "keeps" if e.keeps_priority else "loses"
            self._step(
                e, "replaced", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, price=e.price, leaves=e.leaves, reason=Reason.REPLACED,
                detail=f"was {e.old_id}, {priority} priority",
            )  # fmt: skip
        elif isinstance(e, (outputs.Held, outputs.Released)):
            self._step(
                e, e.TYPE, e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, leaves=e.qty, reason=e.reason,
            )  # fmt: skip
        elif isinstance(e, outputs.Routed):
            self._step(
                e, "routed", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, price=e.price, reason=e.reason,
                detail=f"to {e.venue} as an ISO" if e.iso else f"to {e.venue}",
            )  # fmt: skip
        elif isinstance(e, outputs.RouteReturned):
            self._trades.filled_away(e, self._position)
            self._step(
                e, "route_returned", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.filled, price=e.price, leaves=e.leaves,
                detail=f"{e.venue} filled {e.filled} and returned {e.returned}",
            )  # fmt: skip
        elif isinstance(e, outputs.CancelPending):
            self._step(
                e, "cancel_pending", e.order_id, e.id, e.member, e.series, e.side, reason=e.reason
            )
        else:
            self._record_complex(e)

    def _record_complex(self, e: Output) -> None:
        if isinstance(e, outputs.ComplexAccepted):
            self._order(e, None, describe_complex(e))
            self._order_legs(e.order_id, e.series, e.side)
        elif isinstance(e, outputs.ComplexTrade):
            detail = None if e.auction is None else f"auction {e.auction}"
            self._step(
                e, "complex_trade", e.buy_fill.order_id, e.buy, e.buy_member, e.series, Side.BUY,
                qty=e.qty, price=e.price, leaves=e.buy_fill.leaves, trade_id=e.trade_id,
                detail=detail,
            )  # fmt: skip
            self._step(
                e, "complex_trade", e.sell_fill.order_id, e.sell, e.sell_member, e.series,
                Side.SELL, qty=e.qty, price=e.price, leaves=e.sell_fill.leaves,
                trade_id=e.trade_id, detail=detail, part=1,
            )  # fmt: skip
        elif isinstance(e, outputs.Legged):
            self._step(
                e, "legged", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, price=e.price, leaves=e.leaves, detail=f"package {e.package}",
            )  # fmt: skip
        elif isinstance(e, outputs.AuctionStarted):
            self._auctions.append((
                self._day, self._unit, e.auction, "auction_started", self._position, e.seq, e.time,
                self._clock.text(e.time), e.series, None,
                e.order_id, e.id, e.member, _side(e.side), e.qty, e.price,
            ))  # fmt: skip
        elif isinstance(e, outputs.AuctionEnded):
            self._auctions.append((
                self._day, self._unit, e.auction, "auction_ended", self._position, e.seq, e.time,
                self._clock.text(e.time), e.series, _REASONS[e.reason],
                None, None, None, None, None, None,
            ))  # fmt: skip
        elif isinstance(
            e, (outputs.Halted, outputs.Resumed, outputs.DayStarted, outputs.SettingsChanged)
        ):
            self._halts.record(e, self._position)
        else:
            self._trades.record(e, self._position)

    def _order_legs(self, order_id: int | None, strategy: str, side: Side | None) -> None:
        """From the strategy's name, which is all that a rejection has."""
        for number, (sign, ratio, series) in enumerate(_LEG.findall(strategy), 1):
            expiration, strike, put_call = self._contracts.terms(series)
            buys = (sign == "+") == (side is Side.BUY)
            self._legs.append((
                self._day, self._unit, self._position, number, order_id, series,
                expiration, strike, put_call, "buy" if buys else "sell", min(int(ratio), _LARGEST),
            ))  # fmt: skip

    def _booked(self, e: outputs.Booked) -> None:
        detail: str | None = None
        if e.display_qty != e.qty or e.display_price != e.price:
            shown = f"{e.display_qty} at {format_price(e.display_price)}"
            detail = f"displays {shown}" if e.display_qty else "not displayed"
        self._step(
            e, "booked", e.order_id, e.id, e.member, e.series, e.side,
            qty=e.qty, price=e.price, leaves=e.qty, reason=e.reason, detail=detail,
        )  # fmt: skip

    def _trade(self, e: outputs.Trade) -> None:
        self._trades.made(e, self._position)
        buy, sell = "trade", "trade"
        detail: str | None = None
        if e.package is not None:
            # A complex order's execution is its `complex_trade` or `legged` step, not its legs.
            detail, legging = f"package {e.package}", e.kind is TradeKind.LEGGING
            if not legging or e.remover is Side.BUY:
                buy = "leg_trade"
            if not legging or e.remover is Side.SELL:
                sell = "leg_trade"
        self._step(
            e, buy, e.buy_fill.order_id, e.buy, e.buy_member, e.series, Side.BUY,
            qty=e.qty, price=e.price, leaves=e.buy_fill.leaves, trade_id=e.trade_id, detail=detail,
        )  # fmt: skip
        self._step(
            e, sell, e.sell_fill.order_id, e.sell, e.sell_member, e.series, Side.SELL,
            qty=e.qty, price=e.price, leaves=e.sell_fill.leaves, trade_id=e.trade_id, part=1,
            detail=detail,
        )  # fmt: skip

    def _rejected(self, e: outputs.Rejected) -> None:
        if e.request == "order":
            self._order(e, _REASONS[e.reason])
        elif e.request in ("complex", "response"):
            self._order(e, _REASONS[e.reason], "response" if e.request == "response" else "")
            self._order_legs(e.order_id, e.series or "", e.side)
        elif e.request == "quote":
            self._quote(e, None, None, None, None, None, None, _REASONS[e.reason])
        elif e.request in REQUESTS:
            self._trades.refused(e, self._position)
        elif e.request in _REQUESTS:
            self._step(
                e, f"{e.request}_rejected", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, price=e.price, reason=e.reason,
            )  # fmt: skip

    def _order(
        self,
        e: outputs.Accepted | outputs.ComplexAccepted | outputs.Rejected,
        reason: str | None,
        more: str = "",
    ) -> None:
        instructions = _instructions(e.tif, e.handling)
        if more:
            instructions = f"{instructions} {more}".strip()
        party = e.party or _NOBODY
        expiration, strike, put_call = self._contracts.terms(e.series or "")
        self._orders.append((
            self._day, self._unit, self._position, e.seq, e.time, self._clock.text(e.time),
            e.order_id, e.id, e.member, e.series, e.underlying, expiration, strike, put_call,
            word(e.side), e.qty, e.price, instructions,
            party.clearing, party.cmta, word(party.capacity), party.account, party.customer,
            party.user, word(party.open_close), reason,
        ))  # fmt: skip

    def _quote(
        self, e: outputs.Quoted | outputs.Rejected,
        bid_order_id: int | None, bid: int | None, bid_qty: int | None,
        ask_order_id: int | None, ask: int | None, ask_qty: int | None,
        reason: str | None,
    ) -> None:  # fmt: skip
        party = e.party or _NOBODY
        self._quotes.append((
            self._day, self._unit, self._position, e.seq, e.time, self._clock.text(e.time),
            e.id, e.member, e.series, e.underlying,
            bid_order_id, bid, bid_qty, ask_order_id, ask, ask_qty, _instructions(None, e.handling),
            party.clearing, party.cmta, word(party.capacity), party.account, party.customer,
            party.user, word(party.open_close), reason,
        ))  # fmt: skip

    def _step(
        self, e: Output, event: str, order_id: int | None, client_id: str | None,
        member: str | None, series: str | None, side: Side | None,
        *, qty: int | None = None, price: int | None = None, leaves: int | None = None,
        reason: Reason | None = None, trade_id: int | None = None, detail: str | None = None,
        part: int = 0,
    ) -> None:  # fmt: skip
        self._steps.append((
            self._day, self._unit, self._position, part, e.seq, e.time, self._clock.text(e.time),
            event, order_id, client_id, member, series, None if side is None else _side(side),
            qty, price, leaves, None if reason is None else _REASONS[reason], trade_id, detail,
        ))  # fmt: skip
