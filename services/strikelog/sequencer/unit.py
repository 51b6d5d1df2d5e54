"""One unit while it runs: its matcher, and what is yet to be journalled."""

from collections.abc import Iterator

from strikelog import days, snapshots
from strikelog.errors import DamageError
from strikelog.matcher import Matcher
from strikelog.sequencer import batches
from strikelog.sequencer.recorded import Recorded, describe
from strikelog_journal import Journal, LogName, LogWriter
from strikelog_journal.chain import EPOCH
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output
from strikelog_schemas.records import Event, encode_with_ends


class OtherInputsError(Exception):
    """The inputs given are not those that the journal has in their place."""


class Unit:
    """Its matcher starts empty, and is fed the day again. Only what the logs lack is written."""

    def __init__(self, journal: Journal, number: int, writers: dict[LogName, LogWriter]) -> None:
        self.number = number
        self.seq = 0
        self._journal = journal
        self._writers = writers
        self._matcher = Matcher(number)
        self.inputs = Recorded(journal, number, "inputs")
        self._outputs = Recorded(journal, number, "outputs")
        self._keeper = snapshots.Keeper(journal, number)
        self._given = 0  # outputs
        self._last_run = journal.log(number, "inputs").last_run
        self._asked: list[Input] = []
        self._answered: list[Output] = []
        self.new_inputs: list[Event] = []
        self._new_outputs: list[Event] = []

    def apply(self, events: list[Input]) -> list[Output]:
        self.seq = batches.number(events, self.seq)
        answers = self._matcher.apply_all(events)
        self._asked.extend(events)
        self._answered.extend(answers)
        self._given += len(answers)
        return answers

    def compare(self) -> list[Output]:
        """Check what was applied against the logs, and keep what is new. Returns its outputs."""
        asked, answered = self._asked, self._answered
        self._asked, self._answered = [], []
        new = self.inputs.match(asked)
        if new is None:
            recorded, given = self.inputs.first_unlike(asked)
            raise OtherInputsError(
                f"at seq {recorded.seq} of unit {self.number} it has `{describe(recorded)}`, "
                f"not `{describe(given)}`"
            )
        self.new_inputs.extend(new)
        new = self._outputs.match(answered)
        if new is None:
            difference = self._outputs.difference(answered)
            raise DamageError(f"{self._journal.location}: {difference}")
        self._new_outputs.extend(new)
        return answered

    def skip_ahead(self, until: int) -> None:
        """Before anything is applied: start from the last snapshot short of that position."""
        self._matcher, self.seq, self._given = snapshots.nearest(
            self._journal, self.number, until - 1
        )
        self.inputs = Recorded(self._journal, self.number, "inputs", self.seq)
        self._outputs = Recorded(self._journal, self.number, "outputs", self._given)

    def restore(self, until: int) -> Iterator[tuple[list[Input], list[Output]]]:
        """Apply the journalled inputs up to that position, yielding them with their outputs."""
        if self.seq >= until:
            return
        for batch in days.read_inputs(self._journal, self.number, self.seq):
            events = batch[: until - self.seq]
            if events[0].seq != self.seq + 1:
                place = self._journal.log(self.number, "inputs").place(self.seq)
                raise DamageError(f"{place}: seq {events[0].seq} is out of sequence")
            self.apply(events)
            yield events, self.compare()
            self.write("outputs", self._last_run)
            if self.seq >= until:
                return

    def write(self, name: LogName, run: int) -> None:
        events = self.new_inputs if name == "inputs" else self._new_outputs
        if events:
            data, ends = encode_with_ends(events)
            self._writers[name].append(data, ends, run)
            events.clear()
            if name == "outputs" and not self._asked and not self.new_inputs:
                self._keeper.offer(self._matcher, self.seq, self._given)

    def require_no_surplus(self) -> None:
        if self._outputs.left and not self.inputs.left:
            raise DamageError(f"{self._journal.location}: {self._outputs.surplus()}")


def drop_orphans(journal: Journal, unit: int, writer: LogWriter) -> None:
    """Set aside outputs whose inputs went with a torn last block. A greater loss is damage."""
    asked, answered = journal.log(unit, "inputs"), journal.log(unit, "outputs")
    count = asked.count
    start = answered.position_of_seq(count + 1)
    if start == answered.count:
        return
    if answered.position_of_seq(count + EPOCH + 1) < answered.count:
        raise DamageError(
            f"{asked.place(count)}: the inputs end at seq {count}, but outputs go on far beyond it"
        )
    writer.set_aside(start)
