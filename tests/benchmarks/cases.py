"""What is timed. A case is a function of the workload that returns the seconds it took.

To add one, write the function and put `@case("its name")` above it.
"""

import gc
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import cached_property, partial

import liquibook

from strikelog.intake.writing import write_events
from strikelog.matcher import Matcher
from strikelog.projectors import runner
from strikelog.projectors.database import SQLITE_SETTINGS
from strikelog.projectors.registry import PROJECTORS
from tests.benchmarks.flow import as_inputs, liquibook_books, plain_flow, with_strategies

BASELINE = "liquibook, matching alone"
BATCH = 2000
CASES = {}


def case(name):
    return lambda measure: CASES.setdefault(name, measure)


class Workload:
    """One flow, and the forms of it that the cases need, each made once and never timed."""

    def __init__(self, count, seed, folder):
        self.steps = plain_flow(count, seed)
        self.folder = folder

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

    @contextmanager
    def scratch(self):
        path = self.folder / "scratch"
        path.mkdir()
        yield path
        shutil.rmtree(path)


def timed(work):
    """The collector is off, or it would spend its time on the workload's own objects."""
    gc.disable()
    try:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    finally:
        gc.enable()


def command(*arguments):
    """The seconds that a whole `strikelog` process takes, start-up included."""
    line = [sys.executable, "-m", "strikelog", *map(str, arguments)]
    start = time.perf_counter()
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(line)} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - start


class Listener(liquibook.OrderListener):
    """Is told of each event, and does nothing with it."""

    def on_accept(self, *_):
        pass

    on_fill = on_cancel = on_cancel_reject = on_accept


@case(BASELINE)
def liquibook_matching(workload, listener=None):
    """The least that a caller must do: make each order, and find it again by id to cancel it."""
    books, orders = liquibook_books(workload.steps), {}
    for book in books if listener else []:
        book.set_order_listener(listener)
    new_order, ioc = liquibook.SimpleOrder, liquibook.oc_immediate_or_cancel

    def match():
        for action, number, series, buy, cents, qty in workload.steps:
            if action == "order":
                order = orders[number] = new_order(buy, cents, qty)
                books[series].add(order)
            elif action == "cancel":
                books[series].cancel(orders.pop(number))
            else:
                books[series].add(new_order(buy, cents, qty, 0, ioc), ioc)

    return timed(match)


@case("liquibook, reporting its events")
def liquibook_reporting(workload):
    return liquibook_matching(workload, Listener())


@case("liquibook, orders made beforehand")
def liquibook_calls(workload):
    """Only the calls into C++, with every order made and every look-up done in advance."""
    books, orders, calls = liquibook_books(workload.steps), {}, []
    for action, number, series, buy, cents, qty in workload.steps:
        if action == "cancel":
            calls.append((books[series].cancel, (orders[number],)))
        else:
            conditions = liquibook.oc_immediate_or_cancel if action == "ioc" else 0
            orders[number] = liquibook.SimpleOrder(buy, cents, qty, 0, conditions)
            calls.append((books[series].add, (orders[number], conditions)))

    def match():
        for call, arguments in calls:
            call(*arguments)

    return timed(match)


@case("matching alone")
def matching(workload):
    return matched(workload.inputs)


@case("matching, 1,000 resting strategies")
def matching_with_strategies(workload):
    return matched(workload.inputs_with_strategies)


def matched(day):
    matcher = Matcher()

    def match():
        for start in range(0, len(day), BATCH):
            matcher.apply_all(day[start : start + BATCH])

    return timed(match)


@case("replay, whole process")
def replay(workload):
    return command("replay", workload.journal)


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
