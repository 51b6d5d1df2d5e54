"""A day ten times as long: whether time and memory grow, and how quickly it can be reviewed."""

import statistics
from itertools import islice

import strikelog
from strikelog.projectors import runner
from strikelog.sequencer import run_inputs
from strikelog.timeline.index import opened
from tests.benchmarks.flow import plain_steps, streamed
from tests.benchmarks.timing import command, timed

SERIES = 1000
REVIEWED_TIMES = ("10:30", "12:00", "13:30", "14:30", "15:30")


def plain_day(folder, count, seed):
    day = streamed(plain_steps(count, seed, SERIES), count, SERIES)
    run_inputs(iter(lambda: list(islice(day, 8192)), []), folder)


def review(day, rounds):
    """The median and the longest seconds, by name, about the first trade after several times."""

    def index():
        with opened(day):
            pass

    seconds = {
        "building the index, once": [timed(index)],
        "projecting the book, once": [timed(lambda: runner.project(day, None, only=["book"]))],
    }
    for time in REVIEWED_TIMES[: 2 * rounds - 1]:
        trades = strikelog.events(day, since=time, types="trade")
        trade = next(each for each in trades if each["parent"] is None)
        side = "sell" if trade["remover"] == "buy" else "buy"  # the resting order's life is longer
        order = ("--member", trade[f"{side}_member"], "--order", trade[side])
        for name, line in {
            "book --at": ("book", day, trade["series"], "--at", time),
            "book --at --orders": ("book", day, trade["series"], "--at", time, "--orders"),
            "explain, an order": ("explain", day, *order),
            "explain, a trade": ("explain", day, "--trade", trade["trade_id"]),
            "extract": ("extract", day, *order),
        }.items():
            seconds.setdefault(name, []).append(command(*line))
    return {name: (statistics.median(times), max(times)) for name, times in seconds.items()}
