"""The FIX benchmark keeps working. No figure is asserted."""

import subprocess
import sys
from pathlib import Path

from tests.benchmarks.fix import CASES


def test_both_cases_and_their_ratio_are_reported():
    line = [sys.executable, "-m", "tests.benchmarks.fix", "--orders", "150", "--round-trips", "100"]
    done = subprocess.run(line, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = [row.split("|")[1].strip() for row in done.stdout.splitlines()[-3:]]
    assert rows == [*CASES, "gateway over echo"]
