"""Exercises: late advices (Rule 23.1), and each holder's daily total for Rule 18.9."""

from typing import final

from strikelog.projectors.rows import Row
from strikelog.projectors.surveillance.positions import Positions
from strikelog.projectors.surveillance.venue import Listing, Venue
from strikelog.values.times import format_time
from strikelog_schemas import outputs
from strikelog_schemas.enums import ExerciseKind


@final
class Exercises:
    def __init__(self, venue: Venue, positions: Positions) -> None:
        self._venue = venue
        self._positions = positions
        self._standing: dict[tuple[str, str], ExerciseKind] = {}
        self._rows: list[Row] = []

    def recorded(self, e: outputs.ExerciseRecorded, listing: Listing) -> None:
        if e.late:
            self._late(e)
        if not e.effective:
            return
        kind, qty = e.kind, e.qty
        if kind is ExerciseKind.CANCEL:
            kind, qty = self._standing.pop((e.member, e.id), kind), -qty
        else:
            self._standing[e.member, e.id] = kind
        if kind is ExerciseKind.ASSIGNMENT:
            self._positions.move(e, e.member, e.party, listing, qty, 0)
        elif kind is ExerciseKind.NOTICE or kind is ExerciseKind.CONTRARY_EXERCISE:
            self._positions.move(e, e.member, e.party, listing, -qty, 0)
            self._rows.append((
                self._venue.day, self._venue.unit, e.seq, e.time, e.member,
                self._venue.holder(e.member, e.party), e.underlying,
                "call" if listing.is_call else "put", qty,
                self._positions.limits.get(e.underlying) or None,
            ))  # fmt: skip

    def drain(self) -> list[Row]:
        rows, self._rows = self._rows, []
        return rows

    def _late(self, e: outputs.ExerciseRecorded) -> None:
        rule = "23.1(f)" if e.effective else "23.1(c)"
        alert = self._venue.alerts.add(e.seq, e.time, "late_exercise", rule)
        self._venue.blame(alert, e.member)
        alert.holder = self._venue.holder(e.member, e.party)
        alert.underlying, alert.series, alert.qty = e.underlying, e.series, e.qty
        if e.cutoff is not None and e.time > e.cutoff:
            fault = f"sent after the cut-off of {format_time(e.cutoff)[11:19]}"
        else:
            fault = f"decided at {format_time(e.decided)[11:19]}, after the cut-off"
        alert.detail = f"{e.kind} {e.id} was {fault}"
        if e.effective:
            alert.status = "excepted"
            alert.detail += f"; memorandum: {e.memorandum}"
