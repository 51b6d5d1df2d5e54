"""One log, read from its partition. A search bisects the offsets for the checkpoints."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from typing import Any, Final

from confluent_kafka import TopicPartition

from strikelog_journal.chain import EPOCH, Chain, Mark
from strikelog_journal.errors import DamagedError
from strikelog_journal.kafka import messages
from strikelog_journal.kafka.cluster import Cluster
from strikelog_journal.kafka.messages import PREFIX_BYTES, mark_of
from strikelog_journal.log import Batch, Cursor, Log, LogName

_SCAN: Final = 4 * EPOCH  # offsets that are quicker read than bisected
_Point = tuple[int, Mark]  # a checkpoint, and the offset after its message


class KafkaLog(Log):
    def __init__(self, cluster: Cluster, unit: int, name: LogName, schema: str) -> None:
        self.name = name
        self.cluster = cluster
        self.unit = unit
        self.topic = cluster.topic(name)
        self._schema = schema
        self._points: list[_Point] = [(0, Mark())]
        self._end = 0
        self._last = self._points[0]

    @property
    def schema(self) -> str:
        return self._schema

    def _between(self, start: int, end: int) -> Iterator[list[Any]]:
        return messages.between(self.cluster, self.topic, self.unit, start, end)

    def _checkpoints(self, start: int, end: int) -> Iterator[_Point]:
        for some in self._between(start, end):
            for message in some:
                if (mark := mark_of(message)) is not None:
                    yield message.offset() + 1, mark

    def remember(self, point: _Point) -> None:
        at = bisect_left(self._points, point)
        if self._points[at : at + 1] != [point]:
            insort(self._points, point)

    def tail(self) -> _Point:
        """The last committed checkpoint, looked for backwards through ever wider windows."""
        if self._end == 0 and messages.end_offset(self.cluster, self.topic, self.unit, first=True):
            raise messages.deleted(self.topic, self.unit)
        end = stop = messages.end_offset(self.cluster, self.topic, self.unit)
        window = 8
        while stop > self._end:
            start = max(stop - window, self._end)
            found = list(self._checkpoints(start, stop))
            if found:
                self._last = found[-1]
                break
            stop, window = start, window * 4
        self._end = max(end, self._end)
        return self._last

    def find(self, reached: Callable[[Mark], bool]) -> _Point:
        """The checkpoint before the first block whose end has `reached`, or the last."""
        if not reached(self._last[1]) and not reached(self.tail()[1]):
            return self._last
        at = bisect_left(self._points, True, 1, key=lambda point: reached(point[1]))
        low = self._points[at - 1]
        high = self._points[at][0] if at < len(self._points) else self._last[0]
        while high - low[0] > _SCAN:
            middle = (low[0] + high) // 2
            point = next(self._checkpoints(middle, high), None)
            if point is None or reached(point[1]):
                high = middle
            else:
                low = point
        for point in self._checkpoints(low[0], high):
            if reached(point[1]):
                break
            low = point
        self.remember(low)
        return low

    @property
    def count(self) -> int:
        return self.tail()[1].position

    @property
    def last_time(self) -> int:
        return self.tail()[1].time

    @property
    def last_run(self) -> int:
        return self.tail()[1].run

    def start_of(self, epoch: int) -> _Point:
        return self.find(lambda mark: mark.position > epoch * EPOCH)

    def stored(self, epoch: int = 0) -> Iterator[Batch]:
        end = self.tail()[0]
        offset, mark = self.start_of(epoch)
        if mark.position == epoch * EPOCH:
            blocks = _Blocks(self, mark)
            for some in self._between(offset, end):
                yield from blocks.add(some)

    def cursor(self, start: int = 0) -> "KafkaCursor":
        return KafkaCursor(self, start)

    def digest_before(self, epoch: int) -> bytes:
        return self.start_of(epoch)[1].digest

    def position_of_seq(self, seq: int) -> int:
        return self.find(lambda mark: mark.seq >= seq)[1].position

    def position_of_time(self, time_ns: int) -> int:
        return self.find(lambda mark: mark.time >= time_ns)[1].position

    def position_of_run(self, run: int) -> int:
        return self.find(lambda mark: mark.run >= run)[1].position

    def place(self, position: int) -> str:
        return f"{self.topic}, partition {self.unit}: record {position + 1}"

    def check_closed(self) -> None:
        offset, mark = self.tail()
        last = messages.last(self.cluster, self.topic, self.unit)
        if last is not None and last.offset() >= offset and mark_of(last) is None:
            raise DamagedError(f"{self.place(mark.position)}: another program wrote it")


class _Blocks:
    """Gathers messages into blocks from an epoch's start, and checks each by its checkpoint."""

    def __init__(self, log: KafkaLog, mark: Mark) -> None:
        self._log = log
        self._prefix = messages.prefix(log.schema)
        self._chain = Chain(mark.position, mark.digest)
        self._records: list[bytes] = []

    def add(self, some: list[Any]) -> Iterator[Batch]:
        chain, records, prefix = self._chain, self._records, self._prefix
        for message in some:
            value = message.value() or b""
            if value[:PREFIX_BYTES] != prefix or len(records) == chain.room:
                place = self._log.place(chain.position + len(records))
                raise DamagedError(f"{place}: offset {message.offset()} is no record of this log")
            records.append(value[PREFIX_BYTES:])
            if message.headers() and (mark := mark_of(message)) is not None:
                batch = Batch(chain.position, len(records), b"".join(records))
                records.clear()
                chain.add(batch.data, batch.count)
                if (chain.position, chain.digest) != (mark.position, mark.digest):
                    raise DamagedError(
                        f"{self._log.place(batch.position)}: the records up to seq {mark.seq} "
                        "do not match the hash chain"
                    )
                if mark.position % EPOCH == 0:
                    self._log.remember((message.offset() + 1, mark))
                yield batch


class KafkaCursor(Cursor):
    """Keeps a fetch waiting at the broker, so that a commit arrives at once."""

    def __init__(self, log: KafkaLog, start: int) -> None:
        super().__init__(log, start)
        offset, mark = log.start_of(min(start, log.count) // EPOCH)
        self._cluster = log.cluster
        self._blocks = _Blocks(log, mark)
        self._consumer = log.cluster.consumer()
        self._partition = TopicPartition(log.topic, log.unit, offset)
        self._consumer.assign([self._partition])
        self.offset = offset

    def _stored(self, wait_s: float) -> list[Batch]:
        with self._cluster.reporting("read"):
            taken = messages.take(self._consumer, wait_s)
            found = [m for m in taken if m.error() is None or messages.is_end(m)]
        self.offset = found[-1].offset() + 1 if found else self.offset
        return list(self._blocks.add(found))

    def behind(self) -> int:
        """In offsets, as of the last fetch. The last offset is a commit marker."""
        end = self._consumer.get_watermark_offsets(self._partition, cached=True)[1]
        return max(end - 1 - self.offset, 0)

    def close(self) -> None:
        self._consumer.close()
