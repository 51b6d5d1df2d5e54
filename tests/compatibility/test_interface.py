"""What callers rely on besides names: defaults, choices, results' attributes and console links.

interface.txt has a line for each promise. Add lines to it, but never change or remove one.
"""

import dataclasses
import inspect
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer.main
from fastapi.openapi.utils import get_openapi

import strikelog
from strikelog.api.incidents import Stepped
from strikelog.api.live import Submitted
from strikelog.api.running import RecordingResult
from strikelog.cli.app import app
from strikelog.console import reports
from strikelog.console.app import application
from strikelog.intake.simulator import plants
from strikelog.projectors.queries import surveillance
from strikelog.projectors.queries.breaks import Break, Reconciliation
from strikelog.projectors.surveillance import findings
from strikelog.projectors.verification import Verdict
from strikelog.review import comparison
from strikelog.review.explain.story import Step, Story
from strikelog.review.queues import QueuedOrder
from strikelog.review.replay import ReplayResult
from strikelog.review.verify import VerifyResult
from strikelog.sequencer import RunResult
from strikelog.serving.services import SERVICES

# By where a caller meets them, since the classes' own names are internal.
RESULTS = {
    "book": strikelog.Book,
    "book.bids": strikelog.Level,
    "book_orders": QueuedOrder,
    "diff": comparison.Comparison,
    "diff.divergence": comparison.Divergence,
    "diff.members": comparison.MemberEffect,
    "diff.trades": comparison.TradeChange,
    "explain": Story,
    "explain.steps": Step,
    "reconcile": Reconciliation,
    "reconcile.breaks": Break,
    "replay": ReplayResult,
    "run": RunResult,
    "run_recording": RecordingResult,
    "steps": Stepped,
    "submit": Submitted,
    "verify": VerifyResult,
    "verify_tables": Verdict,
}
# Choices that are checked against a table, and so are in no signature.
TABLES = {
    "command serve service": SERVICES,
    "command simulate --plant": plants.KINDS,
    "command surveil --kind": findings.KINDS,
    "command surveil --status": surveillance.STATUSES,
    "page /audit report": reports._AUDIT,
    "page /clearing report": reports._CLEARING,
}


def choices(annotation):
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in choices(part)]


def functions():
    for name in strikelog.__all__:
        if inspect.isfunction(function := getattr(strikelog, name)):
            for p in inspect.signature(function).parameters.values():
                if p.default is not p.empty:
                    yield f"function {name} {p.name} default {p.default!r}"


def results():
    for name, kind in RESULTS.items():
        fields = getattr(kind, "_fields", None) or [f.name for f in dataclasses.fields(kind)]
        yield from (f"result {name} has {field}" for field in fields)


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        for place, p in enumerate(command.params, 1):
            start = f"command {name} {p.opts[0]}"
            if not p.opts[0].startswith("-"):
                yield f"{start} is argument {place}"
            if not p.required:
                # Where the command works a default out for itself, the help states it.
                stated = p.show_default if isinstance(p.show_default, str) else None
                yield f"{start} default {stated if p.default is None else p.default}"
            yield from (f"{start} takes {c}" for c in choices(p.type_descriptor.annotation))


def pages():
    described = get_openapi(title="console", version="1", routes=application(None, None).routes)
    for path, methods in described["paths"].items():
        yield f"page {path}"
        for p in methods["get"].get("parameters", []):
            start, schema = f"page {path} {p['name']}", p["schema"]
            yield start if p["required"] else f"{start} default {schema.get('default')}"
            for branch in schema.get("anyOf", [schema]):
                yield from (f"{start} takes {choice}" for choice in branch.get("enum", []))


def promises():
    tabled = [f"{start} takes {choice}" for start, table in TABLES.items() for choice in table]
    return {*functions(), *results(), *commands(), *pages(), *tabled}


def test_every_promise_is_kept_and_every_new_one_is_listed():
    pinned = set(Path(__file__).with_name("interface.txt").read_text(encoding="utf-8").splitlines())
    assert sorted(pinned - promises()) == [], "callers rely on these"
    assert sorted(promises() - pinned) == [], "add these to interface.txt"
