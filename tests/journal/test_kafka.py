"""What only Kafka can do to a journal: markers, open transactions, deletion and other writers."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import pytest
from confluent_kafka.admin import NewTopic

from strikelog import days
from strikelog.intake.simulator import simulate
from strikelog.sequencer import run_inputs
from strikelog_journal import DamagedError, JournalError, NoJournalError, kafka
from strikelog_journal.errors import FencedError
from strikelog_journal.kafka import messages
from strikelog_journal.kafka.cluster import Cluster
from strikelog_journal.kafka.config import CONFIG_VARIABLE
from strikelog_schemas import inputs
from strikelog_schemas.records import encode_with_ends
from tests.cluster import delete_before, post, until
from tests.journal.samples import cancels, read, write

on_a_broker = pytest.mark.services


@pytest.fixture
def journal(broker):
    location = broker.new_journal()
    kafka.create(location, 1, 1)
    return kafka.KafkaJournal(location)


def afresh(journal):
    return kafka.KafkaJournal(journal.location)


def left_open(journal, count):
    """Another producer's transaction, with that many messages on the inputs topic."""
    producer = journal.cluster.producer("another")
    producer.init_transactions(60)
    producer.begin_transaction()
    for _ in range(count):
        producer.produce(journal.cluster.topic("inputs"), b"never committed", partition=0)
    assert producer.flush(60) == 0
    return producer


@on_a_broker
def test_markers_and_aborted_writes_at_the_end_are_not_records(journal):
    left_open(journal, 3).abort_transaction(60)
    assert (afresh(journal).log(0, "inputs").count, read(afresh(journal))) == (0, [])
    write(journal, 0, 5, 9)
    left_open(journal, 700).abort_transaction(60)
    assert journal.cluster.offset(journal.cluster.topic("inputs"), 0) > 712
    assert read(afresh(journal)) == cancels(0, 9)
    write(afresh(journal), 9, 600)
    assert read(afresh(journal)) == cancels(0, 600)
    assert read(journal, 513) == cancels(513, 600)


@on_a_broker
def test_reading_does_not_stop_at_an_open_transaction(journal, monkeypatch):
    writer = journal.writer(0, "inputs")
    writer.append(*encode_with_ends(cancels(0, 5)))
    reader, impatient = afresh(journal), afresh(journal)
    other = left_open(journal, 2)
    writer.append(*encode_with_ends(cancels(5, 20)))
    with monkeypatch.context() as patch:
        patch.setattr(messages, "PATIENCE_S", 0.5)
        with pytest.raises(JournalError, match="A transaction is open there"):
            read(impatient)
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(read, reader)
        wait([reading], 0.5)
        other.abort_transaction(60)
        assert reading.result() == cancels(0, 20)


@on_a_broker
def test_a_new_writer_fences_the_old_and_undoes_its_open_transaction(journal):
    old = journal.writer(0, "inputs")
    old.append(*encode_with_ends(cancels(0, 5)))
    topic = journal.cluster.topic("inputs")
    with pytest.raises(FencedError, match="taken over inputs-0"), old.transactor.transaction():  # noqa: PT012
        old.append(*encode_with_ends(cancels(5, 50)))
        until(lambda: journal.cluster.offset(topic, 0) > 50)
        write(afresh(journal), 5, 8)
    with pytest.raises(JournalError, match="open the journal again"):
        old.append(*encode_with_ends(cancels(50, 51)))
    assert read(afresh(journal)) == cancels(0, 8)


@on_a_broker
def test_deleted_history_is_damage(journal):
    write(journal, 0, 600, 1200)
    log = journal.log(0, "inputs")
    assert log.count == 1200
    delete_before(journal.cluster, "inputs", 700)
    for attempt in [
        lambda: afresh(journal).log(0, "inputs").count,
        lambda: afresh(journal).writer(0, "inputs"),
        lambda: read(journal),
        lambda: log.cursor(0),
    ]:
        with pytest.raises(DamagedError, match="inputs, partition 0: its history has been deleted"):
            attempt()


@on_a_broker
def test_a_cursor_does_not_skip_what_is_deleted_ahead_of_it(journal, configure):
    noise = [inputs.Cancel(1, os.urandom(500).hex(), "FRMA") for _ in range(60)]
    writer = journal.writer(0, "inputs")
    for at in range(0, 60, 3):
        writer.append(*encode_with_ends(noise[at : at + 3]))
    configure("queued.min.messages=1\nmax.partition.fetch.bytes=1000")  # it barely reads ahead
    with closing(afresh(journal).log(0, "inputs").cursor(0)) as cursor:
        delete_before(journal.cluster, "inputs", 70)
        with pytest.raises(DamagedError, match="its history has been deleted"):
            until(lambda: cursor.poll(0.1) and cursor.position == 60)


@on_a_broker
def test_an_expired_snapshot_is_only_missing(journal):
    journal.save_snapshot(0, "matcher", 5, b"state")
    delete_before(journal.cluster, "snapshots", 1)
    assert journal.load_snapshot(0, "matcher", 5) is None


@on_a_broker
@pytest.mark.parametrize("framed", [False, True])
def test_a_foreign_record_is_damage(journal, framed):
    log, writer = journal.log(0, "inputs"), journal.writer(0, "inputs")
    writer.append(*encode_with_ends(cancels(0, 5)))
    cursor = log.cursor(0)
    assert inputs.decode(until(lambda: cursor.poll(0.1))[0].data) == cancels(0, 5)
    forged = messages.prefix(log.schema) + cancels(5, 6)[0].to_bytes()
    post(journal.cluster, "inputs", [forged if framed else b"hello"])
    with pytest.raises(DamagedError, match="record 6: another program wrote it"):
        log.check_closed()
    writer.append(*encode_with_ends(cancels(5, 9)))
    cause = "record 6: " + ("the records .* hash chain" if framed else "offset . is no record")
    with pytest.raises(DamagedError, match=cause):
        read(afresh(journal))
    with pytest.raises(DamagedError, match=cause):
        until(lambda: cursor.poll(0.1))
    cursor.close()


@on_a_broker
@pytest.mark.parametrize(
    ("partitions", "settings", "cause"),
    [
        (1, {}, "retention.ms is 604800000, and must be -1"),
        (1, {"retention.ms": "-1", "retention.bytes": "9999"}, "retention.bytes is 9999"),
        (1, {"retention.ms": "-1", "cleanup.policy": "compact"}, "cleanup.policy is compact"),
        (3, {"retention.ms": "-1"}, r"it has 3 partition\(s\), not 1"),
    ],
)
def test_an_unsafe_topic_is_refused(broker, partitions, settings, cause):
    cluster = Cluster(broker.new_journal())
    topic = NewTopic(cluster.topic("outputs"), partitions, 1, config=settings)
    cluster.admin.create_topics([topic])[topic.topic].result()
    with pytest.raises(JournalError, match=f"outputs is not safe to write to: {cause}"):
        kafka.create(cluster.location, 1, 1)
    with pytest.raises(NoJournalError):
        kafka.KafkaJournal(cluster.location)


@on_a_broker
def test_looking_for_a_journal_makes_no_topic(broker):
    """By default a broker makes any topic that is asked about, with a week's retention."""
    location = broker.new_journal()
    for _ in range(3):
        with pytest.raises(NoJournalError):
            kafka.KafkaJournal(location)
    kafka.create(location, 1, 1)
    with pytest.raises(JournalError, match="already a journal"):
        kafka.create(location, 1, 1)


REPLAY = """
import gc, importlib, os, sys
from strikelog import days
module = importlib.import_module("strikelog.review.replay")
module.PARALLEL_INPUTS, os.cpu_count = 0, lambda: 2
gc.disable()
garbage = [days.open_day(sys.argv[1])]
garbage.append(garbage)
del garbage  # its clients' threads are not in the forked processes
os.register_at_fork(after_in_child=gc.collect)
print(*module.replay(sys.argv[1])[2:])
"""


@on_a_broker
def test_units_are_replayed_in_forked_processes(broker, tmp_path):
    location = broker.new_journal()
    for place in (location, tmp_path / "day"):
        run_inputs(simulate(1500, 1), place, units=2)
    line = [sys.executable, "-c", REPLAY, location]
    done = subprocess.run(line, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == [days.open_day(tmp_path / "day").digest(), "None"], done.stderr


@pytest.fixture
def nowhere():
    """A journal's address, on a port that is held but not listened on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"kafka://127.0.0.1:{held.getsockname()[1]}/day"


def test_no_broker_is_an_error_with_the_cause(nowhere):
    with pytest.raises(JournalError, match=f"cannot reach {nowhere}: .*Connection refused"):
        kafka.KafkaJournal(nowhere)


@pytest.fixture
def configure(tmp_path, monkeypatch):
    def configure(text, encoding="utf-8"):
        (tmp_path / "kafka.properties").write_text(text, encoding)
        monkeypatch.setenv(CONFIG_VARIABLE, str(tmp_path / "kafka.properties"))

    return configure


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("hunter2", "line 2: a setting is written name=value"),
        ("hunter2==", "line 2: librdkafka has no such setting"),
        ("security.protocol=hunter2", "line 2: .* value of security.protocol"),
        ("socket.timeout.ms=hunter2", "line 2: .* value of socket.timeout.ms"),
        ('sasl.jaas.config=Plain required password="hunter2";', "line 2: .*sasl.jaas.config"),
        ("logger=hunter2", "line 2: strikelog sets logger itself"),
        ("stats_cb=hunter2", "line 2: librdkafka has no such setting"),
        ("ACKS=0", "line 2: strikelog sets acks itself"),
        ("topic.auto.offset.reset=latest", "strikelog sets auto.offset.reset itself"),
        ("metadata.broker.list=", "strikelog sets metadata.broker.list itself"),
        ("security.protocol=ssl\nssl.key.pem=hunter2", "ssl.key.pem failed"),
    ],
)
def test_a_bad_config_file_is_refused_without_its_secrets(nowhere, configure, capfd, line, cause):
    configure(f"# Kafka\n{line}\n")
    with pytest.raises(JournalError, match=cause) as refusal:
        kafka.KafkaJournal(nowhere)
    assert "hunter2" not in str(refusal.value) + "".join(capfd.readouterr())


def test_a_password_in_the_address_is_not_repeated(nowhere):
    with pytest.raises(JournalError, match="Credentials go in the file") as refusal:
        kafka.KafkaJournal(nowhere.replace("//", "//ann:hunter2@"))
    assert "hunter2" not in str(refusal.value)


@on_a_broker
def test_the_config_file_reaches_the_clients(journal, configure):
    configure("! limits\r\n\r\n Message.Max.Bytes = 1000 \r\n", "utf-16")
    with pytest.raises(JournalError, match="too large"):
        afresh(journal).save_snapshot(0, "matcher", 1, bytes(2000))
    configure(
        "security.protocol=sasl_plaintext\nsasl.mechanism=PLAIN\n"
        "sasl.username=ann\nsasl.password=hunter2\n"
    )
    with pytest.raises(JournalError, match="SASL") as refusal:
        afresh(journal)
    assert "hunter2" not in str(refusal.value)
