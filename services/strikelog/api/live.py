"""Running live, and taking a live day home."""

from __future__ import annotations

import threading
from pathlib import Path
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
    sessions: Location | None = None,
    fix: str | int | None = None,
    comp_id: str | None = None,
    state: Location | None = None,
    tls_cert: Location | None = None,
    tls_key: Location | None = None,
    venues: Location | None = None,
) -> None:
    """Run a service, or `all`, until `stop` is set. It logs to standard error."""
    from strikelog.live.monitor import Monitor
    from strikelog.serving import process
    from strikelog.serving.options import Options

    monitor = Monitor()
    monitor.stop = stop or monitor.stop
    options = Options(
        str(journal),
        units,
        clock,
        db,
        sessions=_path(sessions),
        fix=None if fix is None else str(fix),
        comp_id=comp_id,
        state=_path(state),
        tls_cert=_path(tls_cert),
        tls_key=_path(tls_key),
        venues=_path(venues),
    )
    process.serve(service.lower(), options, None if http is None else str(http), monitor)


def _path(given: Location | None) -> Path | None:
    return None if given is None else Path(given).expanduser()


def credential(
    file: Location,
    session: str,
    password: str,
    *,
    members: str | list[str],
    drop_copy: bool = False,
    cancel_on_disconnect: bool = False,
    rate: int | None = None,
) -> None:
    """Add a FIX session to a sessions file, or replace it. Only a hash of the password is kept."""
    from strikelog.gateway import accounts

    account = accounts.Account(
        [members] if isinstance(members, str) else list(members),
        accounts.hash_password(accounts.checked_password(password)),
        drop_copy,
        cancel_on_disconnect,
        accounts.DEFAULT_RATE if rate is None else rate,
    )
    accounts.set_account(Path(file).expanduser(), session, account)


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
