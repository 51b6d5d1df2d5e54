"""The `strikelog` command, which stops itself at a commit when a file tells it to.

The file holds `kafka` (the messages are at the broker, uncommitted), `committed` (just after that
commit) or `sql` (the rows are written, uncommitted). Snapshots are frequent here too.
"""

import signal
import sys
from pathlib import Path

from confluent_kafka import Producer

from strikelog.cli import main
from strikelog.snapshots import store
from strikelog_journal.kafka import cluster

TRIGGER = Path(sys.argv.pop(1))


def is_asked(moment):
    return TRIGGER.exists() and TRIGGER.read_text() == moment


def freeze():
    TRIGGER.unlink()
    signal.raise_signal(signal.SIGSTOP)


class FreezingProducer(Producer):
    def commit_transaction(self, timeout):
        if is_asked("kafka"):
            self.flush(timeout)
            freeze()
        super().commit_transaction(timeout)
        if is_asked("committed"):
            freeze()


def before_commit(connection):
    written = "SELECT pg_current_xact_id_if_assigned()"
    if is_asked("sql") and connection.connection.cursor().execute(written).fetchone()[0]:
        freeze()


if "--db" in sys.argv:
    from sqlalchemy import Engine, event

    event.listen(Engine, "commit", before_commit)
cluster.Producer = FreezingProducer
store.LEAST_INPUTS = 500
main()
