"""Shrinks a day to the few inputs that still give one order the same outcome.

`candidates` proposes ever larger parts of the day until one of them gives that outcome, `shrink`
takes from it whatever is not needed, and `scenario` writes the rest.
"""

from typing import TextIO

from strikelog.collector import rare_collections
from strikelog.errors import InputError
from strikelog.review.extract.candidates import MOST_INPUTS, Candidates
from strikelog.review.extract.outcome import Trial
from strikelog.review.extract.scenario import write_scenario
from strikelog.review.extract.shrink import shrink
from strikelog.review.lives import beginnings
from strikelog.timeline.index import Index

__all__ = ["extract"]


def extract(
    index: Index, member: str, name: str, at: int | None, anonymize: bool, out: TextIO
) -> list[str]:
    """Returns a report of what it kept."""
    (beginning,) = beginnings(index, member, name, at, 1)
    with rare_collections():
        candidates = Candidates(index, beginning)
        for events, recorded in candidates:
            trial = Trial(beginning.origin, candidates.story, recorded)
            if trial.passes(events):
                break
        else:
            raise InputError(
                f"no part of the day of up to {MOST_INPUTS:,} inputs gives that order its recorded "
                "outcome. `replay` tells whether the whole day does"
            )
        kept = shrink(events, trial)
    write_scenario(trial.renumbered(kept), beginning.origin, anonymize, out)
    total = index.journal.log(beginning.unit, "inputs").count
    report = [f"Kept {len(kept):,} of {total:,} inputs"]
    return report + (["The search met its limit, so fewer may do"] if trial.is_spent else [])
