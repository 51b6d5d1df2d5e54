"""The trade stream: outputs to the records of schemas/trades.avsc. It reads and writes nothing."""

from collections.abc import Iterable, Iterator
from typing import Any

from strikelog.projectors.rows import word
from strikelog_schemas import outputs as o
from strikelog_schemas.enums import Side
from strikelog_schemas.groups import Deal, Party

Record = dict[str, Any]

TYPES = {
    o.Trade.TYPE: "trade",
    o.Busted.TYPE: "bust",
    o.Adjusted.TYPE: "correction",
    o.Reinstated.TYPE: "reinstatement",
    o.GiveUpChanged.TYPE: "give_up",
}
_REPORTED = (o.Trade, o.Busted, o.Adjusted, o.Reinstated, o.GiveUpChanged)


def trade_records(
    outputs: Iterable[o.Output], day: str, unit: int, count: int = 0, position: int = 0
) -> Iterator[Record]:
    """The records for a unit's outputs from `position` on, when `count` records came before.

    There is no other state: to go on after a record, pass its `number` and its `position` plus 1.
    """
    for at, e in enumerate(outputs, position):
        if not isinstance(e, _REPORTED):
            continue
        count += 1
        deal = _deal(e) if isinstance(e, o.Trade) else e.deal
        record: Record = {
            "day": day, "unit": unit, "number": count, "type": TYPES[e.TYPE], "position": at,
            "seq": e.seq, "time": e.time, "trade_id": deal.trade_id, "traded_at": deal.traded_at,
            "series": deal.series, "underlying": deal.underlying, "qty": deal.qty,
            "price": deal.price, "multiplier": deal.multiplier, "package": deal.package,
            "buy": _side(deal, Side.BUY, deal.buy_party),
            "sell": _side(deal, Side.SELL, deal.sell_party),
            "reason": word(e.reason) if isinstance(e, o.Busted | o.Adjusted) else None,
            "old_price": e.old_price if isinstance(e, o.Adjusted) else None,
            "old_buy": None, "old_sell": None,
        }  # fmt: skip
        if isinstance(e, o.GiveUpChanged):
            record[f"old_{e.side}"] = _side(deal, e.side, e.old_party)
        yield record


def before(record: Record) -> Record | None:
    """The terms that a record takes away, if any stood."""
    if record["type"] in ("trade", "reinstatement"):
        return None
    old = {name: record[f"old_{name}"] for name in ("price", "buy", "sell")}
    return record | {name: value for name, value in old.items() if value is not None}


def after(record: Record) -> Record | None:
    """The terms that a record leaves standing, if any."""
    return None if record["type"] == "bust" else record


def _deal(t: o.Trade) -> Deal:
    return Deal(
        t.trade_id, t.time, t.series, t.underlying, t.price, t.qty, t.multiplier, t.package,
        t.buy, t.buy_member, t.buy_fill.order_id, t.buy_fill.party,
        t.sell, t.sell_member, t.sell_fill.order_id, t.sell_fill.party,
    )  # fmt: skip


def _side(deal: Deal, side: Side, party: Party) -> Record:
    bought = side is Side.BUY
    return {
        "member": deal.buy_member if bought else deal.sell_member,
        "client_id": deal.buy if bought else deal.sell,
        "order_id": deal.buy_order_id if bought else deal.sell_order_id,
        "clearing_member": party.clearing,
        "cmta": party.cmta,
        "account": party.account,
        "customer": party.customer,
        "capacity": word(party.capacity),
        "open_close": word(party.open_close),
    }
