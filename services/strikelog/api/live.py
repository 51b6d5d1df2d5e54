"""Running live, and taking a live day home."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from strikelog.api.arguments import Files, Location, as_paths
from strikelog.progress import Progress

if TYPE_CHECKING:
    from datetime import date

    from strikelog_schemas.outputs import Output

ClockMode = Literal["auto", "wall", "given"]


class Submitted(NamedTuple):
    """The answers, spelled as in JSON Lines, and what became of the requests."""

    answers: list[dict[str, Any]]
    client: str
    sent: int
    sequenced: int
    repeats: int
    set_aside: list[str]


def serve(
    service: str,
    journal: Location,
    *,
    units: int | None = None,
    clock: ClockMode | None = None,
    db: str | None = None,
    http: str | int | None = None,
    stop: threading.Event | None = None,
) -> None:
    """Run a service, or `all`, until `stop` is set. It logs to standard error."""
    from strikelog.live.monitor import Monitor
    from strikelog.serving import process
    from strikelog.serving.services import Options

    monitor = Monitor()
    monitor.stop = stop or monitor.stop
    options = Options(str(journal), units, clock, db)
    process.serve(service.lower(), options, None if http is None else str(http), monitor)


def submit(
    files: Files, journal: Location, *, client: str | None = None, timeout: float = 30
) -> Submitted:
    """Send event files to a live exchange. Sent again as the same client, they add nothing."""
    from strikelog.intake.writing import event_dict
    from strikelog.live import submitting

    answers: list[dict[str, Any]] = []

    def keep(some: list[tuple[int | None, Output]], _: date | None) -> None:
        answers.extend([event_dict(event, unit) for unit, event in some])

    tally = submitting.submit(as_paths(files), str(journal), client, timeout, keep)
    return Submitted(answers, *tally)


def archive(source: Location, target: Location, *, progress: Progress | None = None) -> str:
    """Copy a day between journals, or what the target still lacks of it. Returns the digest."""
    from strikelog.live.archive import archive

    return archive(str(source), str(target), progress)
