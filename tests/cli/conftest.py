from pathlib import Path
from typing import NamedTuple

import pytest

from strikelog.cli import main


class Done(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in a folder that holds day.txt."""
    (tmp_path / "day.txt").write_bytes(Path(__file__).with_name("day.txt").read_bytes())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("strikelog.cli.demo.EVENTS", 3000)

    def run(line, *more):
        monkeypatch.setattr("sys.argv", ["strikelog", *line.split(), *map(str, more)])
        status = 0
        try:
            main()
        except SystemExit as leaving:
            status = leaving.code
        return Done(status, *capsys.readouterr())

    return run


@pytest.fixture
def digest(cli):
    """Runs day.txt into the journal `day`, and gives what `run` printed."""
    done = cli("run day.txt --journal day --no-project")
    assert done.status == 0, done.err
    return done.out
