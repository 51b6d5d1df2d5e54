"""Rows for each trade, for each later form of it, and for each step of its review."""

from typing import Final

from strikelog.projectors.rows import Clock, Contracts, Row, word
from strikelog.values.prices import format_price
from strikelog.values.times import format_time
from strikelog_schemas import outputs
from strikelog_schemas.enums import Reason
from strikelog_schemas.groups import Deal, Party
from strikelog_schemas.outputs import Output

# The inputs that ask something of a trade.
REQUESTS: Final = (
    "error_claim", "error_agreement", "error_appeal", "appeal_ruling", "give_up",
    "clearing_reject", "writer_choice",
)  # fmt: skip
# The steps that decide or propose terms, where having no new price means a bust.
_SET_TERMS: Final = (
    Reason.OBVIOUS_ERROR, Reason.CATASTROPHIC_ERROR, Reason.NO_BID_ERROR, Reason.TERMS_PROPOSED,
    Reason.MUTUAL_AGREEMENT, Reason.PANEL_RULING,
)  # fmt: skip


class TradeRows:
    def __init__(self, day: str, unit: int, clock: Clock, contracts: Contracts) -> None:
        self._day = day
        self._unit = unit
        self._clock = clock
        self._contracts = contracts
        self._trades: list[Row] = []
        self._reviews: list[Row] = []
        self._away: list[Row] = []

    def drain(self) -> list[list[Row]]:
        rows = [self._trades, self._reviews, self._away]
        self._trades, self._reviews, self._away = [], [], []
        return rows

    def made(self, e: outputs.Trade, position: int) -> None:
        deal = Deal(
            e.trade_id, e.time, e.series, e.underlying, e.price, e.qty, e.multiplier, e.package,
            e.buy, e.buy_member, e.buy_fill.order_id, e.buy_fill.party,
            e.sell, e.sell_member, e.sell_fill.order_id, e.sell_fill.party,
        )  # fmt: skip
        self._form(deal, "trade", position)

    def filled_away(self, e: outputs.RouteReturned, position: int) -> None:
        if e.filled:
            self._away.append((
                self._day, self._unit, position, e.time, self._clock.text(e.time),
                e.order_id, e.id, e.venue, e.filled, e.price,
            ))  # fmt: skip

    def refused(self, e: outputs.Rejected, position: int) -> None:
        self._review(
            e, position, f"{e.request}_rejected", e.trade_id, reason=e.reason, member=e.member,
            claim_id=e.id, detail=_asker(e.member, e.id),
        )  # fmt: skip

    def record(self, e: Output, position: int) -> None:
        """Takes any output, and keeps those that follow a trade."""
        if isinstance(e, outputs.TradeReviewed):
            self._review(
                e, position, "reviewed", e.deal.trade_id, e.deal.price, reason=e.reason,
                member=e.member, claim_id=e.id, theoretical=e.theoretical, new_price=e.new_price,
                deadline=e.deadline, fee=e.fee, detail=_step_detail(e),
            )  # fmt: skip
        elif isinstance(e, outputs.Busted):
            self._form(e.deal, "busted", position)
            self._review(e, position, "busted", e.deal.trade_id, e.deal.price, reason=e.reason)
        elif isinstance(e, outputs.Adjusted):
            self._form(e.deal, "adjusted", position)
            self._review(
                e, position, "adjusted", e.deal.trade_id, e.deal.price, reason=e.reason,
                old_price=e.old_price, detail=f"was {format_price(e.old_price)}",
            )  # fmt: skip
        elif isinstance(e, outputs.Reinstated):
            self._form(e.deal, "reinstated", position)
            self._review(
                e, position, "reinstated", e.deal.trade_id, e.deal.price, reason=Reason.PANEL_RULING
            )
        elif isinstance(e, outputs.GiveUpChanged):
            deal, side = e.deal, word(e.side)
            self._form(deal, "give_up_changed", position)
            self._review(
                e, position, "give_up_changed", deal.trade_id, deal.price, side=side,
                member=deal.buy_member if side == "buy" else deal.sell_member,
                detail=_changes(e.old_party, deal.buy_party if side == "buy" else deal.sell_party),
            )  # fmt: skip

    def _form(self, d: Deal, event: str, position: int) -> None:
        expiration, strike, put_call = self._contracts.terms(d.series)
        b, s = d.buy_party, d.sell_party
        self._trades.append((
            self._day, self._unit, d.trade_id, position, event, d.traded_at,
            self._clock.text(d.traded_at), d.series, d.underlying, expiration, strike, put_call,
            d.qty, d.price,
            d.buy_order_id, d.buy, d.buy_member, b.clearing, b.cmta, word(b.capacity), b.account,
            b.customer, word(b.open_close),
            d.sell_order_id, d.sell, d.sell_member, s.clearing, s.cmta, word(s.capacity), s.account,
            s.customer, word(s.open_close),
        ))  # fmt: skip

    def _review(
        self, e: Output, position: int, event: str, trade_id: int | None, price: int | None = None,
        *, reason: Reason | None = None, member: str | None = None, claim_id: str | None = None,
        side: str | None = None, old_price: int | None = None, theoretical: int | None = None,
        new_price: int | None = None, deadline: int | None = None, fee: int | None = None,
        detail: str | None = None,
    ) -> None:  # fmt: skip
        self._reviews.append((
            self._day, self._unit, position, e.seq, e.time, self._clock.text(e.time), event,
            trade_id, word(reason), member, claim_id, side, price, old_price, theoretical,
            new_price, None if deadline is None else format_time(deadline), fee, detail or None,
        ))  # fmt: skip


def _asker(member: str | None, claim_id: str | None) -> str:
    if member is None:
        return ""
    return f"claim {claim_id} by {member}" if claim_id else f"by {member}"


def _step_detail(e: outputs.TradeReviewed) -> str:
    if e.fee is not None:
        return f"fee {format_price(e.fee)} charged to {e.member}"
    words = [_asker(e.member, e.id)]
    if e.theoretical is not None:
        words.append(f"theoretical {format_price(e.theoretical)}")
    if e.reason in _SET_TERMS:
        words.append("bust" if e.new_price is None else f"price {format_price(e.new_price)}")
    if e.deadline is not None:
        words.append(f"until {format_time(e.deadline)}")
    return ", ".join([each for each in words if each])


def _changes(old: Party, new: Party) -> str:
    items = [
        ("clearing", old.clearing, new.clearing),
        ("cmta", old.cmta, new.cmta),
        ("account", old.account, new.account),
    ]
    return ", ".join([f"{name} {a or 'none'} to {b or 'none'}" for name, a, b in items if a != b])
