"""The command line: thin commands over `strikelog.api`, one file for each group of them."""

import sys


def main() -> None:
    # Typer alone takes longer to load than `--version` should take to answer.
    if sys.argv[1:] == ["--version"]:
        from strikelog.cli.terminal import guarded, version

        with guarded():
            print(version())
        return
    from strikelog.cli.app import start

    start()
