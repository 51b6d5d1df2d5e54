"""The sequencer's place in a unit's requests on Kafka.

A consumer group's offsets can expire, be deleted or be reset. So the place is also kept in a header
of the inputs, and in the `offset` header of what is set aside. Only dropped repeats leave no mark,
and reading those again drops them again.
"""

from typing import Any, Final

from confluent_kafka import TopicCollection

from strikelog_journal import DamagedError
from strikelog_journal.kafka import messages
from strikelog_journal.kafka.cluster import CONNECT_S, Cluster

_HEADER: Final = "strikelog.requests"  # the topic's id, a space, and the next offset


def _header(message: Any, name: str) -> bytes | None:
    value: bytes | None = dict(message.headers() or ()).get(name)
    return value


class Bookmark:
    """Make it only once the last sequencer is fenced. `committed` is the group's offset."""

    def __init__(self, cluster: Cluster, unit: int, committed: int) -> None:
        self._cluster = cluster
        self._unit = unit
        self._topic = topic = cluster.topic("requests")
        admin = cluster.admin
        asked = admin.describe_topics(TopicCollection([topic]), request_timeout=CONNECT_S)
        self._topic_id = str(asked[topic].result().topic_id)
        self.offset = max(self._after_inputs(), self._after_unreadable())  # of the next request
        if self.offset > messages.end_offset(cluster, topic, unit):
            raise self._replaced()
        first = messages.end_offset(cluster, topic, unit, first=True)
        if self.offset < first <= committed:  # they were repeats, or the operator gave them up
            self.offset = first
        self._check_kept()

    def _last_header(self, kind: str, name: str) -> bytes | None:
        topic = self._cluster.topic(kind)
        last = messages.last(self._cluster, topic, self._unit, lambda m: bool(_header(m, name)))
        return None if last is None else _header(last, name)

    def _after_inputs(self) -> int:
        """Inputs that `run` or `archive` wrote have no header."""
        header = self._last_header("inputs", _HEADER)
        if header is None:
            return 0
        topic_id, _, offset = header.partition(b" ")
        if topic_id != self._topic_id.encode() or not offset.isdigit():
            raise self._replaced()
        return int(offset)

    def _after_unreadable(self) -> int:
        offset = self._last_header("unreadable", "offset") or b""
        return int(offset) + 1 if offset.isdigit() else 0

    def _replaced(self) -> DamagedError:
        return DamagedError(
            f"{self._topic}, partition {self._unit}: it has been made anew or cut short, so it is "
            "not known which requests were sequenced. `archive` the day to a new NAME, serve "
            "that, and send again what was not answered"
        )

    def _check_kept(self) -> None:
        first = messages.end_offset(self._cluster, self._topic, self._unit, first=True)
        if first > self.offset:
            raise DamagedError(
                f"{self._topic}, partition {self._unit}: offsets {self.offset} to {first - 1} were "
                "deleted from Kafka before they were sequenced. To go on without them, reset "
                f"the group strikelog.{self._cluster.name}.sequencer to offset {first}"
            )

    def advance(self, fetched: list[Any]) -> list[Any]:
        """Returns the messages that are new. A gap is a client's commit marker, or a loss."""
        if fetched and fetched[-1].offset() + 1 - self.offset > len(fetched):
            self._check_kept()
        taken = []
        for message in fetched:
            if (offset := message.offset()) >= self.offset:
                self.offset = offset + 1
                taken.append(message)
        return taken

    def headers(self) -> dict[str, bytes]:
        """For the inputs that commit with this place."""
        return {_HEADER: f"{self._topic_id} {self.offset}".encode()}
