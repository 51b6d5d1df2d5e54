"""The audit trail's tables and views."""

from sqlalchemy import Index

from strikelog.projectors.audit.fold import AuditFold
from strikelog.projectors.columns import daily_table
from strikelog.projectors.projector import Projector

_RECEIPT = "position# seq# time_ns# received_at"
_PARTY = "clearing_member? cmta? capacity? account? customer? entered_by? open_close?"

orders = daily_table(
    "audit_order_rows",
    f"""{_RECEIPT} order_id#? client_id? member? series? underlying? expiration? strike_e4#?
    put_call? side? qty#? price_e4#? instructions {_PARTY} reason?""",
    key="position",
)
quotes = daily_table(
    "audit_quote_rows",
    f"""{_RECEIPT} client_id? member? series? underlying? bid_order_id#? bid_e4#? bid_qty#?
    ask_order_id#? ask_e4#? ask_qty#? instructions {_PARTY} reason?""",
    key="position",
)
# All that follows receipt. A trade is a step for each order: `part` 0 buys and 1 sells.
steps = daily_table(
    "audit_step_rows",
    """position# part# seq# time_ns# time event order_id#? client_id? member? series? side?
    qty#? price_e4#? leaves#? reason? trade_id#? detail?""",
    key="position part",
)
reasons = daily_table("audit_reasons", "reason rule meaning", key="reason")
# `position` is that of the order's row.
legs = daily_table(
    "audit_leg_rows",
    "position# leg# order_id#? series expiration? strike_e4#? put_call? side ratio#",
    key="position leg",
)
# An auction's start and its end. Only the start names the order.
auctions = daily_table(
    "audit_auction_rows",
    """auction# event position# seq# time_ns# time series reason? order_id#? client_id? member?
    side? qty#? price_e4#?""",
    key="auction event",
)
Index("audit_order_rows_by_order", orders.c.order_id)
Index("audit_step_rows_by_order", steps.c.order_id)

_STATUS = "CASE WHEN t.reason IS NULL THEN 'accepted' ELSE 'rejected' END"
_RULE = """(SELECT rule FROM audit_reasons r
    WHERE r.day = t.day AND r.unit = t.unit AND r.reason = t.reason)"""
_NO_NUMBER = "CAST(NULL AS BIGINT)"


def _quote_side(part: int, side: str, prefix: str) -> str:
    return f"""
        SELECT day, unit, seq, received_at, 'quoted', {prefix}_order_id, client_id, member, series,
            '{side}', {prefix}_qty, {{dollars({prefix}_e4)}}, {prefix}_qty, reason, NULL,
            {_NO_NUMBER}, NULLIF(instructions, ''), {prefix}_e4, time_ns, position,
            CAST({part} AS BIGINT)
        FROM audit_quote_rows WHERE {prefix}_order_id IS NOT NULL"""


_VIEWS = {
    "audit_orders": f"""
        SELECT day, unit, seq, received_at, order_id, client_id, member, series, underlying,
            expiration, {{dollars(strike_e4)}} AS strike, put_call, side, qty,
            {{dollars(price_e4)}} AS price, instructions, open_close, capacity, clearing_member,
            cmta, account, customer, entered_by, {_STATUS} AS status, reason, {_RULE} AS rule,
            strike_e4, price_e4, time_ns, position
        FROM audit_order_rows t""",
    "audit_order_legs": """
        SELECT day, unit, o.seq, o.order_id, o.client_id, o.member, o.series AS strategy, l.leg,
            l.series, l.expiration, {dollars(l.strike_e4)} AS strike, l.put_call, l.side, l.ratio,
            l.strike_e4, position
        FROM audit_leg_rows l JOIN audit_order_rows o USING (day, unit, position)""",
    "audit_quotes": f"""
        SELECT day, unit, seq, received_at, client_id, member, series, underlying,
            bid_order_id, {{dollars(bid_e4)}} AS bid, bid_qty,
            ask_order_id, {{dollars(ask_e4)}} AS ask, ask_qty,
            instructions, open_close, capacity, clearing_member, cmta, account, customer,
            entered_by, {_STATUS} AS status, reason, {_RULE} AS rule,
            bid_e4, ask_e4, time_ns, position
        FROM audit_quote_rows t""",
    # A receipt is stored once, with the order or quote, and joins its later steps here.
    "audit_events": f"""
        SELECT day, unit, seq, time, event, order_id, client_id, member, series, side, qty,
            {{dollars(price_e4)}} AS price, leaves, reason, {_RULE} AS rule, trade_id, detail,
            price_e4, time_ns, position, part
        FROM audit_step_rows t
        UNION ALL
        SELECT day, unit, seq, received_at, {_STATUS}, order_id, client_id, member, series, side,
            qty, {{dollars(price_e4)}}, CASE WHEN reason IS NULL THEN qty ELSE 0 END, reason,
            {_RULE}, {_NO_NUMBER}, instructions, price_e4, time_ns, position, CAST(0 AS BIGINT)
        FROM audit_order_rows t
        UNION ALL
        SELECT t.day, t.unit, t.seq, t.time, t.event, s.order_id, s.client_id, s.member, t.series,
            s.side, t.qty, {{dollars(t.price_e4)}}, t.qty, t.reason, {_RULE}, {_NO_NUMBER},
            'auction ' || CAST(t.auction AS TEXT), t.price_e4, t.time_ns, t.position,
            CAST(0 AS BIGINT)
        FROM audit_auction_rows t JOIN audit_auction_rows s ON s.day = t.day AND s.unit = t.unit
            AND s.auction = t.auction AND s.event = 'auction_started'
        UNION ALL {_quote_side(0, "buy", "bid")}
        UNION ALL {_quote_side(1, "sell", "ask")}
        UNION ALL
        SELECT day, unit, seq, received_at, 'quote_rejected', ask_order_id, client_id, member,
            series, NULL, ask_qty, {{dollars(ask_e4)}}, ask_qty, reason, {_RULE},
            {_NO_NUMBER}, NULL, ask_e4, time_ns, position, CAST(0 AS BIGINT)
        FROM audit_quote_rows t WHERE reason IS NOT NULL""",
}

AUDIT = Projector(
    "audit",
    (orders, quotes, steps, reasons, legs, auctions),
    _VIEWS,
    lambda _, day, unit: AuditFold(day, unit),
)
