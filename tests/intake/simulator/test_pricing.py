from statistics import NormalDist

import pytest

from strikelog.intake.simulator.pricing import option_value, tick_above, tick_below
from strikelog_schemas.enums import Ticks


def test_values_follow_the_normal_model():
    normal, spread = NormalDist(), 50_000
    for in_the_money in range(-250_000, 250_000, 3_100):
        z = in_the_money / spread
        exact = spread * (z * normal.cdf(z) + normal.pdf(z))
        assert option_value(in_the_money, spread) == pytest.approx(exact, abs=spread / 300)


@pytest.mark.parametrize(
    ("ticks", "price", "below", "above"),
    [
        (Ticks.STANDARD, 30000, 29500, 31000),
        (Ticks.PENNY, 30000, 29900, 30500),
        (Ticks.ALL_PENNY, 30050, 30000, 30100),
        (Ticks.STANDARD, 1, 0, 500),
    ],
)
def test_quoting_prices_change_step_at_three_dollars(ticks, price, below, above):
    assert (tick_below(ticks, price), tick_above(ticks, price)) == (below, above)
