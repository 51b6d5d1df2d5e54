"""Sorts one unit's outputs by series, and notes where each order and trade is named."""

from collections.abc import Callable
from typing import Final, final
from zlib import crc32

from librt.strings import BytesWriter

from strikelog.timeline.view import View
from strikelog.values.times import MINUTE
from strikelog_schemas import outputs
from strikelog_schemas.outputs import Output
from strikelog_schemas.records import encode
from strikelog_schemas.wire import Reader, write_long, write_string

VENUE: Final = ""  # the stream of what is about no one series
SETUP: Final = "@"  # before a series' name, the stream of its listings and states
REVIEWS: Final = "@"  # alone, the stream of what became of trades afterwards
BUCKETS: Final = 128
LEAST_BETWEEN_SUMMARIES = 2_000
_OUTPUTS_PER_LIVE_ORDER: Final = 6  # between summaries, which keeps them a fraction of the index

Chunk = tuple[str, int, int, bytes, bytes | None]  # stream, first seq and time, outputs, summary


@final
class Mention:
    """The input at which an order, a quote or a trade began. A rejection has no `order_id`."""

    def __init__(self, unit: int, series: str, seq: int, order_id: int) -> None:
        self.unit = unit
        self.series = series
        self.seq = seq
        self.order_id = order_id


def bucket_of(name: str) -> int:
    return int(crc32(name.encode())) % BUCKETS


def _write_key(w: BytesWriter, member: str, name: str) -> None:
    w.write(b"\xff\xfe")  # no UTF-8 text has these, and few numbers do
    write_string(w, member)
    write_string(w, name)


def mentions_in(data: bytes, unit: int, member: str, name: str) -> list[Mention]:
    w = BytesWriter()
    _write_key(w, member, name)
    key, r, found = w.getvalue(), Reader(data), []
    at = data.find(key)
    while at >= 0:
        r.position = at + len(key)
        found.append(Mention(unit, r.string(), int(r.long()), int(r.long())))
        at = data.find(key, r.position)
    return found


@final
class Stream:
    def __init__(self, view: View | None, unsummarized: int) -> None:
        self.view = view
        self.unsummarized = unsummarized
        self.w = BytesWriter()
        self.first: Output | None = None  # of the chunk being written
        self.summary: bytes | None = None


@final
class Filing:
    """`resume` gives a series' stream as the index has it so far."""

    def __init__(self, resume: Callable[[str], Stream]) -> None:
        self._resume = resume
        self._streams: dict[str, Stream] = {}
        self._written: list[str] = []
        self._names = [BytesWriter() for _ in range(BUCKETS)]
        self.listed: list[tuple[str, str]] = []  # series and underlying
        self.minutes: dict[int, list[int]] = {}  # its last seq, and the outputs and volume in it

    def apply(self, batch: list[Output]) -> None:
        minute, counts = -1, [0, 0, 0]
        for e in batch:
            if e.time // MINUTE != minute:
                minute = e.time // MINUTE
                counts = self.minutes.setdefault(minute, [0, 0, 0])
            counts[0] = e.seq
            counts[1] += 1
            if isinstance(e, outputs.Booked):  # noqa: SIM114 (mypyc: one class, direct reads)
                self._file(e.series, e)
            elif isinstance(e, outputs.Cancelled):
                self._file(e.series, e)
            elif isinstance(e, outputs.Accepted):
                self._file(e.series, e)
                self._name(e.member, e.id, e.series, e.seq, e.order_id)
            elif isinstance(e, outputs.Trade):
                self._file(e.series, e)
                self._name(VENUE, str(e.trade_id), e.series, e.seq, e.trade_id)
                counts[2] += e.qty
            elif isinstance(e, outputs.Quoted):
                self._file(e.series, e)
                self._name(e.member, e.id, e.series, e.seq, e.ask_order_id)
            elif isinstance(e, (outputs.Unbooked, outputs.AwayQuoted, outputs.Resized)):
                self._file(e.series, e)
            else:
                self._apply_rarer(e)

    def _apply_rarer(self, e: Output) -> None:
        if isinstance(e, outputs.Rejected):
            if e.member and e.id is not None:
                self._name(e.member, e.id, VENUE, e.seq, 0)
            if e.trade_id is not None:
                self._file(REVIEWS, e)
        elif isinstance(e, outputs.ComplexAccepted):
            self._file(e.series, e)
            self._name(e.member, e.id, e.series, e.seq, e.order_id)
        elif isinstance(e, outputs.ComplexTrade):
            self._file(e.series, e)
            self._name(VENUE, str(e.trade_id), e.series, e.seq, e.trade_id)
        elif isinstance(e, outputs.Replaced):
            view = self._file(e.series, e).view
            if e.id != e.old_id and view is not None:
                self._name(e.member, e.id, e.series, view.orders[e.order_id].entered, e.order_id)
        elif isinstance(e, (outputs.SeriesListed, outputs.StrategyListed)):
            self.listed.append((e.series, e.underlying))
            self._file(SETUP + e.series, e)
        elif isinstance(e, outputs.StateChanged):
            self._file(e.series, e)
            self._file(SETUP + e.series, e)
        elif "deal" in type(e).ATTRIBUTES:
            self._file(REVIEWS, e)
        elif isinstance(e, (outputs.Halted, outputs.Resumed, outputs.Registered)):
            self._file(VENUE, e)
        elif "series" in type(e).ATTRIBUTES:
            self._file(getattr(e, "series"), e)  # noqa: B009
        elif not isinstance(e, (outputs.UnderlyingPrinted, outputs.MassCancelled)):
            self._file(VENUE, e)

    def _file(self, name: str, e: Output) -> Stream:
        stream = self._streams.get(name)
        if stream is None:
            is_series = name != VENUE and not name.startswith(SETUP)
            stream = self._streams[name] = self._resume(name) if is_series else Stream(None, 0)
        view = stream.view
        if stream.first is None:
            stream.first = e
            self._written.append(name)
            if view is not None and stream.unsummarized >= max(
                LEAST_BETWEEN_SUMMARIES, _OUTPUTS_PER_LIVE_ORDER * len(view.orders)
            ):
                stream.summary, stream.unsummarized = encode(view.summary()), 0
        e.write(stream.w)
        if view is not None:
            view.apply(e)
            stream.unsummarized += 1
        return stream

    def _name(self, member: str, name: str, series: str, seq: int, order_id: int) -> None:
        w = self._names[bucket_of(name)]
        _write_key(w, member, name)
        write_string(w, series)
        write_long(w, seq)
        write_long(w, order_id)

    def take_chunks(self) -> list[Chunk]:
        chunks: list[Chunk] = []
        for name in self._written:
            stream = self._streams[name]
            first = stream.first
            assert first is not None
            chunks.append((name, first.seq, first.time, stream.w.getvalue(), stream.summary))
            stream.w, stream.first, stream.summary = BytesWriter(), None, None
        self._written = []
        return chunks

    def take_names(self) -> list[tuple[int, bytes]]:
        names = [(bucket, w.getvalue()) for bucket, w in enumerate(self._names) if len(w)]
        self._names = [BytesWriter() for _ in range(BUCKETS)]
        return names
