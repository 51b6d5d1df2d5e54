"""Projects a journal in one child process after another, and kills each at a seeded point.

Prints how many were killed before one finished. Children are forked, which spares their imports.
"""

import os
import random
import signal
import sys
import time

import alembic.command  # noqa: F401
import psycopg  # noqa: F401
from sqlalchemy import Engine, event

from strikelog.projectors import bulk, runner


def project_and_signal(journal, db, name, step, pipe):
    """Writes to the pipe at that statement, bulk insert or commit, and goes on working."""
    steps, insert = iter(range(step, -sys.maxsize, -1)), bulk.insert

    def count(*_):
        if next(steps) == 0:
            os.write(pipe, b"!")

    def counted_insert(connection, table, rows):
        insert(connection, table, rows)
        if rows:
            count()

    bulk.insert = counted_insert
    event.listen(Engine, "after_cursor_execute", count)
    event.listen(Engine, "commit", count)
    runner.project(journal, db, only=[name])


def kills_until_done(journal, db, name, rng):
    kills = 0
    while True:
        runner.BATCH_OUTPUTS = rng.randint(40, 140)
        step, delay = rng.randint(0, 25 + 4 * kills), rng.uniform(0, 0.002)
        reading, writing = os.pipe()
        child = os.fork()
        if child == 0:
            project_and_signal(journal, db, name, step, writing)
            os._exit(0)
        os.close(writing)
        if os.read(reading, 1):
            time.sleep(delay)
            os.kill(child, signal.SIGKILL)
        os.close(reading)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 0:
            return kills
        if status != -signal.SIGKILL:
            raise SystemExit(f"{name} ended with status {status}")
        kills += 1


if __name__ == "__main__":
    journal, db, *names = sys.argv[1:]
    for name in names:
        print(kills_until_done(journal, db, name, random.Random(name)), flush=True)
