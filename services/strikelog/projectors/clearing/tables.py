"""The clearing tables and views. Only an underlying's last print is ever replaced."""

from strikelog.projectors.clearing.fold import ClearingFold
from strikelog.projectors.columns import daily_table
from strikelog.projectors.projector import Projector

_SIDE = "member client_id order_id# clearing_member? cmta? account? customer? capacity? open_close?"
_SIDE_NAMES = [spelling.rstrip("#?") for spelling in _SIDE.split()]
_SIDES = ("buy", "sell")

# Premium is not stored: price times size times multiplier need not fit in 64 bits.
trades = daily_table(
    "clearing_trade_rows",
    """trade_id# position# seq# time_ns# traded_at series underlying expiration? strike_e4#?
    put_call? qty# price_e4# multiplier# kind parent#? package#? """
    + " ".join(f"{side}_{spelling}" for side in _SIDES for spelling in _SIDE.split()),
    key="trade_id",
)
# Only legs clear. A package is the complex execution that they make up.
packages = daily_table(
    "clearing_package_rows", "package# strategy strategy_qty# net_price_e4#", key="package"
)

_STAMP = "position# seq# time_ns# recorded_at"
_HOLDING = "carrying_member? member account? customer? capacity? series underlying qty#"
_GIVE_UP = [f"{side}_{name}" for side in _SIDES for name in ("clearing_member", "cmta", "account")]

# Each row has all the terms that can change, so that the latest alone says how a trade stands.
changes = daily_table(
    "clearing_change_rows",
    f"{_STAMP} trade_id# change reason? side? price_e4# {'? '.join(_GIVE_UP)}?",
    key="trade_id position",
)
reviews = daily_table(
    "clearing_review_rows",
    f"""{_STAMP} trade_id# series step member? clearing_member? theoretical_e4#? new_price_e4#?
    deadline? fee_e4#?""",
    key="position",
)
openings = daily_table("clearing_opening_rows", f"{_STAMP} {_HOLDING}", key="position")
exercises = daily_table(
    "clearing_exercise_rows",
    f"{_STAMP} {_HOLDING} client_id kind decided_at cutoff? late# effective# memorandum?",
    key="member client_id position",
)
renames = daily_table("clearing_rename_rows", "old_series series underlying", key="old_series")
prints = daily_table(
    "clearing_print_rows", "underlying time_ns# last_e4#", key="underlying", replaces=True
)


def _one_side(side: str, contra: str) -> str:
    return f"""
        SELECT day, unit, trade_id, seq, traded_at, '{side}' AS side,
            {", ".join(f"{side}_{name} AS {name}" for name in _SIDE_NAMES)},
            coalesce({side}_cmta, {side}_clearing_member) AS carrying_member,
            {contra}_clearing_member AS contra_clearing_member, series, underlying, expiration,
            strike, put_call, qty, price, multiplier, premium, kind, parent,
            package, strategy, strategy_qty, net_price, net_price_e4,
            strike_e4, price_e4, time_ns, position
        FROM clearing_trades"""


def _latest(name: str) -> str:
    if name not in _GIVE_UP:
        return f"t.{name}"
    return f"CASE WHEN c.change IS NULL THEN t.{name} ELSE c.{name} END AS {name}"


def _same(first: str, second: str, names: str) -> str:
    return " AND ".join(f"{first}.{name} = {second}.{name}" for name in names.split())


_TRADE = "day unit trade_id"
_PRICE = "coalesce(c.price_e4, t.price_e4)"
_HOLDER = "day, unit, carrying_member, member, account, customer, capacity"
_MOVES = ("opening", "bought", "sold", "exercised", "assigned", "to_exercise", "to_abandon")
_KINDS = ("notice", "assignment", "contrary_exercise", "contrary_abandon")


def _qty_if(name: str, *values: str) -> str:
    return ", ".join(f"CASE {name} WHEN '{value}' THEN qty ELSE 0 END" for value in values)


_STANDING = f"""
    SELECT t.day, t.unit, t.trade_id, t.seq, t.traded_at, t.series, t.underlying, t.expiration,
        t.put_call, t.qty, {_PRICE} AS price_e4, t.multiplier, t.kind, t.parent, t.package,
        {", ".join(_latest(f"{side}_{name}") for side in _SIDES for name in _SIDE_NAMES)},
        t.strike_e4, t.time_ns, t.position
    FROM clearing_trade_rows t LEFT JOIN clearing_change_rows c ON {_same("c", "t", _TRADE)}
        AND NOT EXISTS (SELECT 1 FROM clearing_change_rows later
            WHERE {_same("later", "c", _TRADE)} AND later.position > c.position)
    WHERE c.change IS NULL OR c.change <> 'bust'"""

_VIEWS = {
    "clearing_trades": f"""
        SELECT day, unit, trade_id, seq, traded_at, series, underlying, expiration,
            {{dollars(strike_e4)}} AS strike, put_call, qty, {{dollars(price_e4)}} AS price,
            multiplier, {{dollars(price_e4 * qty * multiplier)}} AS premium, kind, parent,
            {", ".join(f"{side}_{name}" for side in _SIDES for name in _SIDE_NAMES)},
            package, strategy, strategy_qty, {{dollars(net_price_e4)}} AS net_price, net_price_e4,
            strike_e4, price_e4, time_ns, position
        FROM ({_STANDING}) standing LEFT JOIN clearing_package_rows USING (day, unit, package)""",
    "clearing_sides": f"{_one_side('buy', 'sell')} UNION ALL {_one_side('sell', 'buy')}",
    "clearing_versions": f"""
        SELECT day, unit, trade_id, seq, traded_at AS recorded_at, 'trade' AS change,
            NULL AS reason, NULL AS side, series, qty, {{dollars(price_e4)}} AS price, multiplier,
            buy_member, sell_member, {", ".join(_GIVE_UP)}, price_e4, time_ns, position
        FROM clearing_trade_rows
        UNION ALL
        SELECT c.day, c.unit, c.trade_id, c.seq, recorded_at, change, reason, side, series, qty,
            {{dollars(c.price_e4)}}, multiplier, buy_member, sell_member,
            {", ".join(f"c.{name}" for name in _GIVE_UP)}, c.price_e4, c.time_ns, c.position
        FROM clearing_change_rows c JOIN clearing_trade_rows t ON {_same("c", "t", _TRADE)}""",
    "clearing_reviews": """
        SELECT day, unit, trade_id, seq, recorded_at, series, step, member, clearing_member,
            {dollars(theoretical_e4)} AS theoretical, {dollars(new_price_e4)} AS new_price,
            deadline, {dollars(fee_e4)} AS fee, theoretical_e4, new_price_e4, fee_e4,
            time_ns, position
        FROM clearing_review_rows""",
    "clearing_exercises": f"""
        SELECT {_HOLDER}, seq, recorded_at, client_id, series, underlying, kind, qty,
            decided_at, cutoff, late, memorandum,
            CASE WHEN effective = 0 THEN 'too_late'
                WHEN kind <> 'cancel' AND EXISTS (SELECT 1 FROM clearing_exercise_rows c
                    WHERE {_same("c", "e", "day unit member client_id")} AND c.kind = 'cancel'
                    AND c.effective = 1 AND c.position > e.position) THEN 'cancelled'
                ELSE 'effective' END AS status,
            time_ns, position
        FROM clearing_exercise_rows e""",
    "clearing_holdings": f"""
        WITH RECURSIVE became (day, unit, old_series, series, underlying) AS (
            SELECT day, unit, old_series, series, underlying FROM clearing_rename_rows r
            WHERE NOT EXISTS (SELECT 1 FROM clearing_rename_rows n
                WHERE {_same("n", "r", "day unit")} AND n.old_series = r.series)
            UNION
            SELECT r.day, r.unit, r.old_series, b.series, b.underlying
            FROM clearing_rename_rows r
            JOIN became b ON {_same("b", "r", "day unit")} AND b.old_series = r.series
        ), moves ({_HOLDER}, series, underlying, {", ".join(_MOVES)}) AS (
            SELECT {_HOLDER}, series, underlying, qty, 0, 0, 0, 0, 0, 0
            FROM (SELECT *, row_number() OVER (
                PARTITION BY {_HOLDER}, series ORDER BY position DESC) AS age
                FROM clearing_opening_rows) sent
            WHERE age = 1
            UNION ALL
            SELECT {_HOLDER}, series, underlying, 0, {_qty_if("side", *_SIDES)}, 0, 0, 0, 0
            FROM clearing_sides
            UNION ALL
            SELECT {_HOLDER}, series, underlying, 0, 0, 0, {_qty_if("kind", *_KINDS)}
            FROM clearing_exercises WHERE status = 'effective' AND kind <> 'cancel'
        )
        SELECT m.day, carrying_member, member, account, customer, capacity,
            coalesce(b.series, m.series) AS series,
            coalesce(b.underlying, m.underlying) AS underlying,
            {", ".join(f"CAST(sum({name}) AS BIGINT) AS {name}" for name in _MOVES)},
            CAST(sum(opening + bought - sold - exercised + assigned) AS BIGINT) AS closing
        FROM moves m
        LEFT JOIN became b ON {_same("b", "m", "day unit")} AND b.old_series = m.series
        GROUP BY 1, 2, 3, 4, 5, 6, 7, 8""",
    "clearing_positions": f"""
        SELECT day, carrying_member, member, account, series, underlying,
            {", ".join(f"CAST(sum({name}) AS BIGINT) AS {name}" for name in (*_MOVES, "closing"))}
        FROM clearing_holdings GROUP BY 1, 2, 3, 4, 5, 6""",
}

CLEARING = Projector(
    "clearing",
    (trades, packages, changes, reviews, openings, exercises, renames, prints),
    _VIEWS,
    lambda _, day, unit: ClearingFold(day, unit),
)
