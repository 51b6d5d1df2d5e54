"""The table of what `serve` can run. A new service is a function and a row here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Final

from strikelog import days
from strikelog.errors import InputError
from strikelog.live.monitor import Monitor
from strikelog.serving import doors
from strikelog.serving.options import Options


@dataclass(frozen=True)
class Task:
    """One supervised thread. Its name is that in log lines, metrics and health."""

    name: str
    # Works until the monitor stops it, and is called again after a failure.
    run: Callable[[Options, Monitor], None]
    # Raises InputError for what no retry would mend. It is called once, before any task starts.
    check: Callable[[Options], None] = lambda _: None
    # The same, for what can be told without waiting for the journal.
    check_first: Callable[[Options], None] = lambda _: None
    # `all` runs it only if this option is given.
    needs: str | None = None


@dataclass(frozen=True)
class Service:
    on_kafka: tuple[Task, ...]
    on_files: tuple[Task, ...] = ()
    # The Options that it takes. One that takes `units` starts the journal if there is none.
    options: tuple[str, ...] = ()


def _sequence(options: Options, monitor: Monitor) -> None:
    from strikelog.live.on_kafka import run_sequencer

    run_sequencer(options.location, options.clock or "auto", monitor)


def _match(options: Options, monitor: Monitor) -> None:
    from strikelog.live.on_kafka import run_matcher

    run_matcher(options.location, monitor)


def _exchange(options: Options, monitor: Monitor) -> None:
    from strikelog.live.on_files import run_exchange
    from strikelog.live.standby import in_turn

    with in_turn(options.location, "exchange", monitor) as mine:
        if mine:
            run_exchange(options.location, options.clock or "auto", monitor)


def _project(name: str, options: Options, monitor: Monitor) -> None:
    from strikelog.live.projecting import run_projector

    run_projector(options.location, name, options.db, monitor)


def _stream_trades(options: Options, monitor: Monitor) -> None:
    from strikelog.live.trade_topic import run_trade_stream

    run_trade_stream(options.location, monitor)


def _check_writable(options: Options) -> None:
    journal = days.open_day(options.location)
    if not all(journal.log(0, name).dialect.is_current for name in ("inputs", "outputs")):
        raise InputError(
            f"the journal in {options.location} has the schemas of another version of strikelog: "
            "this one can read and replay it, but not add to it"
        )


def _check_tables(options: Options) -> None:
    from strikelog.live.projecting import check_tables

    check_tables(options.location, options.db)


def _projector(name: str, *on_kafka_too: Task) -> Service:
    task = Task(name, partial(_project, name), _check_tables)
    return Service((task, *on_kafka_too), (task,), ("db",))


def _door(task: Task, *options: str) -> Service:
    task = replace(task, check=partial(doors.check_state, task.name))
    return Service((task,), (task,), (*options, "state"))


_ON_ITS_OWN: Final = {
    "sequencer": Service((Task("sequencer", _sequence, _check_writable),), (), ("units", "clock")),
    "matcher": Service((Task("matcher", _match, _check_writable),)),
    "book": _projector("book"),
    "audit": _projector("audit"),
    # The stream is a task of its own, so that it goes on while the database is down.
    "clearing": _projector("clearing", Task("trades", _stream_trades)),
    "surveillance": _projector("surveillance"),
    "gateway": _door(
        Task("gateway", doors.run_gateway, check_first=doors.check_gateway, needs="sessions"),
        *("sessions", "fix", "comp_id", "tls_cert", "tls_key"),
    ),
    "router": _door(
        Task("router", doors.run_router, check_first=doors.check_router, needs="venues"), "venues"
    ),
}
SERVICES: Final = _ON_ITS_OWN | {
    "all": Service(
        tuple(task for service in _ON_ITS_OWN.values() for task in service.on_kafka),
        (
            Task("exchange", _exchange, _check_writable),
            *(task for service in _ON_ITS_OWN.values() for task in service.on_files),
        ),
        tuple({option for service in _ON_ITS_OWN.values() for option in service.options}),
    )
}
