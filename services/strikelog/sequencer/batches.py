"""The sequencer's loops over a batch, apart from the rest so that they are compiled."""

from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output, Rejected, Trade


def number(events: list[Input], seq: int) -> int:
    """Number the inputs that follow `seq`, and return the last number."""
    for event in events:
        seq += 1
        event.seq = seq
    return seq


def in_time_order(events: list[Input], time: int) -> int:
    """How many come before the first whose time goes back."""
    for index, event in enumerate(events):
        if event.time < time:
            return index
        time = event.time
    return len(events)


def trades_and_rejects(events: list[Output]) -> tuple[int, int]:
    trades = rejects = 0
    for event in events:
        if isinstance(event, Trade):
            trades += 1
        elif isinstance(event, Rejected):
            rejects += 1
    return trades, rejects
