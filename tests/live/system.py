"""A whole exchange of `strikelog serve` processes, fed a simulated day a stretch at a time."""

import io
import json
import os
import signal
import subprocess
import sys
from collections import Counter
from itertools import chain, count
from pathlib import Path

import fastavro
from sqlalchemy import select

from strikelog import days
from strikelog.intake.simulator import simulate
from strikelog.live.client import Client
from strikelog.projectors.address import locate
from strikelog.projectors.clearing.stream import trade_records
from strikelog.projectors.columns import positions
from strikelog.projectors.database import stream
from strikelog.projectors.registry import PROJECTORS
from strikelog.projectors.runner import project
from strikelog.review.replay import replay
from strikelog_journal.kafka import KafkaJournal, create, messages
from strikelog_journal.kafka.config import CONFIG_VARIABLE
from tests.cluster import until

ROOT = Path(__file__).parents[2]
TRADES = fastavro.parse_schema(json.loads(next(ROOT.glob("schemas/**/trades.avsc")).read_text()))
SHORT_TIME_OUTS = "session.timeout.ms=2000\ntransaction.timeout.ms=5000\n"


class Service:
    def __init__(self, stem, words, config):
        self._name = words[1]
        self._log, self._trigger = stem.with_suffix(".log"), stem.with_suffix(".freeze")
        line = [sys.executable, Path(__file__).with_name("freezing.py"), self._trigger, *words]
        with self._log.open("w") as log:
            environment = os.environ | {CONFIG_VARIABLE: str(config), "PYTHONSAFEPATH": "1"}
            self.process = subprocess.Popen(line, stderr=log, env=environment)

    def said(self, *events):
        lines = self._log.read_text().split("\n")[:-1]
        logged = [json.loads(line) for line in lines if line.startswith("{")]
        return [line for line in logged if line["event"] in events]

    def units(self):
        assert self.process.poll() is None, self._log.read_text()
        own = [line for line in self.said("active", "released") if line["service"] == self._name]
        last = {line["unit"]: line["event"] for line in own}
        return {unit for unit, event in last.items() if event == "active"}

    def freeze_at(self, moment):
        self._trigger.write_text(moment)

    def is_frozen(self):
        return os.waitid(os.P_PID, self.process.pid, os.WSTOPPED | os.WNOHANG | os.WNOWAIT)

    def wake(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(120) == 0, self._log.read_text()


class System:
    """With no database it runs no projectors."""

    def __init__(self, folder, location, units, events, database=None):
        self.folder, self.location, self.database = folder, location, database
        create(location, units, 1)
        self.journal = KafkaJournal(location)
        self.day = list(chain.from_iterable(simulate(events, 1)))
        self.client = Client(location, "desk")
        self.services, self._every, self._numbers = {}, [], count()
        self._config = folder / "kafka.properties"
        self._config.write_text(SHORT_TIME_OUTS)

    def start(self, name, *words):
        words = ["serve", name, "--journal", self.location, *words]
        words += ["--db", self.database] if name in PROJECTORS else []
        service = Service(self.folder / f"{name}-{next(self._numbers)}", words, self._config)
        self.services[name] = service
        self._every.append(service)
        return service

    def close(self):
        for service in self._every:
            service.kill()
        self.client.close()

    def feed(self, how_many=200):
        stretch = self.day[self.client.sent :][:how_many]
        assert stretch, "the simulated day is too short"
        self.client.send(stretch)

    def frozen(self, name, moment):
        """The service, stopped in the midst of new work."""
        service = self.services[name]
        service.freeze_at(moment)
        self.feed()
        until(service.is_frozen)
        return service

    def settle(self, client=None):
        def is_done(client=client or self.client):
            for service in self.services.values():
                service.units()  # fails with its log, if it has ended
            client.poll(0.05)
            return client.is_done()

        until(is_done)

    def committed(self, kind, unit):
        cluster, topic = self.journal.cluster, self.journal.cluster.topic(kind)
        end = messages.end_offset(cluster, topic, unit)
        return list(chain.from_iterable(messages.between(cluster, topic, unit, 0, end)))

    def check(self):
        self.settle()
        self.check_journal()
        if self.database:
            self._check_trades()
            self._check_tables()

    def check_journal(self):
        sent = set(range(1, self.client.sent + 1))
        assert self.client.acknowledged == sent
        found = set()
        for unit in range(self.journal.units):
            events = chain.from_iterable(days.read_inputs(self.journal, unit))
            numbers = [int(event.ref.removeprefix("desk:")) for event in events]
            assert numbers == sorted(set(numbers))
            found.update(numbers)
        assert found == sent
        assert replay(self.location).difference is None

    def _check_trades(self):
        trades = 0
        for unit in range(self.journal.units):
            outputs = chain.from_iterable(days.read_outputs(self.journal, unit))
            records = trade_records(outputs, self.day[0].date, unit)
            due = [(r["number"], r["type"], r["trade_id"]) for r in records]
            until(lambda unit=unit, due=due: len(self.committed("trades", unit)) >= len(due))
            values = [m.value()[messages.PREFIX_BYTES :] for m in self.committed("trades", unit)]
            found = [fastavro.schemaless_reader(io.BytesIO(value), TRADES) for value in values]
            assert [(r["number"], r["type"], r["trade_id"]) for r in found] == due
            trades += len(due)
        assert trades

    def _check_tables(self):
        """Against tables that were projected with no fault."""
        calm = f"sqlite:///{self.folder}/calm.db"
        names = [name for name in self.services if name in PROJECTORS]
        project(self.location, calm, only=names)
        live, calm = locate(self.location, self.database), locate(self.location, calm)

        def rows(address, table):
            return Counter(map(tuple, stream(address, select(table))))

        until(lambda: rows(live, positions) == rows(calm, positions))
        for table in (table for name in names for table in PROJECTORS[name].tables):
            assert rows(live, table) == rows(calm, table), table.name
