import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import typer.main

import strikelog
from strikelog.cli.app import app
from strikelog_schemas import wire

# Scripts depend on these. Add to them, but never rename or remove one.
FLAGS = {
    "demo": "--journal",
    "run": "--journal --append --units --no-project --db",
    "import": "--journal --date --ticker --units --no-project --db",
    "simulate": "--events --seed --chain --date --plant",
    "roll": "",
    "replay": "--from --until --unit --step",
    "verify": "",
    "events": "--inputs --format --from --until --seq --type --series --member --order",
    "check": "--after",
    "explain": "--member --order --trade --at --unit --format",
    "whatif": "--drop --change --add --add-file --set --rules --format",
    "diff": "--format",
    "extract": "--member --order --at --anonymize",
    "console": "--listen --host --port --token --db",
    "book": "--at --format --db --orders",
    "audit": (
        "--member --account --customer --order --series --from --until --history --reviews "
        "--trade-data --halts --verify --format --out --db"
    ),
    "surveil": (
        "--kind --status --rule --member --underlying --series --from --until --format --db"
    ),
    "clearing": (
        "--clearing-member --member --carrying --totals --changes --fees --positions "
        "--exercises --expiry --reconcile --from --follow --unit --format --db"
    ),
    "feed": "--kind --out --udp --follow --rate --decode --format",
    "project": "--db --rebuild",
    "serve": (
        "--journal --units --clock --db --http --sessions --fix --comp-id --state --tls-cert "
        "--tls-key --venues"
    ),
    "credential": "--member --drop-copy --cancel-on-disconnect --rate",
    "submit": "--journal --client --format --timeout",
    "archive": "",
}
HEAVY = {"alembic", "fastavro", "holidays", "rich", "sqlalchemy", "typer"}


def test_commands_and_flags():
    assert {
        name: " ".join(o for p in command.params for o in p.opts if o.startswith("-"))
        for name, command in typer.main.get_command(app).commands.items()
    } == FLAGS


@pytest.mark.parametrize("name", FLAGS)
def test_help_and_the_manual_name_every_flag(cli, name):
    manual = (Path(__file__).parents[2] / "docs/commands.md").read_text(encoding="utf-8")
    section = manual.split(f"\n## {name}\n")[1].split("\n## ")[0]
    done = cli(f"{name} --help")
    assert done.status == 0
    for text in (section, re.sub(r"\x1b\[[0-9;]*m", "", done.out)):
        assert [flag for flag in FLAGS[name].split() if flag not in text] == []


@pytest.mark.parametrize("name", FLAGS)
def test_usage_marks_an_argument_as_optional_or_repeated_only_once(cli, name):
    usage = re.search(r"Usage:.*", re.sub(r"\x1b\[[0-9;]*m", "", cli(f"{name} --help").out))[0]
    assert not re.search(r"\[\[|\.\.\.[]}]", usage)


@pytest.mark.parametrize("line", ["--version", "--version run"])
def test_version(cli, line):
    build = "interpreted" if wire.__file__.endswith(".py") else "compiled"
    assert cli(line) == (0, f"strikelog {strikelog.__version__} ({build})\n", "")


@pytest.mark.parametrize(
    ("line", "unwanted"), [("--version", HEAVY | {"librt"}), ("replay day", HEAVY)]
)
def test_start_up_imports_little(digest, line, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "strikelog", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "strikelog" in imported
    assert imported & unwanted == set()


def test_a_terminal_gets_a_progress_bar_apart_from_the_data(digest):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "strikelog", "replay", "day"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux reports that the other end has closed
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert run.stdout.read().decode() == digest
    assert b"Replaying" in shown
