"""Runs many seeds, and prints how many faults of each kind they came through."""

import argparse
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial

from tests.simulation.world import SeedError, simulate


def attempt(trace, seed):
    """The seed's faults, or None if it failed."""
    try:
        faults = simulate(seed)
    except SeedError as error:
        print("".join(traceback.format_exception(error)) if trace else error, flush=True)
        return None
    if trace:
        print(*faults.trace, sep="\n", flush=True)
    return faults.counts


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    parser.add_argument("--seeds", type=int, default=1000, help="how many (default 1000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    parser.add_argument("--processes", type=int, default=1, help="how many at once (default 1)")
    parser.add_argument("--trace", action="store_true", help="print each fault, and tracebacks")
    options = parser.parse_args()
    if options.seeds < 1 or options.processes < 1:
        parser.error("--seeds and --processes are 1 or more")
    seeds, total, failed = range(options.first, options.first + options.seeds), Counter(), []
    with ExitStack() as stack:
        each = map
        if options.processes > 1:
            each = stack.enter_context(ProcessPoolExecutor(options.processes)).map
        for seed, counts in zip(seeds, each(partial(attempt, options.trace), seeds), strict=True):
            if counts is None:
                failed.append(seed)
            total.update(counts)
            if (done := seed - seeds.start + 1) % 100 == 0:
                print(f"{done:,} seeds, {len(failed)} failed", file=sys.stderr)
    for kind, count in sorted(total.items()):
        print(f"{count:>10,}  {kind}")
    print(f"{len(seeds) - len(failed):,} seeds passed, {len(failed)} failed", *failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
