"""Trades that would meet Rule 20.6 if a party made a claim."""

from typing import Final

from strikelog.projectors.surveillance.orders import Live
from strikelog.projectors.surveillance.venue import Venue
from strikelog.values.error_tables import is_error, theoretical_price
from strikelog.values.prices import CENT, format_price
from strikelog_schemas import outputs
from strikelog_schemas.enums import ErrorKind

_LEAST_ERROR: Final = 25 * CENT  # spares most trades the tables


def check_price(venue: Venue, e: outputs.Trade, orders: list[Live]) -> None:
    theoretical = theoretical_price(e.nbb, e.nbo)
    if e.no_bid:
        alert = venue.trade_alert(e, "obvious_error", "20.6(b)(2)", True)
        alert.detail = f"{format_price(e.price)} was paid in a series with no bid"
    elif (
        theoretical is not None
        and abs(e.price - theoretical) >= _LEAST_ERROR
        and is_error(ErrorKind.OBVIOUS, e.price, theoretical)
    ):
        grave = is_error(ErrorKind.CATASTROPHIC, e.price, theoretical)
        rule = "20.6(f)" if grave else "20.6(b)(1)"
        alert = venue.trade_alert(e, "obvious_error", rule, e.price > theoretical)
        alert.detail = (
            f"{format_price(e.price)} against a theoretical price of {format_price(theoretical)}"
            f"{', a catastrophic error' if grave else ''}"
        )
    else:
        return
    alert.evidence += [order.seq for order in orders]
