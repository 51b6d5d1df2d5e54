from decimal import Decimal

from strikelog.values.prices import format_price, midpoint, to_decimal


def test_two_decimals_or_as_many_as_it_takes():
    prices = [0, 11_000, 10_050, 1, -500]
    assert [format_price(p) for p in prices] == ["0.00", "1.10", "1.005", "0.0001", "-0.05"]


def test_a_decimal_is_exact():
    assert to_decimal(2**63 - 1) == Decimal("922337203685477.5807")


def test_a_half_cent_midpoint_rounds_up():
    assert [midpoint(10_000, high) for high in (10_000, 10_100, 10_200)] == [10_000, 10_100, 10_100]
