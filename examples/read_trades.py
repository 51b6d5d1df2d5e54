"""Reads a day's trade stream from Kafka as JSON Lines, with only confluent-kafka and fastavro.

    python examples/read_trades.py 127.0.0.1:9092 NAME schemas/trades.avsc [--follow]

It ends with status 1 if a record is missing, repeated or not of that schema.
"""

import argparse
import io
import json
import sys
from collections.abc import Iterator
from typing import Any

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, TopicPartition
from fastavro import parse_schema, schemaless_reader
from fastavro.schema import fingerprint, to_parsing_canonical_form


def messages(servers: str, topic: str, follow: bool) -> Iterator[Any]:
    consumer = Consumer(
        {
            "bootstrap.servers": servers,
            "group.id": "read-trades",
            "enable.auto.commit": False,
            "enable.partition.eof": True,
            # Otherwise the records of a writer that died in mid-transaction would come twice.
            "isolation.level": "read_committed",
        }
    )
    try:
        found = consumer.list_topics(topic, timeout=10).topics[topic]
        if found.error is not None:
            raise KafkaException(found.error)
        unfinished = set(found.partitions)
        consumer.assign([TopicPartition(topic, unit, OFFSET_BEGINNING) for unit in unfinished])
        while unfinished or follow:
            message = consumer.poll(1)
            if message is None:
                continue
            error = message.error()
            if error is None:
                yield message
            elif error.code() == KafkaError._PARTITION_EOF:
                unfinished.discard(message.partition())
            else:
                raise KafkaException(error)
    finally:
        consumer.close()


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a day's trade stream.")
    parser.add_argument("servers", help="HOST:PORT of a broker")
    parser.add_argument("name", help="the NAME of kafka://HOST:PORT/NAME")
    parser.add_argument("schema", type=argparse.FileType("rb"), help="trades.avsc")
    parser.add_argument("--follow", action="store_true", help="wait for more")
    args = parser.parse_args()
    schema = parse_schema(json.load(args.schema))
    # Avro's single-object encoding: two marker bytes, the schema's fingerprint, then the record.
    canonical = to_parsing_canonical_form(schema)
    prefix = b"\xc3\x01" + bytes.fromhex(fingerprint(canonical, "CRC-64-AVRO"))
    counts: dict[int, int] = {}
    for message in messages(args.servers, f"{args.name}.trades", args.follow):
        unit, value = message.partition(), message.value() or b""
        if not value.startswith(prefix):
            sys.exit(f"unit {unit}: offset {message.offset()} is not of this schema")
        record: Any = schemaless_reader(io.BytesIO(value[len(prefix) :]), schema, None)
        # Offsets have gaps, since commit markers take some. The records' own numbers have none.
        counts[unit] = counts.get(unit, 0) + 1
        if record["number"] != counts[unit]:
            sys.exit(f"unit {unit}: expected record {counts[unit]}, found {record['number']}")
        print(json.dumps(record), flush=args.follow)


if __name__ == "__main__":
    try:
        main()
    except KafkaException as error:
        sys.exit(f"cannot read the trade stream: {error.args[0].str()}")
