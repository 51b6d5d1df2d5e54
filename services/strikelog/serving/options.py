"""What `serve` was given. None is an option left out."""

from dataclasses import dataclass
from pathlib import Path

from strikelog.live.clock import Mode


@dataclass(frozen=True)
class Options:
    location: str
    units: int | None = None
    clock: Mode | None = None
    db: str | None = None
    sessions: Path | None = None
    fix: str | None = None
    comp_id: str | None = None
    state: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    venues: Path | None = None
