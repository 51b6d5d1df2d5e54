"""The processes that read the journal: each projector's service, reports and the timeline."""

import shutil
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from sqlalchemy import Engine, event

from strikelog import days
from strikelog.errors import InputError
from strikelog.live.monitor import Monitor
from strikelog.live.tailing import _Tail, started_day
from strikelog.projectors import bulk, runner
from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.following import Following
from strikelog.projectors.migrations.upgrade import upgrade
from strikelog.projectors.registry import PROJECTORS
from strikelog.timeline import index, store


@cache
def empty_tables():
    """Migrating takes longer than a whole seed, so it is done once."""
    with TemporaryDirectory() as folder:
        address = locate(folder, str(Path(folder, "empty.sqlite")))
        with connect(address) as connection:
            upgrade(connection, address.name, PROJECTORS.values())
        return address.file.read_bytes()


class Views:
    def __init__(self, location, db, faults):
        self.db = db
        self._location = location
        self._faults = faults
        self._random = faults.random
        self._monitor = Monitor()
        self._services = {}  # by name: what closes its connection, and a tail for each unit
        self._checkpoint = db.with_suffix(".checkpoint")
        for path in (db, self._checkpoint):
            path.write_bytes(empty_tables())

    @contextmanager
    def mortal(self):
        """Lets a fault strike after any table's rows, before a commit, and within the index."""

        def then_step(real, kind, name):
            def call(*arguments):
                real(*arguments)
                if arguments[-1]:
                    self._faults.step(kind, name)

            return call

        def committing(connection):
            self._faults.step("sql", "commit")

        event.listen(Engine, "commit", committing)
        try:
            with (
                patch.object(bulk, "insert", then_step(bulk.insert, "sql", "rows")),
                patch.object(store, "_flush", then_step(store._flush, "index", "rows")),
            ):
                yield
        finally:
            event.remove(Engine, "commit", committing)
            self.stop()

    def turn(self):
        """One of them does a batch."""
        journal = days.find_day(self._location)
        day = journal and started_day(journal)
        if not day:
            return
        name = self._random.choice([*PROJECTORS, *PROJECTORS, "report", "timeline"])
        finished = False
        with self._faults.process("projector" if name in PROJECTORS else name):
            try:
                self._work(name, journal, day)
                finished = True
            except InputError as error:
                # It had read outputs that were then taken back. It is started again later.
                if not any(words in str(error) for words in ("is ahead of", "records, not")):
                    raise
                self._faults.note("projector ahead of the journal")
        if not finished and name in self._services:
            self._services.pop(name)[0].close()

    def _work(self, name, journal, day):
        if name == "report":
            only = self._random.sample(list(PROJECTORS), 2)
            runner.project(self._location, str(self.db), only=only)
        elif name == "timeline":
            with index.opened(self._location):
                pass
        else:
            if name not in self._services:
                self._start(name, journal, day)
            for tail in self._services[name][1]:
                tail.step(name, self._monitor)

    def _start(self, name, journal, day):
        stack, tails = self._services[name] = ExitStack(), []
        address = locate(self._location, str(self.db))
        connection = stack.enter_context(connect(address))

        def make(unit):
            return Following(connection, address.name, journal, day, unit, PROJECTORS[name])

        tails += [_Tail(journal, unit, make) for unit in range(journal.units)]

    def finish(self):
        """Running services get to the end by themselves, and `project` does the rest."""
        for name, (_, tails) in self._services.items():
            for tail in tails * 2:  # the first step may only find that it has lost its place
                tail.step(name, self._monitor)
        self.stop()
        runner.project(self._location, str(self.db))

    def stop(self):
        while self._services:
            self._services.popitem()[1][0].close()

    def lose_power(self):
        """The tables are not fsynced at each commit, so whole transactions may go."""
        self.stop()
        if self._random.random() < 0.3:
            self._faults.note("tables set back")
            shutil.copyfile(self._checkpoint, self.db)
        else:
            shutil.copyfile(self.db, self._checkpoint)
