"""An alert, and the rows of those raised or changed in a batch."""

from typing import Final, final

from strikelog.projectors.rows import Row

MOST_EVIDENCE: Final = 20  # sequence numbers kept for an alert that many inputs add up to


def note(evidence: list[int], seq: int) -> None:
    """Keeps the latest inputs."""
    if not evidence or evidence[-1] != seq:
        evidence.append(seq)
        if len(evidence) > MOST_EVIDENCE:
            del evidence[0]


def spell(evidence: list[int]) -> str:
    return " ".join([str(seq) for seq in sorted(set(evidence)) if seq])


@final
class Alert:
    def __init__(self, number: int, seq: int, time_ns: int, kind: str, rule: str) -> None:
        self.number = number
        self.seq = seq
        self.time_ns = time_ns
        self.kind = kind
        self.rule = rule
        self.status = "open"
        self.member: str | None = None
        self.firm: str | None = None
        self.contra: str | None = None
        self.holder: str | None = None
        self.underlying: str | None = None
        self.series: str | None = None
        self.trade_id: int | None = None
        self.qty: int | None = None
        self.allowed: int | None = None
        self.schedule: str | None = None  # the paragraph of Rule 25.3 that fines it
        self.detail = ""
        self.evidence = [seq]


@final
class Alerts:
    def __init__(self, day: str, unit: int) -> None:
        self._day = day
        self._unit = unit
        self._count = 0
        self._unsaved: dict[int, Alert] = {}

    def add(self, seq: int, time_ns: int, kind: str, rule: str) -> Alert:
        self._count += 1
        alert = self._unsaved[self._count] = Alert(self._count, seq, time_ns, kind, rule)
        return alert

    def changed(self, alert: Alert) -> None:
        self._unsaved[alert.number] = alert

    def drain(self) -> list[Row]:
        rows: list[Row] = []
        for a in self._unsaved.values():
            rows.append((
                self._day, self._unit, a.number, a.seq, a.time_ns, a.kind, a.rule, a.status,
                a.member, a.firm, a.contra, a.holder, a.underlying, a.series, a.trade_id, a.qty,
                a.allowed, a.schedule, a.detail, spell(a.evidence),
            ))  # fmt: skip
        self._unsaved = {}
        return rows
