"""The clearing tables and views."""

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


def _one_side(side: str, contra: str) -> str:
    return f"""
        SELECT day, unit, trade_id, seq, traded_at, '{side}' AS side,
            {", ".join(f"{side}_{name} AS {name}" for name in _SIDE_NAMES)},
            {contra}_clearing_member AS contra_clearing_member, series, underlying, expiration,
            strike, put_call, qty, price, multiplier, premium, kind, parent,
            package, strategy, strategy_qty, net_price, net_price_e4,
            strike_e4, price_e4, time_ns, position
        FROM clearing_trades"""


_VIEWS = {
    "clearing_trades": f"""
        SELECT day, unit, trade_id, seq, traded_at, series, underlying, expiration,
            {{dollars(strike_e4)}} AS strike, put_call, qty, {{dollars(price_e4)}} AS price,
            multiplier, {{dollars(price_e4 * qty * multiplier)}} AS premium, kind, parent,
            {", ".join(f"{side}_{name}" for side in _SIDES for name in _SIDE_NAMES)},
            package, strategy, strategy_qty, {{dollars(net_price_e4)}} AS net_price, net_price_e4,
            strike_e4, price_e4, time_ns, position
        FROM clearing_trade_rows LEFT JOIN clearing_package_rows USING (day, unit, package)""",
    "clearing_sides": f"{_one_side('buy', 'sell')} UNION ALL {_one_side('sell', 'buy')}",
}

CLEARING = Projector(
    "clearing", (trades, packages), _VIEWS, lambda _, day, unit: ClearingFold(day, unit)
)
