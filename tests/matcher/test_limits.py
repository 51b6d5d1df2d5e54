"""The matcher at the edges of its numbers and of its structures."""

import pytest

from strikelog.matcher import Matcher
from strikelog_schemas import catalog, inputs
from strikelog_schemas.records import encode
from tests.benchmarks.flow import Step, as_inputs
from tests.matcher.auditor import check_ladder
from tests.matcher.complex_day import ComplexDay

AMOUNTS = [
    f.name for f in catalog.event_types("inputs")["settings"].fields.values() if f.kind == "price"
]


@pytest.mark.parametrize("seed", range(4))
def test_settings_of_any_size_never_overflow(seed):
    matcher, day, made = Matcher(), ComplexDay(seed, 400), []
    for event in day:
        caused = matcher.apply(event)
        day.see(caused)
        if event.seq == 1:
            huge = dict.fromkeys([*AMOUNTS, "collar_pct"], 2**63 - 1)
            (answer,) = matcher.apply(inputs.Settings(event.time, **huge))
            assert answer.TYPE == "settings_changed"
        made += caused
    assert encode(made)
    assert "trade" in {e.TYPE for e in made}


def test_emptied_levels_do_not_pile_up():
    steps = [Step("order", 0, 0, True, 9000, 1)]
    for number in range(1, 500):
        step = Step("order", number, 0, True, number, 1)
        steps += [step, step._replace(action="cancel")]
    matcher = Matcher()
    matcher.apply_all(as_inputs(steps))
    (series,) = matcher.directory.series.values()
    check_ladder(series.bids)
    assert len(series.bids.levels) < 20
