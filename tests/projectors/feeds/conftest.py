import itertools
from pathlib import Path

import pytest

import strikelog

VENUE = Path(__file__).parents[2] / "scenarios/venue.scenario"
OPEN = "09:30:01 underlying symbol=XYZ price=50.00\n"
_numbers = itertools.count()


@pytest.fixture
def ran(tmp_path):
    """Runs event lines after the scenarios' venue has opened, and gives the journal."""

    def run(lines, rules="current"):
        day = tmp_path / f"day{next(_numbers)}"
        venue = VENUE.read_text().replace("date=2026-12-14", f"date=2026-12-14 rules={rules}")
        day.with_suffix(".txt").write_text(venue + OPEN + lines)
        assert strikelog.run(day.with_suffix(".txt"), day, project=False).rejected == 0
        return day

    return run


@pytest.fixture
def published(tmp_path):
    """Writes a journal's feed, and gives the file."""

    def publish(day, kind, suffix=".bin"):
        out = tmp_path / f"feed{next(_numbers)}{suffix}"
        strikelog.feed(day, kind, out=out)
        return out

    return publish


@pytest.fixture
def cli(monkeypatch, capsys):
    from strikelog.cli import main

    def run(*words):
        monkeypatch.setattr("sys.argv", ["strikelog", "feed", *map(str, words)])
        with pytest.raises(SystemExit) as leaving:
            main()
        return leaving.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    with open(folder / "day.txt", "w", encoding="utf-8") as out:
        strikelog.simulate(out, events=4000, seed=3)
    strikelog.run(folder / "day.txt", folder / "day", units=2, project=False)
    return folder / "day"
