"""Outputs to rows of the audit tables. No row depends on an earlier output."""

from typing import Final

from strikelog.projectors.audit.instructions import describe
from strikelog.projectors.rows import Clock, Contracts, Row, word
from strikelog.values.prices import format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import MEANINGS, Reason, Side, Tif
from strikelog_schemas.groups import Handling, Party
from strikelog_schemas.outputs import Output

_NOBODY: Final = Party()
_TIFS: Final = {tif: str(tif).upper() for tif in Tif}
_REASONS: Final = {reason: str(reason) for reason in Reason}
# The inputs, other than orders and quotes, whose rejection belongs to an order's life.
_REQUESTS: Final = ("cancel", "replace", "mass_cancel", "route_report")


def _side(side: Side) -> str:
    return "buy" if side is Side.BUY else "sell"


def _instructions(tif: Tif | None, handling: Handling | None) -> str:
    lasts = "" if tif is None else _TIFS[tif]
    return lasts if handling is None else f"{lasts} {describe(handling)}".strip()


class AuditFold:
    def __init__(self, day: str, unit: int) -> None:
        self._day = day
        self._unit = unit
        self._clock = Clock()
        self._contracts = Contracts()
        self._position = 0
        self._orders: list[Row] = []
        self._quotes: list[Row] = []
        self._steps: list[Row] = []

    def apply(self, batch: list[Output], position: int) -> list[list[Row]]:
        reasons: list[Row] = []
        if position == 0:
            for reason, meaning in MEANINGS.items():
                reasons.append((self._day, self._unit, str(reason), meaning.rule, meaning.sentence))
        self._position = position
        for e in batch:
            self._record(e)
            self._position += 1
        rows = [self._orders, self._quotes, self._steps, reasons]
        self._orders, self._quotes, self._steps = [], [], []
        return rows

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
            self._step(
                e, "route_returned", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.filled, price=e.price, leaves=e.leaves,
                detail=f"{e.venue} filled {e.filled} and returned {e.returned}",
            )  # fmt: skip
        elif isinstance(e, outputs.CancelPending):
            self._step(
                e, "cancel_pending", e.order_id, e.id, e.member, e.series, e.side, reason=e.reason
            )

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
        self._step(
            e, "trade", e.buy_fill.order_id, e.buy, e.buy_member, e.series, Side.BUY,
            qty=e.qty, price=e.price, leaves=e.buy_fill.leaves, trade_id=e.trade_id,
        )  # fmt: skip
        self._step(
            e, "trade", e.sell_fill.order_id, e.sell, e.sell_member, e.series, Side.SELL,
            qty=e.qty, price=e.price, leaves=e.sell_fill.leaves, trade_id=e.trade_id, part=1,
        )  # fmt: skip

    def _rejected(self, e: outputs.Rejected) -> None:
        if e.request == "order":
            self._order(e, _REASONS[e.reason])
        elif e.request == "quote":
            self._quote(e, None, None, None, None, None, None, _REASONS[e.reason])
        elif e.request in _REQUESTS:
            self._step(
                e, f"{e.request}_rejected", e.order_id, e.id, e.member, e.series, e.side,
                qty=e.qty, price=e.price, reason=e.reason,
            )  # fmt: skip

    def _order(self, e: outputs.Accepted | outputs.Rejected, reason: str | None) -> None:
        party = e.party or _NOBODY
        expiration, strike, put_call = self._contracts.terms(e.series or "")
        self._orders.append((
            self._day, self._unit, self._position, e.seq, e.time, self._clock.text(e.time),
            e.order_id, e.id, e.member, e.series, e.underlying, expiration, strike, put_call,
            word(e.side), e.qty, e.price, _instructions(e.tif, e.handling),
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
