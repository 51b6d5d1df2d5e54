"""The audit trail's tables and views."""

import re

from sqlalchemy import Connection, Index, select

from strikelog.projectors.audit.fold import AuditFold
from strikelog.projectors.audit.halts import Halt, HaltRows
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
_SIDE = "order_id# client_id member clearing_member? cmta? capacity? account? customer? open_close?"
# A trade as it was made, and again after each change. The last is the trade as it stands.
trades = daily_table(
    "audit_trade_rows",
    f"""trade_id# position# event time_ns# traded_at series underlying expiration? strike_e4#?
    put_call? qty# price_e4#
    {" ".join(f"{side}_{name}" for side in ("buy", "sell") for name in _SIDE.split())}""",
    key="trade_id position",
)
reviews = daily_table(
    "audit_review_rows",
    """position# seq# time_ns# time event trade_id#? reason? member? claim_id? side? price_e4#?
    old_price_e4#? theoretical_e4#? new_price_e4#? deadline? fee_e4#? detail?""",
    key="position",
)
away = daily_table(
    "audit_away_rows",
    "position# time_ns# traded_at order_id# client_id venue qty# price_e4#?",
    key="position",
)
halts = daily_table(
    "audit_halt_rows",
    """position# seq# time_ns# halted_at root? series? regulatory# cause status ended_at?
    length_ns#?""",
    key="position",
    replaces=True,
)
closes = daily_table("audit_closes", "close_ns#", key="", replaces=True)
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


# A rejected request knows only the number that it named, which may be no trade's yet.
_REVIEWED = """audit_review_rows t LEFT JOIN audit_trade_rows m ON m.day = t.day AND m.unit = t.unit
    AND m.trade_id = t.trade_id AND m.event = 'trade' AND m.position < t.position"""


def _review_side(part: int, side: str) -> str:
    """A review's steps are in both orders' lives, and a give-up in only its own side's."""
    known = "" if side == "buy" else "AND m.trade_id IS NOT NULL"
    return f"""
        SELECT t.day, t.unit, t.seq, t.time, t.event, m.{side}_order_id, m.{side}_client_id,
            COALESCE(m.{side}_member, t.member), m.series,
            CASE WHEN m.trade_id IS NOT NULL THEN '{side}' END, m.qty, {{dollars(t.price_e4)}},
            {_NO_NUMBER}, t.reason, {_RULE}, t.trade_id, t.detail, t.price_e4, t.time_ns,
            t.position, CAST({part} AS BIGINT)
        FROM {_REVIEWED} WHERE COALESCE(t.side, '{side}') = '{side}' {known}"""


def _trade_side(side: str, contra: str) -> str:
    own = ", ".join(f"t.{side}_{name} AS {name}" for name in re.findall(r"\w+", _SIDE))
    return f"""
        SELECT t.day, t.unit, t.traded_at, t.trade_id, {own}, t.{contra}_member AS contra_member,
            t.{contra}_clearing_member AS contra_clearing_member, t.series, t.underlying,
            t.expiration, {{dollars(t.strike_e4)}} AS strike, t.put_call, '{side}' AS side, t.qty,
            {{dollars(t.price_e4)}} AS price, 'strikelog' AS market_center,
            CASE WHEN t.event = 'busted' THEN 'busted' WHEN t.price_e4 <> m.price_e4 THEN 'adjusted'
                ELSE 'executed' END AS status,
            t.strike_e4, t.price_e4, t.time_ns, m.position
        FROM audit_trade_rows t JOIN audit_trade_rows m ON m.day = t.day AND m.unit = t.unit
            AND m.trade_id = t.trade_id AND m.event = 'trade'
        WHERE NOT EXISTS (SELECT 1 FROM audit_trade_rows n WHERE n.day = t.day AND n.unit = t.unit
            AND n.trade_id = t.trade_id AND n.position > t.position)"""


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
        FROM audit_quote_rows t WHERE reason IS NOT NULL
        UNION ALL {_review_side(0, "buy")}
        UNION ALL {_review_side(1, "sell")}""",
    "audit_reviews": f"""
        SELECT t.day, t.unit, t.seq, t.time, t.trade_id, t.event, t.reason, {_RULE} AS rule,
            t.member, t.claim_id, t.side, m.series, m.qty, {{dollars(t.price_e4)}} AS price,
            {{dollars(t.old_price_e4)}} AS old_price, {{dollars(t.theoretical_e4)}} AS theoretical,
            {{dollars(t.new_price_e4)}} AS new_price, t.deadline, {{dollars(t.fee_e4)}} AS fee,
            t.detail, m.buy_member, m.buy_order_id, m.sell_member, m.sell_order_id, t.price_e4,
            t.old_price_e4, t.theoretical_e4, t.new_price_e4, t.fee_e4, t.time_ns, t.position
        FROM {_REVIEWED}""",
    "audit_trade_data": f"""
        {_trade_side("buy", "sell")}
        UNION ALL {_trade_side("sell", "buy")}
        UNION ALL
        SELECT t.day, t.unit, t.traded_at, {_NO_NUMBER}, t.order_id, t.client_id, o.member,
            o.clearing_member, o.cmta, o.capacity, o.account, o.customer, o.open_close, NULL, NULL,
            o.series, o.underlying, o.expiration, {{dollars(o.strike_e4)}}, o.put_call, o.side,
            t.qty, {{dollars(t.price_e4)}}, t.venue, 'executed', o.strike_e4, t.price_e4, t.time_ns,
            t.position
        FROM audit_away_rows t JOIN audit_order_rows o ON o.day = t.day AND o.unit = t.unit
            AND o.order_id = t.order_id""",
    # Every unit records a halt of the whole market. It is shown once, as the first unit's.
    "audit_halts": """
        SELECT day, unit, seq, halted_at, ended_at, length_ns / 1e9 AS seconds, status,
            CASE WHEN series IS NOT NULL THEN 'series' WHEN root IS NOT NULL THEN 'class'
                ELSE 'market' END AS scope,
            root, series, regulatory, cause, length_ns, time_ns, position
        FROM audit_halt_rows t
        WHERE root IS NOT NULL OR NOT EXISTS (SELECT 1 FROM audit_halt_rows u
            WHERE u.day = t.day AND u.unit < t.unit AND u.root IS NULL AND u.time_ns = t.time_ns
                AND COALESCE(u.length_ns, -1) = COALESCE(t.length_ns, -1))""",
}


def _resume(connection: Connection, day: str, unit: int) -> AuditFold:
    close = select(closes.c.close_ns).where(closes.c.day == day, closes.c.unit == unit)
    in_force = select(*[halts.c[name] for name in Halt._fields]).where(
        halts.c.day == day, halts.c.unit == unit, halts.c.status == "in_force"
    )
    begun = [Halt(*row) for row in connection.execute(in_force)]
    return AuditFold(day, unit, HaltRows(day, unit, connection.scalar(close), begun))


AUDIT = Projector(
    "audit",
    (orders, quotes, steps, reasons, legs, auctions, trades, reviews, away, halts, closes),
    _VIEWS,
    _resume,
)
