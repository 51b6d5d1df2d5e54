"""A unit as its day ended. Outputs do not carry every limit and time stamp, so it matches again."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from strikelog import days
from strikelog.errors import DamageError, InputError
from strikelog.matcher import Matcher
from strikelog.projectors.clearing.positions import Holding, closing_positions
from strikelog.sequencer.recorded import Recorded
from strikelog_journal import Journal
from strikelog_schemas import outputs


class Closing(NamedTuple):
    matcher: Matcher
    holdings: list[Holding]
    closes: dict[str, int]  # by series, the price of its last trade that stands


def close_of(journal: Journal, unit: int, advance: Callable[[int], None]) -> Closing:
    matcher = Matcher(unit)
    traded: dict[str, list[int]] = {}

    def watched() -> Iterator[outputs.Output]:
        for event in _confirmed(journal, unit, matcher, advance):
            if isinstance(event, outputs.Trade):
                traded.setdefault(event.series, []).append(event.trade_id)
            elif isinstance(event, outputs.SeriesListed) and event.adjusted_from is not None:
                traded.pop(event.series, None)  # those prices were for the old terms
            yield event

    holdings = closing_positions(watched())
    closes = {}
    for series, trade_ids in traded.items():
        for case in map(matcher.session.ledger.case, reversed(trade_ids)):
            if case is not None and not case.busted:
                closes[series] = case.price
                break
    return Closing(matcher, holdings, closes)


def _confirmed(
    journal: Journal, unit: int, matcher: Matcher, advance: Callable[[int], None]
) -> Iterator[outputs.Output]:
    """The matcher's outputs, each of which must be the recorded one."""
    recorded = Recorded(journal, unit, "outputs")
    differs = f"the outputs in {journal.location} are not what its inputs give: see `replay`"
    for batch in days.read_inputs(journal, unit):
        answers = matcher.apply_all(batch)
        beyond = recorded.match(answers)
        if beyond is None:
            raise DamageError(differs)
        if beyond:
            raise InputError(f"the run in {journal.location} did not finish: run it again")
        yield from answers
        advance(len(batch))
    if recorded.left:
        raise DamageError(differs)
