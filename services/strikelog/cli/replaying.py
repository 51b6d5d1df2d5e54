"""What `replay` does, apart from its options so that it can start without Typer."""

from strikelog import api
from strikelog.cli.terminal import DIFFERENCE, count, progress_bar, say, show


def show_replay(journal: str) -> None:
    with progress_bar("Replaying") as progress:
        result = api.replay(journal, progress=progress)
    if result.difference is not None:
        show(str(result.difference))
        raise SystemExit(DIFFERENCE)
    say(f"Replayed {count(result.inputs, 'input')}: {count(result.outputs, 'output')}, identical")
    print(result.digest)
