"""Decides which calls go wrong, and keeps a record of them."""

from collections import Counter
from contextlib import contextmanager

from strikelog.errors import InputError

KILL, POWER_CUT = "kill", "power cut"
FAILED_FSYNC, FULL_DISK, SHORT_WRITE = "failed fsync", "full disk", "short write"
_POSSIBLE = {
    "write": [KILL, KILL, POWER_CUT, POWER_CUT, FULL_DISK, SHORT_WRITE],
    "fsync": [KILL, KILL, POWER_CUT, FAILED_FSYNC, FAILED_FSYNC],
    "create": [KILL, POWER_CUT, FULL_DISK],
    "sql": [KILL, KILL, KILL, KILL, POWER_CUT],
    "index": [KILL, KILL, POWER_CUT],
}
_MOST_FAULTS = 30  # so that every day ends
_HIGH_ODDS = 0.12  # in recovery, and for the index, which writes seldom


class Killed(BaseException):
    """The process that made this call is gone. What it wrote is still in the page cache."""


class PowerCut(BaseException):
    """Every process is gone, and so is the page cache."""


class Faults:
    def __init__(self, random, odds):
        self.random = random
        self.odds = odds
        self.counts = Counter()
        self.trace = []
        self.dying = None
        self._running = []
        self._injected = self._errors = self._recovering = 0

    def note(self, what, detail=""):
        self.counts[what] += 1
        self.trace.append(f"{what} {detail}".strip())

    def choose(self, call, name):
        """One fault makes another likelier, since recovery is the code that runs least."""
        self._recovering -= 1
        likely = call == "index" or (self._recovering > 0 and call != "sql")
        odds = _HIGH_ODDS if likely else self.odds
        if not self.odds or self._injected >= _MOST_FAULTS or self.random.random() >= odds:
            return None
        self._injected += 1
        self._recovering = 8
        return self.random.choice(_POSSIBLE.get(call, [KILL, POWER_CUT]))

    def at(self, call, name):
        """The fault for this call, if any. A dead process's `finally` blocks get no further."""
        if self.dying:
            raise self.dying
        fault = self.choose(call, name) if self._running else None
        if fault == KILL:
            self.note(f"kill: {self._running[-1]}", f"at {call} {name}")
        elif fault:
            self.note(fault, f"at {call} {name}")
            self._errors += fault in (FAILED_FSYNC, FULL_DISK)
        return fault

    def loses_pages(self):
        """Whether a failed fsync has left its bytes off the disk."""
        return self.random.random() < 0.7

    def end_if_fatal(self, fault):
        if fault in (KILL, POWER_CUT):
            self.dying = Killed if fault == KILL else PowerCut
            raise self.dying

    def step(self, call, name):
        self.end_if_fatal(self.at(call, name))

    @contextmanager
    def process(self, name):
        """Absorbs a kill, and the error that answers an injected one. Any other is a failure."""
        errors = self._errors
        self._running.append(name)
        try:
            yield
        except Killed:
            self.dying = None
        except InputError:
            if self._errors == errors:
                raise
        finally:
            self._running.pop()
