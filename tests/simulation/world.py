"""One seed: the exchange, a client and the projectors take turns in one thread, under faults."""

import itertools
import logging
import os
import time
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest.mock import patch

from strikelog import days
from strikelog.live import on_files, projecting
from strikelog.live.client import Client
from strikelog.live.monitor import Monitor
from strikelog.matcher import VERSION
from strikelog.projectors import runner
from strikelog.sequencer import run_inputs
from strikelog.snapshots import store as snapshots
from strikelog.timeline import store as timeline
from strikelog_journal import log
from strikelog_journal.files import container
from tests.simulation import day
from tests.simulation.checks import Checks, require
from tests.simulation.disk import Disk
from tests.simulation.faults import Faults, PowerCut
from tests.simulation.views import Views

_MOST_TURNS = 3000
# Each restart would parse the same two schemas again, which is a tenth of a seed's time.
_DIALECT, _SCHEMA = cache(log.Dialect), cache(container.without_checkpoint)


class SeedError(AssertionError):
    """Its cause is the check that failed, or the error that nothing should have raised."""


def simulate(seed):
    """Returns the faults that the day came through."""
    random = Random(seed)
    faults = Faults(random, random.choice([0.01, 0.02, 0.04]))
    try:
        with TemporaryDirectory(prefix="strikelog-simulation-") as scratch:
            World(day.plan(seed, random), Path(scratch).resolve(), faults).run()
    except Exception as error:
        lines = [f"seed {seed}: {type(error).__name__}: {error}", "The last faults:"]
        lines += [f"  {line}" for line in faults.trace[-12:]]
        lines.append(f"To reproduce: python -m tests.simulation --first {seed} --seeds 1 --trace")
        raise SeedError("\n".join(lines)) from error
    return faults


class Turns(Monitor):
    """Gives the rest of the world a turn each time that the exchange's loop comes round."""

    def __init__(self, turn):
        super().__init__()
        self._turn = turn

    def beat(self, service):
        if self._turn():
            self.stop.set()

    def holding(self, service, unit, active):
        """Not logged."""


class World:
    def __init__(self, plan, scratch, faults):
        self.plan, self.faults, self.random = plan, faults, faults.random
        self.checks = Checks(plan, scratch)
        self.disk = Disk(scratch, faults)
        self.location = str(self.disk.root / "day")
        self.views = Views(self.location, scratch / "views.sqlite", faults)
        self.segment_bytes = self.random.choice([1500, 6000, 1 << 20])
        self.client = None
        self.posted = self.turns = 0
        self.booting = True
        self.disk.before_fsync = self.look

    def run(self):
        with self.scaled_down(), self.disk.mounted(), self.views.mortal():
            for number in range(len(self.plan.runs)):
                self.until_done(partial(self.run_files, number))
                if self.random.random() < 0.3:
                    self.faults.note("repeated run")
                    self.until_done(partial(self.run_files, self.random.randint(0, number)))
            if self.plan.requests:
                self.until_done(self.serve)
            self.faults.odds = 0
            self.views.finish()
            self.disk.cut_power(worst=True)
            self.checks.journal(self.location)
            self.checks.views(self.location, self.views.db)

    @contextmanager
    def scaled_down(self):
        """Segments, snapshots and batches small enough for a short day, and no clock or entropy."""
        restore, pick = snapshots._restore, self.random.choice

        def counted_restore(*arguments):
            restored = restore(*arguments)
            self.faults.note("snapshot restored" if restored else "snapshot refused")
            return restored

        with ExitStack() as stack:
            for module, name, value in [
                (days, "open_day", partial(days.open_day, segment_bytes=self.segment_bytes)),
                (snapshots, "LEAST_INPUTS", pick([25, 60])),
                (snapshots, "_INPUTS_PER_OBJECT", 0),
                (snapshots, "_restore", counted_restore),
                (runner, "BATCH_OUTPUTS", pick([70, 300])),
                (timeline, "FLUSH_OUTPUTS", pick([50, 400])),
                (on_files, "COMMIT_INPUTS", pick([10, 8192])),
                (on_files, "_IDLE_S", 0),
                (log, "Dialect", _DIALECT),
                (container, "without_checkpoint", _SCHEMA),
                (os, "urandom", Random(self.random.random()).randbytes),
                (time, "time_ns", itertools.count(10**18, 1000).__next__),
                (logging.getLogger("strikelog"), "disabled", True),
            ]:
                stack.enter_context(patch.object(module, name, value))
            yield

    def until_done(self, attempt):
        """Starts a process again after each failure, which is all that an operator must do."""
        for number in itertools.count():
            try:
                if number:
                    self.while_down()
                with self.faults.process("exchange"):
                    attempt()
                    return
            except PowerCut:
                self.client, self.booting = None, True
                self.views.lose_power()
                self.disk.cut_power()
                self.checks.inputs(self.location)

    def while_down(self):
        if not self.booting:
            self.look()
        kept = sorted(Path(self.location).glob("snapshots/*.snapshot"))
        if kept and self.random.random() < 0.3:
            self.spoil(max(kept[-8:], key=lambda _: self.random.random()), kept)

    def spoil(self, path, others):
        data = path.read_bytes()
        at = self.random.randrange(len(data) or 1)
        flipped = data[:at] + bytes(byte ^ 4 for byte in data[at : at + 1]) + data[at + 1 :]
        another = self.random.choice(others).read_bytes()
        path.write_bytes(self.random.choice([data[:at], flipped, another]))
        self.faults.note("snapshot damaged", path.name)

    def run_files(self, number):
        events, size = day.decoded(self.plan.runs[number]), self.random.choice([7, 20, 60])
        self.booting = False
        run_inputs(
            (events[at : at + size] for at in range(0, len(events), size)),
            self.location,
            units=self.plan.units,
            append=number > 0,
            on_outputs=self.checks.answered,
            segment_bytes=self.segment_bytes,
        )
        self.checks.confirmed(sum(map(len, self.plan.runs[: number + 1])))

    def serve(self):
        """As `serve all` does."""
        if days.find_day(self.location) is None:
            days.create_day(self.location, self.plan.units, VERSION)
        if self.booting:
            projecting.check_tables(self.location, str(self.views.db))
        self.booting = False
        on_files.run_exchange(self.location, "given", Turns(self.turn))

    def look(self):
        """Readers take no lock, so they may come between any write and its fsync."""
        if self.faults.odds and self.random.random() < 0.1:
            self.views.turn()
        if self.client is not None and self.random.random() < 0.3:
            self.poll()

    def poll(self):
        for answer in self.client.poll(0):
            self.checks.answered(answer.unit, [answer.output])

    def turn(self):
        """True once the client has sent everything, and has been told that it is dealt with."""
        self.turns += 1
        require(self.turns < _MOST_TURNS, "stuck: the day does not end")
        requests = self.plan.requests
        if self.client is not None:
            self.poll()
            if self.client.is_done():
                before = sum(map(len, self.plan.runs))
                self.checks.confirmed(before + self.client.sent)
                if self.client.sent == len(requests):
                    return True
        client, self.client = self.client, None
        with self.faults.process("client"):
            if client is None or self.random.random() < 0.04:
                client = Client(self.location, day.CLIENT)
                if self.posted:
                    self.faults.note("client starts over")
            for _ in range(self.random.randint(1, 3)):
                self.send(client)
            self.client = client
        return False

    def send(self, client):
        """A client that starts over sends all of its requests again, as `submit` does."""
        start = client.sent
        stop = max(start, self.random.choice([self.posted, start + 80 * (start < self.posted)]))
        records = self.plan.requests[start : stop + self.random.randint(1, 16)]
        self.faults.counts["resent request"] += min(len(records), max(self.posted - start, 0))
        self.posted = max(self.posted, start + len(records))
        client.send(day.decoded(records))
