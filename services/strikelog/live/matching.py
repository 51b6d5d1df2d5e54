"""One unit's live matcher. It starts from a snapshot, and writes only what the outputs lack."""

from collections.abc import Sequence

from strikelog import days, snapshots
from strikelog.errors import DamageError
from strikelog.sequencer.recorded import Recorded
from strikelog_journal import Journal, LogWriter
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output
from strikelog_schemas.records import encode_with_ends


def outputs_due(journal: Journal, unit: int) -> int:
    """How many outputs the unit has once its matcher has caught up with its inputs."""
    matcher, seq, count = snapshots.nearest(journal, unit)
    return count + sum(len(matcher.apply_all(b)) for b in days.read_inputs(journal, unit, seq))


class LiveMatcher:
    """Make it only once `writer` is the log's sole writer. After an error, make another."""

    def __init__(
        self,
        journal: Journal,
        unit: int,
        writer: LogWriter,
        start: snapshots.Restored | None = None,
    ) -> None:
        self._journal = journal
        self._unit = unit
        self._writer = writer
        self._matcher, self.seq, self._given = start or snapshots.nearest(journal, unit)
        self._recorded = Recorded(journal, unit, "outputs", self._given)
        self._keeper = snapshots.Keeper(journal, unit)
        self._run = journal.log(unit, "inputs").last_run

    @property
    def next_timer_ns(self) -> int:
        return self._matcher.session.timers.next_due_ns

    def catch_up(self) -> None:
        for batch in days.read_inputs(self._journal, self._unit, self.seq):
            self.take(batch)
        if self._recorded.left:
            raise DamageError(f"{self._journal.location}: {self._recorded.surplus()}")

    def take(self, events: list[Input]) -> None:
        """The next inputs, which are already durable. So are their outputs when this returns."""
        if not events:
            return
        days.check_sequence(self._journal, self._unit, self.seq, events)
        self.record(self._matcher.apply_all(events))
        self.seq += len(events)
        if not self._recorded.left:  # while it is catching up, requests are waiting
            self._keeper.offer(self._matcher, self.seq, self._given)

    def record(self, answers: Sequence[Output]) -> None:
        """The next outputs. Those that the log already has must be the same."""
        new = self._recorded.match(answers)
        if new is None:
            raise DamageError(f"{self._journal.location}: {self._recorded.difference(answers)}")
        if new:
            self._writer.append(*encode_with_ends(new), max(self._run, 1))
        self._given += len(answers)
