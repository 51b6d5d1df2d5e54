"""The leg pricer against brute force."""

import random
from itertools import product

import pytest

from strikelog.matcher.complex.pricing import NO_OFFER, Market, leg_prices


def allowed(legs, prices):
    pairs = list(zip(legs, prices, strict=True))
    if not all(price > 0 and leg.bid <= price <= leg.ask for leg, price in pairs):
        return False
    at_a_customer = any(
        (leg.customer_bids and price == leg.bid) or (leg.customer_offers and price == leg.ask)
        for leg, price in pairs
    )
    return not at_a_customer or any(leg.bid < price < leg.ask for leg, price in pairs)


def net_of(legs, prices):
    return sum(leg.ratio * price for leg, price in zip(legs, prices, strict=True))


def random_leg(dice, ratios, widest):
    bid = dice.choice([0, 1, dice.randint(1, 30)])
    ask = bid + dice.choice([1, 1, 2, dice.randint(1, widest)])
    customers = bid > 0 and dice.random() < 0.4, dice.random() < 0.4
    national = bid + dice.randint(0, 2), ask - dice.randint(0, 2)
    return Market(dice.choice(ratios) * dice.choice([1, -1]), bid, ask, *customers, *national)


@pytest.mark.parametrize(
    ("count", "ratios", "widest"),
    [
        (2, [1, 2, 3], 40),
        (2, [7, 11, 20], 90),
        (3, [2, 3, 5], 14),
        (4, [1, 2, 3], 5),
        (4, [4, 6, 9], 5),
    ],
)
def test_prices_are_found_exactly_when_they_exist(count, ratios, widest):
    dice, found, refused = random.Random(count * widest), 0, 0
    for _ in range(60):
        legs = [random_leg(dice, ratios, widest) for _ in range(count)]
        every = product(*[range(leg.bid, leg.ask + 1) for leg in legs])
        nets = {}
        for prices in every:
            nets[net_of(legs, prices)] = nets.get(net_of(legs, prices)) or allowed(legs, prices)
        for net in range(min(nets) - 1, max(nets) + 2):
            prices = leg_prices(legs, net)
            assert (prices is not None) == bool(nets.get(net)), (legs, net)
            if prices is not None:
                assert allowed(legs, prices)
                assert net_of(legs, prices) == net
            found, refused = found + (prices is not None), refused + (prices is None)
    assert min(found, refused) > 100


def test_prices_stay_within_the_nbbo_if_they_can():
    legs = [
        Market(1, 600, 650, False, False, 640, 650),
        Market(-1, 300, 330, False, False, 330, 330),
    ]
    assert leg_prices(legs, 310) == [640, 330]


@pytest.mark.parametrize("net", [-50_000, -1, 0, 310, 9_000_000])
def test_unquoted_legs_get_no_higher_prices_than_they_need(net):
    legs = [Market(ratio, 0, NO_OFFER, False, False, 0, NO_OFFER) for ratio in (2, -3)]
    prices = leg_prices(legs, net)
    assert net_of(legs, prices) == net
    assert 0 < min(prices) <= max(prices) <= 4 * abs(net) + 9
