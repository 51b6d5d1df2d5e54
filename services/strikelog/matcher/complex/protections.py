"""Price and size protections, Interpretations .04 and .06. `sign` is the order's: 1 to buy."""

from strikelog.matcher.book import Member, Order
from strikelog.matcher.complex import legs
from strikelog.matcher.complex.strategy import Strategy, terms_of
from strikelog.matcher.validation import PRICE_LIMIT, check_size
from strikelog.values.prices import CENT
from strikelog_schemas.enums import Reason
from strikelog_schemas.groups import Rulebook


def check_units(rules: Rulebook, strategy: Strategy, member: Member, qty: int) -> Reason | None:
    most = rules.complex_max_qty if member.complex_max_qty is None else member.complex_max_qty
    reason = check_size(qty * max([abs(leg.ratio) for leg in strategy.legs]))
    return reason or (Reason.COMPLEX_SIZE if qty > most else None)


def check_response_price(rules: Rulebook, strategy: Strategy, price: int) -> Reason | None:
    if abs(price) >= PRICE_LIMIT:
        return Reason.PRICE_OVER_LIMIT
    if price % CENT:
        return Reason.FRACTION_OF_CENT
    # Both sides of a trade are on the wrong side of zero together.
    return Reason.DEBIT_CREDIT if strategy.nature * price < -rules.debit_credit_buffer else None


def check_limit(
    rules: Rulebook, strategy: Strategy, member: Member, sign: int, price: int
) -> Reason | None:
    reason = check_response_price(rules, strategy, price)
    if reason is not None:
        return reason
    ratios = [leg.ratio for leg in strategy.legs]
    too_low = 0 <= price < sum(ratios) * CENT or price < -rules.buy_strategy_buffer
    if sign > 0 and min(ratios) > 0 and too_low:
        return Reason.BUY_STRATEGY
    if is_out_of_range(rules, strategy, price):
        return Reason.OUTSIDE_VALUE_RANGE
    facing = legs.synthetic(strategy, -sign, national=True)
    allowed = rules.fat_finger if member.fat_finger is None else member.fat_finger
    return Reason.FAT_FINGER if facing is not None and sign * (price - facing) > allowed else None


def is_out_of_range(rules: Rulebook, strategy: Strategy, price: int) -> bool:
    values, buffer = strategy.values, rules.max_value_buffer
    return values is not None and not values[0] - buffer <= price <= values[1] + buffer


def check_execution(rules: Rulebook, strategy: Strategy, order: Order, price: int) -> Reason | None:
    """Why an order is cancelled instead of trading, or being booked, at this price."""
    if order.is_market():
        debit = order.sign * price
        if debit > 0 and terms_of(order).traded_at_a_credit:
            return Reason.CREDIT_TO_DEBIT
        if order.sign * strategy.nature < 0 and debit > rules.debit_credit_buffer:
            return Reason.DEBIT_CREDIT
    return Reason.OUTSIDE_VALUE_RANGE if is_out_of_range(rules, strategy, price) else None


def set_drill_through(rules: Rulebook, strategy: Strategy, order: Order) -> None:
    """Cap an order that enters an open strategy, .04(f)."""
    order.cap = order.limit
    facing = legs.synthetic(strategy, -order.sign, national=True)
    if facing is not None:
        given = [terms_of(order).drill_through, order.member.drill_through, rules.drill_through]
        buffer = next(value for value in given if value is not None)
        order.cap = order.nearer(order.limit, order.beyond(facing, buffer - buffer % CENT))
