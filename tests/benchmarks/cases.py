"""What is timed. A case is a function of the workload that returns the seconds it took.

To add one, write the function and put `@case("its name")` above it.
"""

import shutil
import sqlite3
from contextlib import closing, contextmanager
from functools import cache, cached_property, partial

import strikelog
from strikelog.intake.writing import write_events
from strikelog.matcher import Matcher
from strikelog.projectors import runner
from strikelog.projectors.database import SQLITE_SETTINGS
from strikelog.projectors.registry import PROJECTORS
from strikelog.sequencer import run_inputs
from tests.benchmarks import peers
from tests.benchmarks.flow import as_inputs, deep_flow, plain_flow, with_strategies
from tests.benchmarks.timing import command, timed

BASELINE = "liquibook, matching alone"
BATCH = 2000
CASES = {}


def case(name):
    return lambda measure: CASES.setdefault(name, measure)


class Workload:
    """One flow, and the forms of it that the cases need, each made once and never timed."""

    def __init__(self, count, seed, folder):
        self.count, self.seed, self.folder = count, seed, folder
        self.steps = plain_flow(count, seed)
        self.deep = cache(self._deep)

    def _deep(self, resting, levels):
        """The inputs that fill the book, and those that are timed."""
        day = as_inputs(deep_flow(self.count, self.seed, resting, levels))
        return day[: -self.count], day[-self.count :]

    @cached_property
    def inputs(self):
        return as_inputs(self.steps)

    @cached_property
    def inputs_with_strategies(self):
        return with_strategies(as_inputs(self.steps))

    @cached_property
    def text_file(self):
        path = self.folder / "day.txt"
        with path.open("w", encoding="utf-8") as out:
            write_events(((None, event) for event in self.inputs), out, "text", "inputs")
        return path

    @cached_property
    def journal(self):
        path = self.folder / "day"
        command("run", self.text_file, "--journal", path, "--no-project")
        return path

    @cached_property
    def two_units(self):
        run_inputs([as_inputs(self.steps)], self.folder / "two", units=2)
        return self.folder / "two"

    @cached_property
    def simulated(self):
        with (self.folder / "simulated.txt").open("w", encoding="utf-8") as out:
            strikelog.simulate(out, events=self.count, seed=self.seed)
        strikelog.run(self.folder / "simulated.txt", self.folder / "simulated", project=False)
        return self.folder / "simulated"

    @contextmanager
    def scratch(self):
        path = self.folder / "scratch"
        path.mkdir()
        yield path
        shutil.rmtree(path)


case(BASELINE)(peers.liquibook_matching)
case("liquibook, reporting its events")(peers.liquibook_reporting)
case("liquibook, orders made beforehand")(peers.liquibook_calls)
case("lightmatchingengine, matching alone")(peers.light_matching)


@case("matching alone")
def matching(workload):
    return matched(workload.inputs)


@case("matching, 1,000 resting strategies")
def matching_with_strategies(workload):
    return matched(workload.inputs_with_strategies)


@case("matching, 100,000 at one price")
def matching_one_price(workload):
    return matched(*workload.deep(min(100_000, workload.count), 1)[::-1])


@case("matching, 10,000 price levels")
def matching_many_prices(workload):
    return matched(*workload.deep(min(10_000, workload.count), 10_000)[::-1])


def matched(day, before=()):
    matcher = Matcher()
    matcher.apply_all(list(before))

    def match():
        for start in range(0, len(day), BATCH):
            matcher.apply_all(day[start : start + BATCH])

    return timed(match)


@case("replay, whole process")
def replay(workload):
    return command("replay", workload.journal)


@case("replay, two units on two cores")
def replay_two_units(workload):
    return command("replay", workload.two_units)


@case("replay, simulated day")
def replay_simulated(workload):
    return command("replay", workload.simulated)


@case("run --no-project, whole process")
def run(workload):
    with workload.scratch() as scratch:
        return command("run", workload.text_file, "--journal", scratch / "day", "--no-project")


def projector(name, workload):
    journal = workload.journal
    with workload.scratch() as scratch:
        return timed(lambda: runner.project(journal, f"sqlite:///{scratch}/views.db", only=[name]))


for _name in ("book", "audit", "clearing"):
    case(f"{_name} projector")(partial(projector, _name))


@case("audit rows, bare sqlite3")
def bare_audit_rows(workload):
    """`executemany` of the audit projector's rows, made beforehand, into the same indexes."""
    with workload.scratch() as scratch:
        runner.project(workload.journal, str(scratch / "views.db"), only=["audit"])
        with closing(sqlite3.connect(scratch / "views.db")) as source:
            schema = source.execute("SELECT sql FROM sqlite_master WHERE sql NOT NULL").fetchall()
            tables = PROJECTORS["audit"].tables
            rows = {t: source.execute(f"SELECT * FROM {t.name}").fetchall() for t in tables}
        bare = sqlite3.connect(scratch / "bare.db")
        for setting in SQLITE_SETTINGS:
            bare.execute(f"PRAGMA {setting}")
        for (statement,) in schema:
            bare.execute(statement)

        def insert():
            with closing(bare), bare:
                for table, new in rows.items():
                    marks = ", ".join("?" * len(table.columns))
                    bare.executemany(f"INSERT INTO {table.name} VALUES ({marks})", new)

        return timed(insert)
