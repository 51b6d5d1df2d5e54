"""The back end on Apache Kafka: a topic for each log, a partition for each unit.

Each record is one message in Avro's single-object encoding. The last message of a block carries
the log's checkpoint in a header, so the topics are their own index. Offsets are never positions:
transaction markers and aborted writes take offsets too.
"""

from strikelog_journal.kafka.journal import KafkaJournal, create

__all__ = ["KafkaJournal", "create"]
