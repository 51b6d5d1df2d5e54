"""A standby's copy of one unit's matcher, kept up with the logs so that it can take over at once.

It reads by cursors alone. Asking for a log's end would wait on a dead writer's open transaction.
"""

from strikelog import days, snapshots
from strikelog.errors import DamageError
from strikelog.sequencer.recorded import Recorded
from strikelog_journal.kafka import KafkaJournal
from strikelog_schemas import inputs
from strikelog_schemas.outputs import Output
from strikelog_schemas.records import encode


class Understudy:
    def __init__(self, journal: KafkaJournal, unit: int) -> None:
        self._journal = journal
        self._unit = unit
        self._matcher, self.seq, self._confirmed = snapshots.nearest(journal, unit)
        self.inputs = journal.log(unit, "inputs").cursor(self.seq)
        self.outputs = journal.log(unit, "outputs").cursor(self._confirmed)
        self.unconfirmed: list[Output] = []  # computed here, and not yet seen in the log
        self._computed = b""  # the same, encoded
        self._read = b""  # from the log, after what is confirmed

    @property
    def restored(self) -> snapshots.Restored:
        """Its count of outputs leaves out those that are unconfirmed."""
        return snapshots.Restored(self._matcher, self.seq, self._confirmed)

    def step(self) -> int:
        """It goes at most one batch ahead of the outputs. Returns how many records it read."""
        count = 0 if self.unconfirmed else self._match()
        if len(self._read) < len(self._computed):
            batches = self.outputs.poll()
            count += sum(batch.count for batch in batches)
            self._read += b"".join(batch.data for batch in batches)
        if len(self._read) >= len(self._computed):
            self._confirm()
        return count

    def _match(self) -> int:
        events = [event for batch in self.inputs.poll() for event in inputs.decode(batch.data)]
        if events:
            days.check_sequence(self._journal, self._unit, self.seq, events)
            self.unconfirmed = self._matcher.apply_all(events)
            self._computed = encode(self.unconfirmed)
            self.seq += len(events)
        return len(events)

    def _confirm(self) -> None:
        if not self._read.startswith(self._computed):
            recorded = Recorded(self._journal, self._unit, "outputs", self._confirmed)
            raise DamageError(f"{self._journal.location}: {recorded.difference(self.unconfirmed)}")
        self._confirmed += len(self.unconfirmed)
        self._read = self._read[len(self._computed) :]
        self.unconfirmed, self._computed = [], b""

    def close(self) -> None:
        self.inputs.close()
        self.outputs.close()
