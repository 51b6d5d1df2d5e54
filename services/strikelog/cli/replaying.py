"""What `replay` does, apart from its options so that it can start without Typer."""

from strikelog import api
from strikelog.cli.terminal import DIFFERENCE, count, progress_bar, say, show


def show_replay(
    journal: str, since: str | None = None, until: str | None = None, unit: int | None = None
) -> None:
    with progress_bar("Replaying") as progress:
        result = api.replay(journal, since=since, until=until, unit=unit, progress=progress)
    if result.difference is not None:
        show(str(result.difference))
        raise SystemExit(DIFFERENCE)
    say(f"Replayed {count(result.inputs, 'input')}: {count(result.outputs, 'output')}, identical")
    if since is None and until is None and unit is None:  # a part proves nothing of the whole
        print(result.digest)
