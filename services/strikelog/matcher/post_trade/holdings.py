"""Opening positions, and exercise instructions with their cut-offs, Rule 23.1."""

from typing import Final

from strikelog.matcher.book import Member
from strikelog.matcher.series import Series
from strikelog.matcher.session import Session
from strikelog.matcher.validation import party_of
from strikelog.values.osi import is_expiring
from strikelog.values.times import MILLISECOND
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Capacity, ExerciseKind, Reason

_LARGEST_POSITION: Final = 999_999_999


def open_position(
    s: Session, member: Member, series: Series, event: inputs.Position
) -> Reason | None:
    if abs(event.qty) > _LARGEST_POSITION:
        return Reason.SIZE_OVER_LIMIT
    # fmt: off
    s.emit(outputs.PositionOpened(
        s.seq, s.time_ns, member.name, series.symbol, series.option_class.underlying.symbol,
        series.multiplier, event.qty, party_of(member.party, event.party),
    ))
    # fmt: on
    return None


def exercise(s: Session, member: Member, series: Series, event: inputs.Exercise) -> Reason | None:
    earlier = s.ledger.exercises.get((member.name, event.id))
    expiring = is_expiring(series.symbol, s.date, s.rules.next_date)
    reason = _check(s, series, event, earlier, expiring)
    if reason is not None:
        return reason
    party = party_of(member.party, event.party) if earlier is None else earlier.party
    decided_ns = s.time_ns if event.decided is None else event.decided
    cutoff_ns: int | None = None
    late = False
    if expiring and event.kind is not ExerciseKind.ASSIGNMENT:
        decide_by_ns = s.rules.close_time + s.rules.exercise_cutoff_ms * MILLISECOND
        # (c): the later cut-off is for customers, and for others with a time-stamped decision.
        public = party.capacity is Capacity.CUSTOMER or party.capacity is Capacity.PROFESSIONAL
        send_by_ns = s.rules.close_time + s.rules.advice_cutoff_ms * MILLISECOND
        cutoff_ns = decide_by_ns if event.decided is None and not public else send_by_ns
        late = s.time_ns > cutoff_ns or (event.decided is not None and decided_ns > decide_by_ns)
    explained = bool((event.memorandum or "").strip())
    # fmt: off
    recorded = outputs.ExerciseRecorded(
        s.seq, s.time_ns, event.id, member.name, series.symbol,
        series.option_class.underlying.symbol, event.qty if earlier is None else earlier.qty,
        event.kind, party, decided_ns, cutoff_ns, late, not late or explained, event.memorandum,
    )
    # fmt: on
    s.emit(recorded)
    if recorded.effective and earlier is None:
        s.ledger.exercises[member.name, event.id] = recorded
    elif recorded.effective:
        del s.ledger.exercises[member.name, event.id]
    return None


def _check(
    s: Session,
    series: Series,
    event: inputs.Exercise,
    earlier: outputs.ExerciseRecorded | None,
    expiring: bool,
) -> Reason | None:
    kind = event.kind
    if not event.id:
        return Reason.BAD_ID
    if event.decided is not None and not 0 <= event.decided <= s.time_ns:
        return Reason.BAD_DECISION_TIME
    if kind is ExerciseKind.CANCEL:
        return (
            Reason.UNKNOWN_EXERCISE if earlier is None or earlier.series != series.symbol else None
        )
    if earlier is not None:
        return Reason.DUPLICATE_ID
    if event.qty <= 0:
        return Reason.SIZE_NOT_POSITIVE
    if event.qty > _LARGEST_POSITION:
        return Reason.SIZE_OVER_LIMIT
    if series.expired:
        return Reason.SERIES_EXPIRED
    if kind is ExerciseKind.NOTICE or kind is ExerciseKind.ASSIGNMENT:
        return Reason.NOT_EXPIRING if series.is_european() and not expiring else None
    return Reason.NOT_EXPIRING if series.is_european() or not expiring else None
