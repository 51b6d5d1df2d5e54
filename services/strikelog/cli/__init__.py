"""The command line: thin commands over `strikelog.api`, one file for each group of them."""

import atexit
import gc
import sys

from strikelog.cli.terminal import guarded, version


def main() -> None:
    atexit.register(gc.freeze)  # or Python would take a day's books apart just before it exits
    # Typer takes a fifth of a second to load, so two lines with nothing to parse do without it.
    with guarded():
        match sys.argv[1:]:
            case ["--version"]:
                print(version())
            case ["replay", journal] if not journal.startswith("-"):
                from strikelog.cli.replaying import show_replay

                show_replay(journal)
            case _:
                from strikelog.cli.app import app

                app(prog_name="strikelog")
