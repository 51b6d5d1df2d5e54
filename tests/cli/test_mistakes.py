"""A user's mistake gets a message that names it and a fitting status, never a traceback."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "strikelog"]
SERIES = "XYZ270319C00050000"
READERS = ["replay", "verify", "events", "project", "audit", "surveil", "clearing", "book"]


def process(line, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(COMMAND + line.split(), **options)


@pytest.mark.parametrize("command", READERS)
@pytest.mark.parametrize("place", ["missing", "day.txt", "day.txt/below", "empty"])
def test_a_place_that_is_no_journal(cli, command, place):
    Path("empty").mkdir()
    done = cli(f"{command} {place} {SERIES if command == 'book' else ''}")
    assert (done.status, done.out) == (2, "")
    assert place in done.err
    assert sorted(map(str, Path().rglob("*"))) == ["day.txt", "empty"]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("run missing.txt --journal new", "missing.txt"),
        ("run day --journal new", "day"),
        ("run day.txt --journal day.txt", "day.txt"),
        ("run day.txt --journal day.txt/below", "day.txt"),
        ("run day.txt", "journal"),
        ("run day.txt --journal new --units 0", "units"),
        ("run day.txt --journal day --units 2", "unit"),
        ("run day.txt --journal new --no-project --db sqlite://", "database"),
        ("demo --journal day.txt", "day.txt"),
        ("import lobster missing.csv", "missing.csv"),
        ("import itch day.txt", "itch"),
        ("import pitch day.txt --units 2", "--journal"),
        ("simulate --events many", "events"),
        ("simulate --date someday", "someday"),
        ("simulate --chain missing.csv", "missing.csv"),
        ("events day --format xml", "xml"),
        ("events day --from teatime", "teatime"),
        ("events day --from 11:00 --until 10:00", "11:00"),
        ("events day --seq 9-3", "9-3"),
        ("events day --seq 1.5", "1.5"),
        ("events day --type order", "among the inputs"),
        ("book day XYZ", "OSI"),
        ("book day XYZ270319C00099000", "not listed"),
        (f"book day {SERIES} --at 25:00", "25:00"),
        ("project day --db nosuch://x", "nosuch"),
        ("project day --db sqlite:///day.txt", "day.txt"),
        ("check missing.scenario", "missing.scenario"),
        ("check day", "no .scenario"),
        ("nonsense", "nonsense"),
    ],
)
def test_bad_usage(cli, digest, line, named):
    done = cli(line)
    assert done.status == 2
    assert named in done.err
    assert not Path("new").exists()


def test_a_message_cannot_steer_the_terminal(cli):
    done = cli("replay", "\x1b[2J[bold]day")
    assert "\\x1b[2J[bold]day" in done.err
    assert "\x1b" not in done.err


@pytest.mark.parametrize("line", ["simulate", "replay day"])
def test_a_reader_that_has_left(cli, digest, line):
    reading, writing = os.pipe()
    os.close(reading)
    done = process(line, stdout=writing)
    os.close(writing)
    assert done.returncode == 141
    assert b"rror" not in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["events day --format jsonl", "--version", "--help"])
def test_a_full_disk_under_standard_output(cli, digest, line):
    with open("/dev/full", "wb") as full:
        done = process(line, stdout=full)
    assert (done.returncode, done.stderr) == (2, b"error: No space left on device\n")


def test_ctrl_c():
    with subprocess.Popen(
        [*COMMAND, "simulate", "--events", "1000000"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as running:
        running.stdout.readline()
        running.send_signal(signal.SIGINT)
        _, message = running.communicate()
    assert (running.returncode, message) == (130, b"Interrupted.\n")


def test_data_is_utf8_in_any_locale(cli):
    Path("more.txt").write_text("10:30:00 member id=NEW account=Zoë€\n", encoding="utf-8")
    cli("run day.txt more.txt --journal day --no-project")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "Zoë€".encode() in process("events day --inputs", env=ascii_only).stdout
    for line, status in [("run --help", 0), ("replay Zoë", 2), ("book", 2)]:
        done = process(line, env=ascii_only)
        assert done.returncode == status
        assert b"Traceback" not in done.stderr
