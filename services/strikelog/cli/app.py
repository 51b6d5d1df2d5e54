"""The table of commands."""

import re
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from strikelog.cli import (
    clearance,
    compliance,
    console,
    demo,
    feeds,
    incidents,
    live,
    reports,
    review,
    running,
    surveillance,
)
from strikelog.cli.terminal import guarded, version

GROUPS: dict[str, dict[str, Callable[..., None]]] = {
    "Run a day": {
        "demo": demo.demo,
        "run": running.run,
        "import": running.import_,
        "simulate": running.simulate,
        "roll": running.roll,
    },
    "Review a day": {
        "replay": review.replay,
        "verify": review.verify,
        "events": review.events,
        "check": review.check,
    },
    "Review an incident": {
        "explain": incidents.explain,
        "whatif": incidents.whatif,
        "diff": incidents.diff,
        "extract": incidents.extract,
        "console": console.console,
    },
    "Views and reports": {
        "book": reports.book,
        "audit": compliance.audit,
        "surveil": surveillance.surveil,
        "clearing": clearance.clearing,
        "feed": feeds.feed,
        "project": reports.project,
    },
    "Run live": {
        "serve": live.serve,
        "credential": live.credential,
        "submit": live.submit,
        "archive": live.archive,
    },
}


class _Guarded(TyperGroup):
    """Typer would answer a closed pipe with status 1, which here means damage."""

    def invoke(self, ctx: Any) -> Any:
        with guarded():
            return super().invoke(ctx)


class _TakesLegs(TyperCommand):
    """Legs that start with a sale, `-1:SYMBOL`, would be read as an option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, [re.sub(r"^(?=-[0-9]+\s*:)", " ", arg) for arg in args])


class _TakesNumbers(TyperCommand):
    """`--drop 5 7` is `--drop 5 --drop 7`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spelled: list[str] = []
        for arg in args:
            if spelled[-2:-1] == ["--drop"] and re.fullmatch(r"[0-9][0-9:,-]*", arg):
                spelled.append("--drop")
            spelled.append(arg)
        return super().parse_args(ctx, spelled)


_PARSERS: dict[str, type[TyperCommand]] = {"book": _TakesLegs, "whatif": _TakesNumbers}

app = typer.Typer(
    cls=_Guarded,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 fine, 1 a difference or damage was found, 2 bad usage or input.",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(version())
        raise typer.Exit


@app.callback()
def strikelog(
    _version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version, and whether this build is compiled or interpreted.",
        ),
    ] = False,
) -> None:
    """A US options exchange that can replay any day exactly. Start with `strikelog demo`."""


for _panel, _commands in GROUPS.items():
    for _name, _command in _commands.items():
        app.command(_name, cls=_PARSERS.get(_name), rich_help_panel=_panel)(_command)
