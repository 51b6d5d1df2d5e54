"""Matches a day again with edits, in memory, and compares it with what was recorded."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Final

from strikelog import days, snapshots
from strikelog.collector import rare_collections
from strikelog.progress import Progress, counting
from strikelog.review.comparison import Comparison, Divergence, Parting, compare
from strikelog.review.edits import Edits
from strikelog.review.tape import Sale, Tape, rerun
from strikelog_journal import Journal
from strikelog_schemas import outputs
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output
from strikelog_schemas.wire import DecodeError

# These only repeat an input. That an edit changes its own echo is no news.
_ECHOES: Final = frozenset({
    outputs.DayStarted, outputs.SettingsChanged, outputs.MemberUpdated, outputs.ClassListed,
    outputs.SeriesListed, outputs.Registered, outputs.UnderlyingPrinted, outputs.LuldChanged,
    outputs.AwayQuoted, outputs.SaleReported, outputs.VenueUpdated,
})  # fmt: skip


class _Run:
    def __init__(self, journal: Journal, unit: int, edits: Edits, first_seq: int) -> None:
        self._journal, self._unit, self._edits = journal, unit, edits
        self._matcher, self._seq, position = snapshots.nearest(journal, unit, first_seq - 1)
        self._recorded = days.read_outputs(journal, unit, position)
        self._recorded_seq = 0
        self._dialect = journal.log(unit, "outputs").dialect
        session = self._matcher.session
        self.before, self.after = (Tape(session.trade_id, session.auction_id) for _ in range(2))
        self.parting = Parting(unit)
        self.unanswered: Counter[tuple[str, str, str]] = Counter()

    def go(self, advance: Callable[[int], None]) -> Divergence | None:
        typed = {id(event) for event in self._edits.typed}
        advance(self._seq)
        for batch in days.read_inputs(self._journal, self._unit, self._seq):
            self._seq = batch[-1].seq
            self._read_recorded(self._seq)
            self._apply(self._edits.applied(batch), typed)
            advance(len(batch))
        self._read_recorded(days.NEVER)
        for event in self._edits.added:
            event.seq = self._seq + 1
        self._apply(list(self._edits.added), typed)
        return self.parting.finish()

    def _read_recorded(self, seq: int) -> None:
        while self._recorded_seq <= seq and (batch := next(self._recorded, None)):
            self._recorded_seq = batch[-1].seq
            self.before.observe(batch)
            self._count_routes(batch, -1)
            self.parting.give((e for e in batch if type(e) not in _ECHOES), ())

    def _apply(self, events: list[Input], typed: set[int]) -> None:
        made = rerun(self._matcher, events, self.after, self.before, typed)
        self._count_routes(made, 1)
        self.parting.give((), (e for e in self._as_then(made) if type(e) not in _ECHOES))

    def _as_then(self, made: list[Output]) -> list[Output]:
        """Without the types and fields that an older day lacks, which no edit has caused."""
        dialect = self._dialect
        if dialect.is_current:
            return made
        kept = []
        for event in dialect.known(made):
            data = event.to_bytes()
            with suppress(DecodeError):  # it has a symbol that the day lacked, so it does differ
                data = dialect.upgrade(dialect.downgrade(data))
            kept += outputs.decode(data)
        return kept

    def _count_routes(self, events: list[Output], sign: int) -> None:
        for e in [e for e in events if isinstance(e, (outputs.Routed, outputs.RouteReturned))]:
            sent = isinstance(e, outputs.Routed)
            self.unanswered[e.member, e.id, e.venue] += sign if sent else -sign


def whatif(journal: Journal, units: list[Edits], progress: Progress | None = None) -> Comparison:
    firsts = {unit: edits.first_seq(journal, unit) for unit, edits in enumerate(units)}
    total = sum(journal.log(unit, "inputs").count for unit, first in firsts.items() if first)
    advance = counting(progress, total)
    stranded = 0
    found: list[Divergence | None] = []
    before: list[Sale] = []
    after: list[Sale] = []
    with rare_collections():
        for unit, first in firsts.items():
            if first is not None:
                run = _Run(journal, unit, units[unit], first)
                found.append(run.go(advance))
                before += run.before.standing(run.after)
                after += run.after.standing(run.before)
                stranded += sum(count for count in run.unanswered.values() if count > 0)
    note = f"Routes left with no reply: {stranded}. Those orders stay away."
    return compare(found, before, after, [note] if stranded else [])
