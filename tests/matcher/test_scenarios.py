"""Every scenario file, as written and with buying and selling exchanged."""

import re
from pathlib import Path

import pytest

from strikelog.review.scenarios import VENUE, Expectation, Step, check_steps, read_scenario
from strikelog_schemas import catalog
from strikelog_schemas.enums import Side

SCENARIOS = Path(__file__).parents[1] / "scenarios"
PATHS = sorted(path for path in SCENARIOS.rglob("*.scenario") if path.name != VENUE)
MIRRORED = [
    path
    for path in PATHS
    if path.parent.name in ("core", "simple") and "Not mirrored" not in path.read_text()
]
# Prices reflect about $1.25, which keeps them below $3, where the tick is the same.
TWICE_THE_AXIS = 25_000
PRICES = {"price", "display_price", "stop", "previous_close", "bid", "ask", "nbb", "nbo"}
OPPOSITES = {"buy": "sell", "sell": "buy", "bid": "ask", "ask": "bid", "nbb": "nbo", "nbo": "nbb"}


def mirror_fields(type_name, fields):
    mirrored = {}
    for name, value in fields.items():
        if isinstance(value, Side):
            value = Side(OPPOSITES[value])
        elif name in PRICES and value is not None and type_name != "underlying":
            value = TWICE_THE_AXIS - value
        first, *rest = name.split("_")
        mirrored["_".join([OPPOSITES.get(first, first), *rest])] = value
    return mirrored


def mirror(step):
    event = step.input
    fields = mirror_fields(event.TYPE, catalog.flatten(event)) | {"time": event.time}
    expected = [Expectation(e.type, mirror_fields(e.type, e.fields)) for e in step.expected]
    return Step(step.where, catalog.build(catalog.type_of(event), fields), expected)


def name(path):
    return f"{path.parent.name}/{path.stem}"


@pytest.mark.parametrize("path", PATHS, ids=name)
def test_as_written(path):
    steps = read_scenario(path)
    assert any(step.expected for step in steps)
    assert not (failures := check_steps(steps)), "\n".join(failures)


@pytest.mark.parametrize("path", MIRRORED, ids=name)
def test_mirrored(path):
    steps = read_scenario(path)
    mirrored = [mirror(step) for step in steps]
    assert [step.input for step in mirrored] != [step.input for step in steps]
    assert not (failures := check_steps(mirrored)), "\n".join(failures)


def test_the_rules_page_names_every_scenario_and_only_real_files():
    root = SCENARIOS.parents[1]
    quoted = set(re.findall(r"`([^`]+)`", (root / "docs" / "rules.md").read_text()))
    assert {path.stem for path in PATHS} - quoted == set()
    matcher = root / "services" / "strikelog" / "matcher"
    assert [f for f in quoted if f.endswith(".py") and not (matcher / f).exists()] == []
