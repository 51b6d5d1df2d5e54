"""The benchmark's tables. Each is a list of rows, the header first."""

import time
import tracemalloc

from strikelog.matcher import Matcher
from tests.benchmarks import large
from tests.benchmarks.cases import BASELINE
from tests.benchmarks.flow import streamed
from tests.benchmarks.timing import command, peak_bytes, timed

_MATCHING, _REPLAY = "matching alone", "replay, whole process"
# The name of a ratio of rates, its two cases, and the least that it should be.
RATIOS = [
    ("Whole replay against liquibook's matching", _REPLAY, BASELINE, 2),
    ("Matching against liquibook's", _MATCHING, BASELINE, 3.5),
    ("Replay of the simulated day against the plain flow", "replay, simulated day", _REPLAY, 0.5),
    ("`run` from text against replay", "run --no-project, whole process", _REPLAY, 0.4),
    ("Audit projector against bare sqlite3", "audit projector", "audit rows, bare sqlite3", 0.6),
    ("Two units against one", "replay, two units on two cores", _REPLAY, 1.7),
    (
        "100,000 at one price against plain flow",
        "matching, 100,000 at one price",
        _MATCHING,
        0.8,
    ),
    ("10,000 levels against plain flow", "matching, 10,000 price levels", _MATCHING, 0.8),
]


def rates(best, count):
    rows = [
        (name, f"{seconds:.2f}", f"{count / seconds:,.0f}", f"{best[BASELINE] / seconds:.2f}x")
        for name, seconds in best.items()
    ]
    return [("Case", "Seconds", "Inputs a second", "Against liquibook"), *rows]


def ratios(best):
    rows = [
        (name, f"{best[other] / best[case]:.2f}x", f"{least}x")
        for name, case, other, least in RATIOS
        if case in best and other in best
    ]
    return [("Ratio of rates", "Measured", "Target"), *rows]


def latency(workload, _):
    matcher, nanos, clock = Matcher(), [], time.perf_counter_ns

    def match():
        for event in workload.inputs:
            start = clock()
            matcher.apply(event)
            nanos.append(clock() - start)

    workload.inputs  # noqa: B018 (made before the clock starts)
    timed(match)
    nanos.sort()
    shares = {"p50": 500, "p99": 990, "p99.9": 999}
    rows = [(name, f"{nanos[len(nanos) * n // 1000] / 1000:.2f}") for name, n in shares.items()]
    return [("One input through the matcher", "Microseconds"), *rows]


def footprint(workload, rounds):
    count = workload.count // 10
    day, matcher = list(streamed([], 0, count)), Matcher()
    tracemalloc.start()
    matcher.apply_all(day)
    idle = tracemalloc.get_traced_memory()[0] // count
    tracemalloc.stop()
    start = min(command("--version") for _ in range(rounds))
    return [
        ("Footprint", "Measured", "Target"),
        (f"An idle series, among {count:,}", f"{idle:,} bytes", "2 KB"),
        ("`strikelog --version`", f"{start:.2f} s", "0.25 s"),
    ]


def long_day(workload, rounds):
    count, day = 10 * workload.count, workload.folder / "long"
    large.plain_day(day, count, workload.seed)
    pairs = [(command("replay", workload.journal), command("replay", day)) for _ in range(rounds)]
    short, long = map(min, zip(*pairs, strict=True))
    rows = [
        (f"A day of {count:,} inputs", "Measured", "Longest"),
        ("replay", f"{long:.1f} s", ""),
        (f"time per input, against {workload.count:,}", f"{long / short / 10:.2f}x", ""),
        ("peak memory of replay", f"{peak_bytes('replay', day) / 1e6:,.0f} MB", ""),
    ]
    for name, (median, longest) in large.review(day, rounds).items():
        rows.append((name, f"{median:.2f} s", "" if "once" in name else f"{longest:.2f} s"))
    return rows


OTHERS = {"latency": latency, "footprint": footprint, "long day": long_day}
