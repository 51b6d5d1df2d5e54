import json
import shutil
from pathlib import Path

import pytest

SCENARIO = """10:30:00 order id=L member=FIRM series=XYZ270319C00050000 side=sell qty=2 price=1.00
=> trade buy=Q1 sell=L qty={qty}
"""
VENUE_LINES = 12


def printed(cli, options, field="seq"):
    done = cli(f"events day --format jsonl {options}")
    assert done.status == 0, done.err
    return [json.loads(line).get(field) for line in done.out.splitlines()]


@pytest.mark.parametrize("command", ["replay", "replay --", "verify"])
def test_the_digest_or_the_damaged_place(cli, digest, command):
    assert cli(f"{command} day")[:2] == (0, digest)
    segment = next(path for path in Path("day").rglob("*.avro") if "outputs" in str(path))
    data = bytearray(segment.read_bytes())
    data[-60] ^= 1
    segment.write_bytes(data)
    done = cli(f"{command} day")
    assert done.status == 1
    assert segment.name in done.out + done.err
    assert digest not in done.out


def test_replay_prints_the_first_difference(cli, digest):
    # A copy keeps the journal's identity, without which its file would be refused as foreign.
    shutil.copytree("day", "other")
    for journal, price in (("day", 51), ("other", 52)):
        Path("more.txt").write_text(f"11:00:00 underlying symbol=XYZ price={price}\n")
        assert cli(f"run more.txt --journal {journal} --append --no-project").status == 0
    shutil.copy("other/unit-0/outputs-000001.avro", "day/unit-0")
    done = cli("replay day")
    assert done.status == 1
    assert "seq 18" in done.out


@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ("--seq 13", [13]),
        ("--seq 13-15", [13, 14, 15]),
        ("--seq 16-", [16, 17]),
        ("--seq -2", [1, 2]),
        ("--from 10:00:02 --until 10:00:04", [13, 14, 15]),
        ("--from 2026-12-14T15:00:06Z", [17]),
        ("--type cancel,Quote --type replace", [12, 15, 16]),
        ("--member FIRM", [4, 14, 16]),
        ("--order A", [13, 14, 15, 16]),
        ("--order A --member CUST", [13, 15]),
        ("--order FIRM", []),
        ("--series baba2270319p00090000", [8, 14, 16]),
        ("--series BABA2270319P00090000 --from 10:00:04", [16]),
        ("--series XYZ270319C00050000 --member CUST --type order", [13, 17]),
    ],
)
def test_filters_on_inputs(cli, digest, options, numbers):
    assert printed(cli, f"--inputs {options}") == numbers


@pytest.mark.parametrize(
    ("options", "sellers"),
    [
        ("--member MMKA", ["Q1"]),
        ("--member CUST", ["Q1"]),
        ("--member FIRM", []),
        ("--order A --member CUST", ["Q1"]),
        ("--order A --member FIRM", []),
        ("--order Q1 --member CUST", []),
        ("--series BABA2270319P00090000", []),
    ],
)
def test_a_trade_belongs_to_both_sides_under_any_of_their_ids(cli, digest, options, sellers):
    assert printed(cli, f"--type trade {options}", "sell") == sellers


@pytest.mark.parametrize("units", [1, 2])
@pytest.mark.parametrize("spelling", ["text", "jsonl", "csv"])
def test_printed_inputs_run_again(cli, spelling, units):
    first = cli(f"run day.txt --journal day --no-project --units {units}")
    Path("printed").write_text(cli(f"events day --inputs --format {spelling}").out)
    assert cli(f"run printed --journal copy --no-project --units {units}") == first
    assert first.status == 0
    assert set(printed(cli, "", "unit")) == ({None} if units == 1 else {0, 1})


@pytest.fixture
def suite(cli):
    venue = Path("day.txt").read_text().splitlines(keepends=True)[:VENUE_LINES]
    Path("suite/deeper").mkdir(parents=True)
    Path("setup.txt").write_text("".join(venue))
    Path("suite/good.scenario").write_text(SCENARIO.format(qty=2))
    Path("suite/deeper/bad.scenario").write_text(SCENARIO.format(qty=1))
    Path("suite/whole.scenario").write_text("".join(venue) + SCENARIO.format(qty=2))


@pytest.mark.parametrize("line", ["check suite --after setup.txt", "check setup.txt suite"])
def test_check_takes_folders_and_reference_data(cli, suite, line):
    done = cli(line)
    assert done.status == 1
    assert done.out.startswith("suite/deeper/bad.scenario:1: ")
    assert done.out.endswith("2 passed, 1 failed\n")


def test_check_finds_the_nearest_venue(cli, suite):
    Path("setup.txt").rename("suite/venue.scenario")
    assert cli("check suite/good.scenario suite/whole.scenario")[:2] == (0, "2 passed, 0 failed\n")
    assert cli("check suite").out.endswith("2 passed, 1 failed\n")
