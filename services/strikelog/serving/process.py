"""One process's services, from the checks at its start to a clean end."""

import os
import threading
import time
from contextlib import ExitStack
from dataclasses import fields
from functools import partial
from typing import Final, get_args

from strikelog import days
from strikelog.collector import rare_collections
from strikelog.errors import InputError
from strikelog.live.addresses import listening_address, require_broker
from strikelog.live.clock import Mode
from strikelog.live.monitor import Monitor, log
from strikelog.matcher import VERSION
from strikelog.serving.options import Options
from strikelog.serving.services import SERVICES, Service, Task
from strikelog_journal import Journal
from strikelog_journal.log import check_units

_WAIT_S: Final = 0.2
_GRACE_S: Final = 15.0  # a task may be waiting for a server that has gone


def serve(name: str, options: Options, http: str | None, monitor: Monitor) -> None:
    """Until the monitor is stopped. What is wrong at the start is an error, and is not retried."""
    service = _choose(name, options)
    tasks = service.on_kafka if days.is_kafka(options.location) else service.on_files
    if name == "all":
        # --fix alone asks for the gateway too, which then says what it lacks.
        given = {None, *_given(options), options.fix and "sessions"}
        tasks = tuple(task for task in tasks if task.needs in given)
    for task in tasks:
        task.check_first(options)
    with ExitStack() as stack:
        for task in tasks:
            monitor.ailing(task.name, "starting")
        if http is not None:
            server = monitor.listen(*listening_address(http))
            stack.callback(server.server_close)
            stack.callback(server.shutdown)
            log("listening", host=server.server_address[0], port=server.server_address[1])
        require_broker(options.location)
        if options.db is not None:
            from strikelog.live.projecting import check_database

            check_database(options.location, options.db)
        if _await_journal(options, "units" in service.options, monitor):
            for check in dict.fromkeys(task.check for task in tasks):
                check(options)
            log("started", service=name, journal=options.location, pid=os.getpid())
            with rare_collections():
                _run(tasks, options, monitor)


def _given(options: Options) -> list[str]:
    return [f.name for f in fields(options)[1:] if getattr(options, f.name) is not None]


def _choose(name: str, options: Options) -> Service:
    if name not in SERVICES:
        raise InputError(f"there is no service {name!r}: choose from {', '.join(SERVICES)}")
    service = SERVICES[name]
    if not service.on_files and not days.is_kafka(options.location):
        raise InputError(
            f"the {name} runs by itself only on kafka://HOST:PORT/NAME: on a folder use `serve all`"
        )
    if options.clock not in (None, *get_args(Mode)):
        raise InputError(f"there is no clock {options.clock!r}: choose from auto, wall, given")
    if options.units is not None:
        with days.translating():
            check_units(options.units)
    # So that one line of options can start every service, those for the others are let pass.
    unused = [option for option in _given(options) if option not in service.options]
    if unused:
        log("unused_options", "warning", service=name, options=unused)
    return service


def _await_journal(options: Options, creates: bool, monitor: Monitor) -> bool:
    """False if told to stop first."""
    location = options.location
    journal = days.find_day(location)
    if journal is None and not creates:
        log("waiting", cause=f"there is no journal in {location} yet")
    while journal is None:
        if creates:
            journal = _create(options, monitor)
        elif monitor.stop.wait(_WAIT_S):
            return False
        else:
            journal = days.find_day(location)
    if options.units not in (None, journal.units):
        raise InputError(
            f"the journal in {location} has {journal.units} unit(s), not {options.units}"
        )
    if days.is_kafka(location):
        from strikelog_journal.kafka import KafkaJournal

        with days.translating():
            KafkaJournal(location).check_topics()
    return True


def _create(options: Options, monitor: Monitor) -> Journal:
    try:
        days.create_day(options.location, options.units or 1, VERSION)
    except InputError:
        monitor.stop.wait(2 * _WAIT_S)  # a standby that started with this one may be making it
        if days.find_day(options.location) is None:
            raise
    return days.open_day(options.location)


def _run(tasks: tuple[Task, ...], options: Options, monitor: Monitor) -> None:
    """Damage or a bug in one task ends them all."""
    errors: list[Exception] = []

    def supervised(task: Task) -> None:
        try:
            monitor.supervise(task.name, partial(task.run, options, monitor))
        except Exception as error:  # noqa: BLE001 (raised again below)
            errors.append(error)
        finally:
            monitor.stop.set()

    threads = [
        threading.Thread(target=supervised, args=[task], name=task.name, daemon=True)
        for task in tasks
    ]
    try:
        for thread in threads:
            thread.start()
        while not monitor.stop.is_set():
            threads[0].join(_WAIT_S)
    finally:
        monitor.stop.set()
        deadline = time.monotonic() + _GRACE_S
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(max(deadline - time.monotonic(), 0))
            if thread.is_alive():
                log("abandoned", "warning", service=thread.name)
    if errors:
        raise errors[0]
