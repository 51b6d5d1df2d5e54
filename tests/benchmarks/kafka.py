"""Time the live exchange on Kafka beside a bare loop. docs/performance.md has the method."""

import argparse
import json
import os
import subprocess
import sys
import time
from bisect import bisect_left
from contextlib import ExitStack, closing
from statistics import quantiles

from confluent_kafka import TopicPartition

from strikelog.cli.terminal import version
from strikelog_journal.dialect import current_schema
from strikelog_journal.kafka import KafkaJournal, create, messages
from strikelog_journal.kafka.cluster import Cluster
from strikelog_schemas.wire import Reader
from tests.benchmarks.flow import as_inputs, plain_flow
from tests.cluster import LocalCluster, until

WARM_UP = 0.2  # of the backlog, untimed
PROBES_A_SECOND = 1000
AFTER_TAKEOVER = 100  # requests


def bare_loop(location, source, target):
    """Copies one topic to another exactly once, with strikelog's client settings."""
    cluster = Cluster(location)
    consumer = cluster.consumer(f"bare-{source}", auto_offset_reset="earliest")
    producer = cluster.producer(f"bare-{source}")
    producer.init_transactions(60)
    source, target = cluster.topic(source), cluster.topic(target)
    consumer.assign([TopicPartition(source, 0, 0)])
    print(json.dumps({"event": "active"}), file=sys.stderr, flush=True)
    while True:
        if taken := [m for m in messages.take(consumer, 0.02) if m.error() is None]:
            producer.begin_transaction()
            for message in taken:
                producer.produce(target, message.value(), None, 0)
            place = [TopicPartition(source, 0, taken[-1].offset() + 1)]
            producer.send_offsets_to_transaction(place, consumer.consumer_group_metadata(), 60)
            producer.commit_transaction(60)


class Trial:
    """A new journal's topics, with a sender at one end and a reader at the other."""

    def __init__(self, stack, location, events):
        create(location, 1, 1)
        self.stack, self.location = stack, location
        self.cluster = KafkaJournal(location).cluster
        prefix = messages.prefix(current_schema("inputs"))
        for number, event in enumerate(events, 1):
            event.seq, event.ref = number, f"bench:{number}"  # so that a copy has the seq too
        self.requests = [prefix + event.to_bytes() for event in events]
        self.sent = self.answered = 0
        self.producer = self.cluster.producer()
        self.consumer = stack.enter_context(closing(self.cluster.consumer()))
        self.consumer.assign([TopicPartition(self.cluster.topic("outputs"), 0, 0)])

    def start(self, *words, wait=True):
        line = [sys.executable, "-m", *words]
        process = subprocess.Popen(line, stderr=subprocess.PIPE, text=True)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        if wait and not any('"active"' in line for line in process.stderr):
            sys.exit(f"{' '.join(words)} ended before it was ready")
        return process

    def serve(self, name, wait=True):
        return self.start("strikelog", "serve", name, "--journal", self.location, wait=wait)

    def copy(self, source, target):
        self.start("tests.benchmarks.kafka", "--copy", self.location, source, target)

    def send(self, count):
        topic = self.cluster.topic("requests")
        for value in self.requests[self.sent : self.sent + count]:
            self.producer.produce(topic, value, None, 0)
        self.sent += count

    def receive(self, wait_s):
        """The number of the last request that has a committed output."""
        if taken := [m for m in messages.take(self.consumer, wait_s) if m.error() is None]:
            self.answered = Reader(taken[-1].value()[messages.PREFIX_BYTES :]).long()
        return self.answered

    def drain(self, number):
        deadline = time.monotonic() + 600
        while self.receive(0.05) < number:
            if time.monotonic() > deadline:
                sys.exit(f"Only {self.answered:,} of {number:,} requests were answered.")
        return time.monotonic()

    def backlog(self, count):
        while self.sent < count:
            self.send(min(50_000, count - self.sent))
            self.producer.flush()

    def rate(self):
        started, first = self.drain(self.sent * WARM_UP), self.answered
        return (self.sent - first) / (self.drain(self.sent) - started)

    def latencies(self, count):
        """From when each request was due, so that a pause counts against all that it delays."""
        first, started = self.sent, time.monotonic()
        numbers, times = [], []
        while self.answered < first + count:
            due = min(int((time.monotonic() - started) * PROBES_A_SECOND) + 1, count)
            self.send(first + due - self.sent)
            numbers.append(self.receive(0.001))
            times.append(time.monotonic() - started)
        return [
            times[bisect_left(numbers, first + n + 1)] - n / PROBES_A_SECOND for n in range(count)
        ]

    def takeover(self, name, active):
        self.serve(name, wait=False)
        group = f"strikelog.{self.cluster.name}.{name}"

        def has_standby():
            found = self.cluster.admin.describe_consumer_groups([group])[group].result()
            return len(found.members) == 2 and found.state.name == "STABLE"

        until(has_standby)
        active.kill()
        killed = time.monotonic()
        self.send(AFTER_TAKEOVER)
        return self.drain(self.sent) - killed


def measure(cluster, options):
    probes = options.seconds * PROBES_A_SECOND
    events = as_inputs(plain_flow(options.inputs + probes + 2 * AFTER_TAKEOVER, options.seed))
    backlog = len(events) - probes - 2 * AFTER_TAKEOVER
    cases = {
        "bare loop": lambda t: [t.copy("requests", "outputs")],
        "two bare loops in a row": lambda t: [
            t.copy("inputs", "outputs"),
            t.copy("requests", "inputs"),
        ],
        "sequencer and matcher": lambda t: [t.serve("matcher"), t.serve("sequencer")],
    }
    rows, takeovers = {}, {}
    # The first pass only warms the broker's JIT compiler, which would favour the later cases.
    for name in ["bare loop", *cases]:
        with ExitStack() as stack:
            trial = Trial(stack, cluster.new_journal(), events)
            trial.backlog(backlog)
            processes = cases[name](trial)
            rows[name] = trial.rate(), quantiles(trial.latencies(probes), n=100)
            if name == "sequencer and matcher":
                for service, process in zip(("matcher", "sequencer"), processes, strict=True):
                    takeovers[service] = trial.takeover(service, process)
    return rows, takeovers


def main():
    parser = argparse.ArgumentParser(prog="make bench-kafka ARGS=...", description=__doc__)
    parser.add_argument("--inputs", type=int, default=1_000_000, help="the backlog, for the rate")
    parser.add_argument("--seconds", type=int, default=10, help="of paced requests, for latency")
    parser.add_argument("--brokers", type=int, choices=[1, 3], default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--copy", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.copy:
        bare_loop(*options.copy)
    if options.inputs < 50_000 or options.seconds < 1:
        parser.error("it takes at least 50,000 inputs and 1 second")
    cluster = LocalCluster(options.brokers, postgres=False)
    try:
        cluster.command("up", *cluster.shape)
        rows, takeovers = measure(cluster, options)
    finally:
        cluster.remove()
    setting = f"{os.cpu_count()} cores, {options.brokers} broker(s); {options.inputs:,} inputs"
    print(f"{version()}, {setting}\n")
    print(f"| {'Case':23} | Requests a second | Against the loop | p50, ms | p99, ms |")
    print(f"|{'-' * 25}|------------------:|-----------------:|--------:|--------:|")
    for name, (rate, cuts) in rows.items():
        print(
            f"| {name:23} | {rate:17,.0f} | {rate / rows['bare loop'][0]:15.2f}x "
            f"| {1000 * cuts[49]:7.1f} | {1000 * cuts[98]:7.1f} |"
        )
    print("\nTakeover after kill -9:", ", ".join(f"{n} {s:.1f} s" for n, s in takeovers.items()))


if __name__ == "__main__":
    main()
