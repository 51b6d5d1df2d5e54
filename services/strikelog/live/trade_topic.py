"""The trade stream as a Kafka topic, each record once.

The topic's last committed record says where to go on from, so there is no other state to lose.
"""

import json
import time
from io import BytesIO
from typing import Final

from confluent_kafka import KafkaException
from fastavro import parse_schema, schemaless_reader, schemaless_writer

from strikelog import days
from strikelog.errors import DamageError
from strikelog.live.monitor import Monitor
from strikelog.live.tailing import await_day, follow
from strikelog.projectors.clearing.stream import trade_records
from strikelog.projectors.clearing.tail import schema
from strikelog_journal.kafka import KafkaJournal, messages
from strikelog_journal.kafka.cluster import CONNECT_S
from strikelog_journal.kafka.writer import Transactor
from strikelog_schemas.outputs import Output

SERVICE: Final = "trades"
_SCHEMA: Final = parse_schema(schema())
_PREFIX: Final = messages.prefix(json.dumps(schema()))
_COMMIT_OUTPUTS: Final = 16_384
_SERVICE_S: Final = 20.0  # longer than a dead member stays in its group


def _place(journal: KafkaJournal, unit: int) -> tuple[int, int]:
    """How many records the topic has, and the position of the output after the last one's."""
    topic = journal.cluster.topic("trades")
    last = messages.last(journal.cluster, topic, unit)
    if last is None:
        if messages.end_offset(journal.cluster, topic, unit, first=True):
            raise messages.deleted(topic, unit)
        return 0, 0
    value, record = last.value() or b"", None
    if value.startswith(_PREFIX):
        try:
            record = schemaless_reader(BytesIO(value[len(_PREFIX) :]), _SCHEMA, None)
        except (EOFError, IndexError, ValueError):
            record = None
    if not isinstance(record, dict) or record["position"] >= journal.log(unit, "outputs").count:
        raise DamageError(
            f"{topic}, partition {unit}: offset {last.offset()} is no record of this day's stream"
        )
    return record["number"], record["position"] + 1


class _Publisher:
    """Making one fences the unit's last."""

    def __init__(self, journal: KafkaJournal, day: str, unit: int) -> None:
        self._topic = journal.cluster.topic("trades")
        self._day = day
        self._unit = unit
        self._transactor = Transactor(journal.cluster, f"trades-{unit}")
        self._count, self.position = _place(journal, unit)

    def take(self, outputs: list[Output]) -> bool:
        values = []
        for record in trade_records(outputs, self._day, self._unit, self._count, self.position):
            out = BytesIO()
            schemaless_writer(out, _SCHEMA, record)
            values.append(_PREFIX + out.getvalue())
        if values:
            with self._transactor.transaction():
                self._transactor.send(self._topic, self._unit, values)
        self._count += len(values)
        self.position += len(outputs)
        return True


def run_trade_stream(location: str, monitor: Monitor) -> None:
    journal = KafkaJournal(location)
    day = await_day(journal, SERVICE, monitor)
    if day is not None:
        follow(journal, SERVICE, lambda unit: _Publisher(journal, day, unit), monitor)


def publish(location: str) -> None:
    """Brings the topic up to the outputs there are now. A live service is left to do it."""
    with days.translating():
        journal = KafkaJournal(location)
        day = days.day_of(journal).date
        ends = [journal.log(unit, "outputs").count for unit in range(journal.units)]
        deadline = time.monotonic() + _SERVICE_S
        for unit, end in enumerate(ends):
            while _is_behind(journal, day, unit, end):
                if time.monotonic() < deadline and _is_served(journal):
                    time.sleep(0.2)
                else:
                    _catch_up(journal, day, unit)
                    break


def _is_behind(journal: KafkaJournal, day: str, unit: int, end: int) -> bool:
    position = _place(journal, unit)[1]
    for batch in days.read_outputs(journal, unit, position):
        for record in trade_records(batch, day, unit, 0, position):
            return bool(record["position"] < end)
        position += len(batch)
    return False


def _is_served(journal: KafkaJournal) -> bool:
    cluster = journal.cluster
    group = f"strikelog.{cluster.name}.{SERVICE}"
    try:
        asked = cluster.admin.describe_consumer_groups([group], request_timeout=CONNECT_S)
        return bool(asked[group].result().members)
    except KafkaException:  # there has never been one; and if there is, fencing it is safe
        return False


def _catch_up(journal: KafkaJournal, day: str, unit: int) -> None:
    journal.check_topics()
    publisher = _Publisher(journal, day, unit)
    waiting: list[Output] = []
    for batch in days.read_outputs(journal, unit, publisher.position):
        waiting += batch
        if len(waiting) >= _COMMIT_OUTPUTS:
            publisher.take(waiting)
            waiting = []
    publisher.take(waiting)
