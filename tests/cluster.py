"""Real Kafka brokers and PostgreSQL for a test run, through deploy/cluster."""

import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

from confluent_kafka import TopicPartition

SCRIPT = Path(__file__).parents[1] / "deploy" / "cluster"
USERS_ENVIRONMENT = dict(os.environ)  # so that Kafka's jars stay in the user's cache


def until(condition, limit_s=120):
    """Its first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + limit_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def post(cluster, kind, values, unit=0):
    """Writes to one of a journal's topics, as any other program could."""
    producer = cluster.producer()
    for value in values:
        producer.produce(cluster.topic(kind), value, partition=unit)
    assert producer.flush(60) == 0


def delete_before(cluster, kind, offset, unit=0):
    place = TopicPartition(cluster.topic(kind), unit, offset)
    for answer in cluster.admin.delete_records([place]).values():
        answer.result()


def has_postgres():
    return shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb"))


def free_ports(count):
    """The first of that many in a row, below the range that outgoing connections take."""
    while True:
        first = random.SystemRandom().randrange(20_000, 32_000, 10)
        try:
            for port in range(first, first + count):
                socket.create_server(("127.0.0.1", port)).close()
            return first
        except OSError:
            continue


class LocalCluster:
    def __init__(self, brokers, postgres):
        # Not under pytest's folder, which PostgreSQL's user could not enter when run as root.
        self.folder = tempfile.mkdtemp(prefix="strikelog-cluster-")
        port = free_ports(7)
        self.servers = ",".join(f"127.0.0.1:{port + n}" for n in range(brokers))
        self.database = f"postgresql://strikelog@127.0.0.1:{port + 6}/postgres"
        self.shape = [
            "--brokers",
            brokers,
            "--port",
            port,
            "--postgres-port",
            postgres * (port + 6),
        ]

    def command(self, *words):
        line = [sys.executable, SCRIPT, *map(str, words), "--dir", self.folder]
        done = subprocess.run(line, capture_output=True, text=True, env=USERS_ENVIRONMENT)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def new_journal(self):
        return f"kafka://{self.servers}/t{uuid.uuid4().hex[:10]}"

    def remove(self):
        if os.path.exists(self.folder):
            self.command("kill", *self.brokers())
            self.command("down")
            shutil.rmtree(self.folder)

    def brokers(self):
        return [f"broker-{n}" for n in range(1, self.shape[1] + 1)] or ["postgres"]
