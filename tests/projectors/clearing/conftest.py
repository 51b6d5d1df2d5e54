import pytest

import strikelog
from tests.cli.conftest import cli  # noqa: F401
from tests.projectors.clearing.example import DAY


@pytest.fixture
def ran(tmp_path):
    """Runs the manual's example day and then more lines, or another day, into one journal."""

    def run(more="", text=DAY, **options):
        (tmp_path / "inputs.txt").write_text(text + more, encoding="utf-8")
        strikelog.run(tmp_path / "inputs.txt", tmp_path / "j", project=False, **options)
        return tmp_path / "j"

    return run
