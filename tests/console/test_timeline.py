"""Frames and traces of a simulated series, against its outputs applied from the start."""

from collections import Counter
from itertools import chain, groupby

import pytest

import strikelog
from strikelog import days
from strikelog.review.queues import queue
from strikelog.timeline import store
from strikelog.timeline.frames import Frames
from strikelog.timeline.index import Index
from strikelog.timeline.trace import Print, Trace
from strikelog.timeline.view import View
from strikelog_schemas import outputs


@pytest.fixture(scope="module")
def busiest(tmp_path_factory):
    """Its index has many chunks, which part some inputs' outputs."""
    folder = tmp_path_factory.mktemp("simulated")
    with (folder / "day.txt").open("w") as out:
        strikelog.simulate(out, events=3000, seed=4)
    strikelog.run(folder / "day.txt", folder / "day", project=False)
    journal, read = days.open_day(folder / "day"), days.read_outputs
    every = list(chain.from_iterable(read(journal, 0)))
    (series, _), *_ = Counter(e.series for e in every if isinstance(e, outputs.Trade)).most_common()

    def in_sevens(*place):
        return (batch[i : i + 7] for batch in read(*place) for i in range(0, len(batch), 7))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "FLUSH_OUTPUTS", 50)
        patch.setattr("strikelog.timeline.filing.LEAST_BETWEEN_SUMMARIES", 20)
        patch.setattr(days, "read_outputs", in_sevens)
        with store.connected(journal):
            pass
    with store.connected(journal) as db:
        index = Index(journal, db)
        yield index, db, series, list(chain.from_iterable(index.before(series, seq=0)[1]))


def test_frames_visit_every_input_in_both_directions(busiest):
    index, db, series, events = busiest
    frames, view = Frames(index, db, series), View(series)
    groups = [(0, [])] + [(seq, [*own]) for seq, own in groupby(events, lambda e: e.seq)]
    seqs = [None, *[seq for seq, _ in groups], None]
    assert len(groups) > 50
    for i, (seq, own) in enumerate(groups):
        view.apply_all(own)
        frame = frames.at(seq=(seqs[i + 2] or days.NEVER) - 1)
        assert (frame.previous, frame.seq, frame.following) == (seqs[i], seq, seqs[i + 2])
        assert (frame.outputs, queue(frame.view)) == (own, queue(view))


def test_a_frame_at_a_time_ends_with_the_last_output_by_then(busiest):
    index, db, series, events = busiest
    for time in [e.time + by for e in events[5::40] for by in (-1, 0)]:
        frame = Frames(index, db, series).at(time=time)
        assert frame.outputs[frame.applied - 1] == [e for e in events if e.time <= time][-1]


def test_a_thinned_trace_keeps_true_points_and_the_extremes(busiest, monkeypatch):
    index, _, series, events = busiest

    def prices(trace):
        return {p.time: [b and b.price for b in (p.market.bid, p.market.ask)] for p in trace.points}

    whole = Trace(index, series, 0, days.NEVER)
    assert list(prices(whole)) == sorted({e.time for e in events})
    assert whole.prints == [e for e in events if isinstance(e, Print)]
    monkeypatch.setattr("strikelog.timeline.trace.MOST_POINTS", 10)
    thin = Trace(index, series, 0, days.NEVER)
    assert 3 < len(thin.points) <= 10 < len(whole.points)
    assert 2 <= len(thin.prints) <= 10 < len(whole.prints)
    assert prices(thin).items() <= prices(whole).items()
    assert thin.points[-1].time == whole.points[-1].time
    for extreme in (min, max):
        assert extreme(e.price for e in thin.prints) == extreme(e.price for e in whole.prints)
