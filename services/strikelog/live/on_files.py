"""The sequencer and the matcher of every unit, in one loop on a journal's folder."""

import time
from contextlib import ExitStack
from pathlib import Path
from typing import Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.live.clock import Mode
from strikelog.live.matching import LiveMatcher
from strikelog.live.monitor import Monitor, log
from strikelog.live.spool import Spool
from strikelog.live.stamping import Stamper
from strikelog.matcher import VERSION
from strikelog.sequencer.passes import COMMIT_INPUTS
from strikelog.sequencer.unit import drop_orphans
from strikelog_journal import Journal, LogName, LogWriter

_IDLE_S: Final = 0.001


class _Unit:
    def __init__(
        self, journal: Journal, unit: int, writers: dict[LogName, LogWriter], mode: Mode
    ) -> None:
        drop_orphans(journal, unit, writers["outputs"])
        self.unit = unit
        self.spool = Spool(journal.location, unit)
        self.stamper = Stamper(journal, unit, writers["inputs"], mode)
        self.matcher = LiveMatcher(journal, unit, writers["outputs"])
        self.matcher.catch_up()

    def step(self, monitor: Monitor) -> bool:
        started, waiting = time.monotonic(), self.spool.waiting()
        requests: list[bytes] = []
        paths: list[Path] = []
        while len(paths) < len(waiting) and len(requests) < COMMIT_INPUTS:
            paths.append(waiting[len(paths)])
            requests += self.spool.read(paths[-1])
        events, repeats, unreadable = self.stamper.take(requests)
        events = events or self.stamper.tick(self.matcher.next_timer_ns)
        if not paths and not events:
            return False
        for at, cause in unreadable:
            self.spool.set_aside(f"{paths[0].stem}-{at}", requests[at], cause)
            log("unreadable", "warning", service="sequencer", unit=self.unit, cause=cause)
        self.stamper.write(events)
        monitor.worked("sequencer", self.unit, len(events), started)
        self.matcher.take(events)
        monitor.worked("matcher", self.unit, len(events), started)
        for path in paths:
            path.unlink()
        self.stamper.keep_snapshot()
        monitor.dropped.labels(self.unit, "repeat").inc(repeats)
        monitor.dropped.labels(self.unit, "unreadable").inc(len(unreadable))
        monitor.lag.labels("sequencer", self.unit).set(len(waiting) - len(paths))
        return True


def run_exchange(location: str, mode: Mode, monitor: Monitor) -> None:
    """While another process holds the journal this fails, so a supervised one is a standby."""
    journal = days.open_day(location)
    with ExitStack() as stack:
        held = [stack.enter_context(journal.writing(u, VERSION)) for u in range(journal.units)]
        try:
            units = [_Unit(journal, unit, writers, mode) for unit, writers in enumerate(held)]
            for unit in units:
                monitor.holding("exchange", unit.unit, True)
                stack.callback(monitor.holding, "exchange", unit.unit, False)
            while not monitor.stop.is_set():
                busy = [unit.step(monitor) for unit in units]
                monitor.beat("exchange")
                if not any(busy):
                    time.sleep(_IDLE_S)
        except OSError as error:
            raise InputError(f"cannot use {error.filename}: {error.strerror}") from None
