"""The benchmark keeps working, on the flow that it claims. No figure is asserted."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from strikelog.matcher import Matcher
from tests.benchmarks.cases import CASES
from tests.benchmarks.flow import as_inputs, deep_flow, plain_flow, with_strategies
from tests.benchmarks.sections import RATIOS


def test_the_flow_has_the_stated_mix():
    steps = plain_flow(100_000, seed=1)
    percent = {action: round(n / 1000) for action, n in Counter(s.action for s in steps).items()}
    assert percent == {"order": 50, "cancel": 45, "ioc": 5}
    assert len({step.series for step in steps}) == 1000


def test_a_thousand_strategies_rest_through_the_flow():
    made = Matcher().apply_all(with_strategies(as_inputs(plain_flow(10_000, seed=1))))
    about = [e for e in made if ":" in (getattr(e, "series", None) or "")]
    assert len({e.series for e in about if e.TYPE == "booked"}) == 1000
    assert [e for e in about if e.TYPE in ("rejected", "cancelled", "legged")] == []


@pytest.mark.parametrize("levels", [1, 1000])
def test_a_deep_book_stays_deep(levels):
    matcher = Matcher()
    matcher.apply_all(as_inputs(deep_flow(5000, 1, 1000, levels)))
    (series,) = matcher.directory.series.values()
    assert len(series.resting()) > 900
    assert levels / 2 <= len(series.bids.levels) <= levels


def test_every_case_is_reported():
    line = [sys.executable, "-m", "tests.benchmarks", "--inputs", "1000", "--rounds", "1"]
    done = subprocess.run(line, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = {row.split("|")[1].strip() for row in done.stdout.splitlines() if row.startswith("|")}
    assert rows >= {*CASES, *[name for name, *_ in RATIOS], "p99.9", "extract"}
