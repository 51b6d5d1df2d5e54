"""Time strikelog beside liquibook on one flow. docs/performance.md has the method."""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from strikelog.cli.terminal import version
from tests.benchmarks import sections
from tests.benchmarks.cases import BASELINE, CASES, Workload


def positive(text):
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main():
    parser = argparse.ArgumentParser(prog="make bench ARGS=...", description=__doc__)
    parser.add_argument("--inputs", type=positive, default=1_000_000)
    parser.add_argument("--rounds", type=positive, default=3, help="the best one is reported")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", action="append", metavar="WORD", help="cases with it in the name")
    options = parser.parse_args()
    known = [*CASES, *sections.OTHERS]
    names = [name for name in known if any(word in name for word in options.only or [""])]
    if not names:
        parser.error(f"no such case. The cases: {'; '.join(known)}")

    print(
        f"{version()}, Python {platform.python_version()}, {platform.machine()}, "
        f"{os.cpu_count()} cores; {options.inputs:,} inputs, best of {options.rounds}"
    )
    seconds = {name: [] for name in [BASELINE, *names] if name in CASES}
    with tempfile.TemporaryDirectory(prefix="strikelog-bench-") as folder:
        workload = Workload(options.inputs, options.seed, Path(folder))
        # Cases take turns, so that a slow spell on the machine does not fall on one alone.
        for number in range(1, options.rounds + 1):
            for name, times in seconds.items():
                times.append(CASES[name](workload))
                print(f"round {number}: {name}: {times[-1]:.2f} s", file=sys.stderr)
        best = {name: min(times) for name, times in seconds.items()}
        print_table(sections.rates(best, options.inputs))
        print_table(sections.ratios(best))
        for name, section in sections.OTHERS.items():
            if name in names:
                print_table(section(workload, options.rounds))


def print_table(rows):
    header, *rows = rows
    if rows:
        print()
        for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
            print(f"| {' | '.join(row)} |", flush=True)


main()
