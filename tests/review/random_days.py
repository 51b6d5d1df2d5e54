"""Seeded days that use every feature, as journals."""

from strikelog.matcher import Matcher
from strikelog.sequencer import run_inputs
from tests.matcher.disputed_day import DisputedDay


def played(seed, count=300):
    """Each input with its outputs, and the matcher as it then is."""
    day, matcher = DisputedDay(seed, count), Matcher()
    for event in day:
        caused = matcher.apply(event)
        day.see(caused)
        yield event, caused, matcher


def journalled(folder, seed, count=300):
    """Returns the inputs and the outputs."""
    steps = list(played(seed, count))
    events = [event for event, _, _ in steps]
    run_inputs([events], folder)
    return events, [output for _, caused, _ in steps for output in caused]
