"""What must hold, whatever went wrong. The yardstick is the same day run with no faults."""

import sqlite3
from collections import Counter
from contextlib import closing

from strikelog import days
from strikelog.projectors import runner
from strikelog.review.replay import replay
from strikelog.review.verify import verify
from strikelog.sequencer import run_inputs
from strikelog.timeline.index import opened
from strikelog_schemas.records import encode
from tests.simulation.day import decoded
from tests.simulation.views import empty_tables


class CheckError(AssertionError):
    pass


def require(holds, complaint):
    if not holds:
        raise CheckError(complaint)


def _events(location, read):
    journal = days.open_day(location)
    return [[e for batch in read(journal, unit) for e in batch] for unit in range(journal.units)]


def _tables(path):
    with closing(sqlite3.connect(path)) as db:
        names = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: Counter(db.execute(f"SELECT * FROM {name}")) for (name,) in names}


def _timeline(location, names, times):
    with opened(location) as index:
        found = {"minutes": index.minutes(), "series": index.listed()}
        for series, _ in found["series"]:
            for time in times:
                view, rest = index.before(series, time=time)
                later = [event for batch in rest for event in batch]
                found[series, time] = encode(view.summary()), encode(later)
        for name in names:
            mentions = index.order_mentions(*name)
            found[name] = sorted((m.unit, m.series, m.seq, m.order_id) for m in mentions)
    return found


class Checks:
    def __init__(self, plan, scratch):
        self._plan = plan
        self._clean, self._db = scratch / "clean", scratch / "clean.sqlite"
        self.digest = run_inputs([decoded(plan.inputs)], self._clean, units=plan.units).digest
        self._db.write_bytes(empty_tables())
        runner.project(self._clean, str(self._db))
        self._outputs = [set(map(_bytes, own)) for own in _events(self._clean, days.read_outputs)]
        self._acknowledged = [0] * plan.units  # the last seq of each unit

    def answered(self, unit, outputs):
        """Someone outside has been told of these."""
        for output in outputs:
            self._acknowledged[unit] = max(self._acknowledged[unit], output.seq)
            right = _bytes(output) in self._outputs[unit]
            require(right, f"wrong answer: unit {unit} gave {output!r}")

    def confirmed(self, count):
        """Someone outside has been told that the day's first `count` inputs are dealt with."""
        counts = Counter(unit for route in self._plan.routes[:count] for unit in route)
        self._acknowledged = [max(seq, counts[u]) for u, seq in enumerate(self._acknowledged)]

    def inputs(self, location):
        """Holds at any moment."""
        held = _events(location, days.read_inputs) if days.find_day(location) else None
        for unit, seq in enumerate(self._acknowledged):
            own = held[unit] if held else []
            refs = Counter(event.ref for event in own if event.ref)
            twice = [ref for ref, count in refs.items() if count > 1]
            require(not twice, f"doubled: unit {unit} has {twice[:3]} more than once")
            complaint = f"lost: unit {unit} acknowledged seq {seq}, and has {len(own)} inputs"
            require(len(own) >= seq, complaint)

    def journal(self, location):
        self.inputs(location)
        digest = verify(location).digest
        require(digest == self.digest, f"digest: {digest}, and without faults {self.digest}")
        difference = replay(location).difference
        require(difference is None, f"replay: {difference}")

    def views(self, location, db):
        found, rebuilt = _tables(db), _tables(self._db)
        unlike = [name for name in rebuilt if found[name] != rebuilt[name]]
        require(not unlike, f"tables: {unlike} differ from a rebuild")
        events = decoded(self._plan.inputs)
        names = [(event.member, event.id) for event in events if event.TYPE == "order"]
        times = [0, events[len(events) * 2 // 3].time]
        found, rebuilt = (_timeline(at, names, times) for at in (location, self._clean))
        unlike = [key for key in rebuilt if found.get(key) != rebuilt[key]]
        require(not unlike, f"timeline: {unlike[:3]} differ from a rebuild")


def _bytes(event):
    return event.to_bytes()
