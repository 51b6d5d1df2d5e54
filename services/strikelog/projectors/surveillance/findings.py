"""An alert as the report shows it."""

from dataclasses import dataclass
from typing import Final

KINDS: Final = (
    "continuous_quoting",
    "quote_entry",
    "out_of_class",
    "exposure",
    "self_trade",
    "trade_through",
    "obvious_error",
    "position_limit",
    "exercise_limit",
    "position_report",
    "late_exercise",
    "listing",
    "low_volume",
)


@dataclass(slots=True)
class Finding:
    kind: str
    rule: str
    unit: int
    seq: int
    time_ns: int
    detail: str
    evidence: str
    status: str = "open"
    member: str | None = None
    contra: str | None = None
    holder: str | None = None
    underlying: str | None = None
    series: str | None = None
    trade_id: int | None = None
    qty: int | None = None
    allowed: int | None = None
    offence: int | None = None
    fine_e4: int | None = None
    sanction: str | None = None
