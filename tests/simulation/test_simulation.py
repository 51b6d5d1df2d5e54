"""A few seeds of the whole-system simulation. `make soak` runs many."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from random import Random

import pytest

from strikelog_schemas import catalog
from tests.simulation import day
from tests.simulation.world import simulate

SEEDS = [0, 1, 3, 8]
simulated = cache(simulate)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_day_comes_through_its_faults(seed):
    assert simulated(seed).counts["kill: exchange"]


def test_the_seeds_have_every_input_type_and_every_way_in():
    plans = [day.plan(seed, Random(seed)) for seed in SEEDS]
    types = {event.TYPE for plan in plans for event in day.decoded(plan.inputs)}
    assert types == set(catalog.event_types("inputs"))
    assert {plan.units for plan in plans} == {1, 2, 3}
    ways = {(bool(plan.runs), bool(plan.requests)) for plan in plans}
    assert ways == {(True, False), (False, True), (True, True)}


def test_the_seeds_have_the_main_faults():
    """Which faults a seed draws depends on the sizes of its files, so it may take a few more."""
    wanted = ["power cut", "failed fsync", "full disk", "kill: projector", "resent request"]
    wanted += ["snapshot restored", "snapshot damaged", "unsynced bytes lost"]
    for seed in [*SEEDS, *range(10, 40)]:
        wanted = [kind for kind in wanted if not simulated(seed).counts[kind]]
        if not wanted:
            break
    assert wanted == []


def test_the_command_repeats_a_seed_exactly():
    done = subprocess.run(
        [sys.executable, "-m", "tests.simulation", "--first", "0", "--seeds", "1", "--trace"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    trace = simulated(0).trace
    assert done.stdout.splitlines()[: len(trace)] == trace
    assert done.stdout.endswith("1 seeds passed, 0 failed\n")
