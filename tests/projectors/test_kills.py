import subprocess
import sys
from pathlib import Path

import pytest

from strikelog import api
from strikelog.projectors.registry import PROJECTORS
from strikelog.projectors.runner import project
from tests.projectors.test_runner import contents

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """Reviews and halts, with enough trading among them for each to fall in its own batch."""
    folder = tmp_path_factory.mktemp("kills")
    lines = []
    for number, line in enumerate((HERE / "audit" / "reviewed_day.txt").read_text().splitlines()):
        lines.append(line)
        time = line.split()[0]
        for n in range(16 if "09:35" <= time < "16" else 0):
            side, member = [("buy", "FIRM"), ("sell", "BRK")][n % 2]
            terms = f"side={side} qty={1 + n % 3} price=0.{50 + 5 * (n % 5)}"
            lines.append(
                f"{time} order id=N{number}.{n} member={member} series=ABC270319P00020000 {terms}"
            )
    (folder / "day.txt").write_text("\n".join(lines))
    api.run(folder / "day.txt", folder / "day")
    return folder / "day"


def test_each_projector_killed_at_random_points_and_resumed_equals_a_clean_run(day, db):
    command = [sys.executable, "-P", HERE / "killer.py", day, db, *PROJECTORS]
    kills = [int(line) for line in subprocess.check_output(command).split()]
    assert len(kills) == len(PROJECTORS)
    assert min(kills) >= 2
    assert set(project(day, db).values()) == {0}
    assert contents(day, db) == contents(day)
