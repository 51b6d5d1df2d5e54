"""Runs `strikelog serve` as a user would, and reads its log."""

import json
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import strikelog
from strikelog import days

DAY = Path(__file__).parents[1] / "cli" / "day.txt"
COMMAND = [sys.executable, "-m", "strikelog"]


def eventually(condition):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def command(*words, typed=""):
    line = [*COMMAND, *map(str, words)]
    return subprocess.run(line, input=typed, capture_output=True, text=True, timeout=120)


def simulate_two_units(folder, events):
    """A day's inputs, and their journal on files.

    The inputs are the journal's, which name a unit where a client might choose another than `run`.
    """
    with (folder / "simulated.txt").open("w") as out:
        strikelog.simulate(out, events=events)
    strikelog.run(folder / "simulated.txt", folder / "batch", units=2, project=False)
    lines = map(json.dumps, strikelog.events(folder / "batch", inputs=True))
    (folder / "day.jsonl").write_text("\n".join(lines) + "\n")
    return folder / "day.jsonl", folder / "batch"


def output_digests(location):
    journal = days.open_day(location)
    return [journal.log(unit, "outputs").digest() for unit in range(journal.units)]


class Server:
    def __init__(self, log, *words):
        self._log = log
        with log.open("w") as file:
            line = [*COMMAND, "serve", *map(str, words), "--http", "0"]
            self.process = subprocess.Popen(line, stderr=file)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def logged(self, **wanted):
        lines = self._log.read_text().split("\n")[:-1]
        assert all(line.startswith("{") for line in lines), "\n".join(lines)
        return [line for line in map(json.loads, lines) if wanted.items() <= line.items()]

    def wait_for(self, **wanted):
        return eventually(lambda: self.logged(**wanted))[0]

    def get(self, path):
        url = f"http://127.0.0.1:{self.wait_for(event='listening')['port']}{path}"
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as answer:
                return answer.status, answer.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()


def is_projected(location, db=None):
    """Whether the services have stored every output. Unlike a report, it projects nothing."""
    from strikelog.projectors.address import locate
    from strikelog.projectors.database import connect
    from strikelog.projectors.marks import read_marks
    from strikelog.projectors.registry import PROJECTORS

    journal = days.open_day(location)
    with connect(locate(location, db)) as connection:
        marks = read_marks(connection, days.day_of(journal).date)
    return {key: mark.position for key, mark in marks.items()} == {
        (unit, name): journal.log(unit, "outputs").count
        for unit in range(journal.units)
        for name in PROJECTORS
    }
