"""Parts of a day that may give an order its outcome, from the smallest to the whole."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from typing import Final

from strikelog import days
from strikelog.review.extract.outcome import story_of
from strikelog.review.lives import Beginning, follow
from strikelog.review.tape import Tape
from strikelog.timeline.index import Index
from strikelog.timeline.life import Moment
from strikelog.values.strategies import is_strategy
from strikelog.values.symbols import typed_legs
from strikelog_schemas import inputs, outputs
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output

MOST_INPUTS: Final = 2_000_000
_WORTH_A_SEEK: Final = 4_096  # inputs
_LOOK_BACK: Final = (0, 2_000, 50_000, 1_000_000, days.NEVER)  # inputs before the order's own
Candidate = tuple[list[Input], Tape]


class Candidates:
    def __init__(self, index: Index, beginning: Beginning) -> None:
        self._index, self._unit, self._origin = index, beginning.unit, beginning.origin
        self._read: dict[int, Input] = {}
        self._moments: list[Moment] = []
        self._reviews: list[Output] = []
        seqs = {self._origin.seq}
        if not isinstance(self._origin, outputs.Rejected):
            self._moments = [m for m in follow(index, beginning).moments if m.own]
            seqs |= {moment.output.seq for moment in self._moments}
        self._caused = [e for seq in sorted(seqs) for e in index.outputs_at(self._unit, seq)]
        for e in story_of(self._origin, self._caused):
            self._reviews += index.reviews(self._unit).get(getattr(e, "trade_id", 0), [])
        self._reviews.sort(key=lambda e: e.seq)
        self.story = story_of(self._origin, self._caused + self._reviews)
        self._last = max(self.story, key=lambda e: e.seq)

    def __iter__(self) -> Iterator[Candidate]:
        near, wide = self._scopes()
        yield self._candidate(*self._cast(near))
        for scope in (near, wide) if wide != near else (near,):
            for back in _LOOK_BACK:
                seqs, seen = self._window(scope, max(self._origin.seq - back, 1))
                if len(seqs) <= MOST_INPUTS:
                    yield self._candidate(seqs, seen)
                if back >= self._origin.seq or len(seqs) > MOST_INPUTS:
                    break
        if self._last.seq <= MOST_INPUTS:
            everything = chain.from_iterable(days.read_outputs(self._index.journal, self._unit))
            yield self._candidate(set(range(1, self._last.seq + 1)), self._until_end(everything))

    def _scopes(self) -> tuple[set[str], set[str]]:
        """The books that its own inputs touched, and all those of their underlying."""
        listed = dict(self._index.listed())
        named = {getattr(e, "series", None) for e in self.story}
        named |= {e.series for e in self._caused if isinstance(e, outputs.Legged)}
        named |= {e.series for e in self._caused if isinstance(e, outputs.ComplexTrade)}
        cause = self._index.input_at(self._unit, self._origin.seq)
        named |= {leg.series for leg in getattr(cause, "legs", [])}
        for mention in self._index.order_mentions(self._origin.member or "", self._origin.id or ""):
            if mention.seq < self._origin.seq and isinstance(self._origin, outputs.Rejected):
                named.add(mention.series)
        near = {series for series in named if series in listed}
        near |= {leg.series for series in near if is_strategy(series) for leg in typed_legs(series)}
        near = {series for series in near if self._index.unit_of(series) == self._unit}
        underlyings = {listed[series] for series in near}
        return near, {series for series, of in listed.items() if of in underlyings}

    def _until_end(self, events: Iterable[Output]) -> Iterator[Output]:
        return takewhile(lambda e: e.seq <= self._last.seq, events)

    def _setup(self, scope: set[str]) -> set[int]:
        events = [self._index.venue_outputs(self._unit), *map(self._index.setup, scope)]
        seqs = {e.seq for each in events for e in self._until_end(each)}
        return seqs | {e.seq for e in self.story + self._reviews}

    def _cast(self, scope: set[str]) -> tuple[set[int], list[Output]]:
        """The inputs of its steps, of the orders that it met, and the away quotes of the time."""
        seqs = self._setup(scope)
        for moment in self._moments:
            seqs |= {
                moment.output.seq,
                *moment.met,
                *[q.seq for q in moment.market.quotes.values()],
            }
        return seqs, self._caused

    def _window(self, scope: set[str], start: int) -> tuple[set[int], list[Output]]:
        """Whatever was live in these books at that input, and all that touched them after it."""
        seqs, seen = self._setup(scope), []
        for series in scope:
            view, batches = self._index.before(series, seq=start)
            seqs |= {seq for entry in view.orders.values() for seq in (entry.entered, entry.seq)}
            seqs |= {quote.seq for quote in view.away.values()}
            for batch in takewhile(lambda batch: batch[0].seq <= self._last.seq, batches):
                seqs.update([e.seq for e in batch if e.seq <= self._last.seq])
                seen += [e for e in batch if isinstance(e, (outputs.Trade, outputs.AuctionStarted))]
                if len(seqs) > MOST_INPUTS:
                    return seqs, []
        return seqs, sorted(seen, key=lambda e: getattr(e, "trade_id", 0))

    def _candidate(self, seqs: set[int], seen: Iterable[Output]) -> Candidate:
        recorded = Tape()
        recorded.observe(seen)
        self._fetch(sorted(seq for seq in seqs if seq not in self._read))
        events = [self._read[seq] for seq in sorted(seqs) if seq <= self._last.seq]
        # A timer's outputs need only the time to pass, not the input that happened to come next.
        tick = inputs.Tick(self._last.time)
        tick.seq = self._last.seq
        events.insert(bisect_left(events, tick.time + 1, key=lambda e: e.time), tick)
        return events, recorded

    def _fetch(self, seqs: list[int]) -> None:
        at = 0
        while at < len(seqs):
            for batch in self._index.inputs_from(self._unit, seqs[at]):
                while at < len(seqs) and seqs[at] <= batch[-1].seq:
                    self._read[seqs[at]] = batch[seqs[at] - batch[0].seq]
                    at += 1
                if at == len(seqs) or seqs[at] > batch[-1].seq + _WORTH_A_SEEK:
                    break
