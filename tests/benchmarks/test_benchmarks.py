"""The benchmark keeps working, on the flow that it claims. No figure is asserted."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

from strikelog.matcher import Matcher
from tests.benchmarks.cases import CASES
from tests.benchmarks.flow import as_inputs, plain_flow, with_strategies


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


def test_every_case_is_reported():
    line = [sys.executable, "-m", "tests.benchmarks", "--inputs", "500", "--rounds", "1"]
    done = subprocess.run(line, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = [row.split("|")[1].strip() for row in done.stdout.splitlines() if row.endswith("x |")]
    assert rows == list(CASES)
