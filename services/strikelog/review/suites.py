"""Finding scenario files, and the reference data that they run after."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from strikelog.errors import InputError
from strikelog.intake.files import numbered_lines
from strikelog.intake.vocabulary import Vocabulary
from strikelog.review.scenarios import VENUE, check_scenario
from strikelog_schemas.inputs import Day


def check_all(
    given: Sequence[str | Path], after: Sequence[str | Path] = ()
) -> Iterator[tuple[Path, list[str]]]:
    """Each scenario with its failures.

    One that does not start its own day runs after the files in `after`. As with `run`, the first
    file given may be that reference data: it starts a day and has no `=>` line.
    """
    prelude = [Path(path) for path in after]
    paths = [path for path in _expand(given) if path not in prelude]
    if not paths:
        raise InputError("there is no scenario to check")
    leaning = {path for path in paths if not _starts_day(path)}
    first = Path(given[0])
    if leaning and not prelude and first in paths and first not in leaning and not _expects(first):
        prelude = [paths.pop(0)]
    for path in paths:
        yield path, check_scenario(path, prelude=prelude if path in leaning else ())


def _expand(given: Sequence[str | Path]) -> Iterator[Path]:
    for path in map(Path, given):
        if path.is_dir():
            found = sorted(p for p in path.rglob("*.scenario") if p.name != VENUE)
            if not found:
                raise InputError(f"{path}: the folder holds no .scenario file")
            yield from found
        else:
            yield path


def _starts_day(path: Path) -> bool:
    """A pipe can be read only once, and a line that leans on a prelude cannot be read alone."""
    try:
        lines = numbered_lines(path, Vocabulary()) if path.is_file() else ()
        return isinstance(next((item for _, item in lines), None), Day)
    except InputError:
        return False


def _expects(path: Path) -> bool:
    return any(isinstance(item, str) for _, item in numbered_lines(path, Vocabulary()))
