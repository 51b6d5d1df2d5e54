"""Finding scenario files, and the reference data that each one runs after."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from strikelog.errors import InputError
from strikelog.intake.decoding import open_text
from strikelog.review.scenarios import check_scenario

VENUE = "venue.scenario"


def check_all(
    given: Sequence[str | Path], after: Sequence[str | Path] = ()
) -> Iterator[tuple[Path, list[str]]]:
    """Each scenario with its failures.

    One with no `day` line of its own runs after the files in `after`; failing those, after the last
    file before it that starts a day and expects nothing; failing that, after the nearest
    venue.scenario in its folder or above.
    """
    prelude = [Path(path) for path in after]
    paths = [path for path in _expand(given) if path not in prelude]
    if not paths:
        raise InputError("there is no scenario to check")
    shapes = [_shape(path) for path in paths]
    borrowed = not all(starts_day for starts_day, _ in shapes)
    setup: list[Path] = []
    for path, (starts_day, expects) in zip(paths, shapes, strict=True):
        if starts_day and not expects and borrowed:
            setup = [path]
        else:
            before = [] if starts_day else prelude or setup or _nearest_venue(path)
            yield path, check_scenario(path, prelude=before)


def _expand(given: Sequence[str | Path]) -> Iterator[Path]:
    for path in map(Path, given):
        if path.is_dir():
            found = sorted(p for p in path.rglob("*.scenario") if p.name != VENUE)
            if not found:
                raise InputError(f"{path}: the folder holds no .scenario file")
            yield from found
        else:
            yield path


def _shape(path: Path) -> tuple[bool, bool]:
    """Whether a file has a `day` line, and whether it has a `=>` line."""
    starts_day = expects = False
    with open_text(path) as lines:
        for line in lines:
            words = line.lower().split()
            if words and words[0].startswith("=>"):
                expects = True
            elif words and not words[0].startswith("#") and "day" in words:
                starts_day = True
    return starts_day, expects


def _nearest_venue(path: Path) -> list[Path]:
    candidates = (folder / VENUE for folder in path.resolve().parents)
    return [venue for venue in candidates if venue.is_file()][:1]
