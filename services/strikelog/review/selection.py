"""Picking events out of a journal by time, sequence number, type, series, member and order."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from strikelog.days import day_of, merged, open_day
from strikelog.errors import InputError
from strikelog.values.osi import parse_symbol
from strikelog.values.spelling import parse_time
from strikelog.values.strategies import format_legs, is_strategy
from strikelog.values.symbols import in_one_form, listed_name, names, typed_legs
from strikelog_journal import Journal
from strikelog_schemas import inputs, outputs
from strikelog_schemas.catalog import EventType, Log, event_types
from strikelog_schemas.records import Event

Test = Callable[[Event], bool]
OrderKey = tuple[str, str]  # member and id

_RANGE = re.compile(r"\s*([0-9]{1,18})?\s*(-|\.\.|:)?\s*([0-9]{1,18})?\s*")
# The fields that name an order, each after the field that names its member.
_ORDER_FIELDS = (
    ("member", "id"),
    ("member", "new_id"),
    ("member", "old_id"),
    ("buy_member", "buy"),
    ("sell_member", "sell"),
)


class Filters(NamedTuple):
    """What the user asked for, as typed. Both ends of a range are included."""

    since: str | None = None
    until: str | None = None
    seq: str | None = None
    types: Sequence[str] = ()
    series: str | None = None
    member: str | None = None
    order: str | None = None


def select(location: str | Path, log: Log, filters: Filters) -> Iterator[tuple[int | None, Event]]:
    """The events that pass, in time order. Outputs come with their unit if there are several."""
    journal = open_day(location)
    since, until = moment(journal, filters.since), moment(journal, filters.until)
    if since is not None and until is not None and since > until:
        raise InputError(f"the start, {filters.since}, is after the end, {filters.until}")
    first, last = _seq_range(filters.seq)
    types = _type_names(filters.types, log)
    tests = _tests(journal, filters, log)
    several = journal.units > 1
    # Following an order needs the events before the range too.
    if filters.order is not None or (filters.series is not None and log == "inputs"):
        events = merged(journal, log)
    else:
        events = merged(journal, log, first_seq=first, since=since)

    def passing() -> Iterator[tuple[int | None, Event]]:
        for unit, event in events:
            past_last = last is not None and event.seq > last
            if (until is not None and event.time > until) or (past_last and not several):
                return
            # A list, not a generator: the tests that follow orders must see every event.
            passed = [test(event) for test in tests]
            early = (since is not None and event.time < since) or event.seq < (first or 0)
            if all(passed) and not (early or past_last) and event.TYPE in types:
                yield (unit if several and log == "outputs" else None), event

    return passing()


def moment(journal: Journal, text: str | None) -> int | None:
    """A typed time, with a clock time taken on the journal's day."""
    if text is None:
        return None
    try:
        return parse_time(text, date.fromisoformat(day_of(journal).date))
    except ValueError as error:
        raise InputError(f"bad time: {error}") from error


def series_symbol(text: str) -> str:
    """A typed series or strategy in the journal's form."""
    symbol = listed_name(text)
    for each in [leg.series for leg in typed_legs(text)] if is_strategy(text) else [symbol]:
        if parse_symbol(each) is None:
            raise InputError(f"{each!r} is not an OSI option symbol, such as XYZ270319C00050000")
    return symbol


def _seq_range(text: str | None) -> tuple[int | None, int | None]:
    if text is None:
        return None, None
    found = _RANGE.fullmatch(text)
    low, dash, high = found.groups() if found else (None, None, None)
    if not (low or high) or (high and not dash):
        raise InputError(f"{text!r} is not a sequence number or a range: 120, 120-150 or 120-")
    first = int(low) if low else None
    last = int(high) if high else None if dash else first
    if first is not None and last is not None and first > last:
        raise InputError(f"the range {text} runs backwards")
    return first, last


def _type_names(typed: Sequence[str], log: Log) -> set[str]:
    known = event_types(log)
    names = [name.strip().lower() for text in typed for name in text.split(",")]
    for name in names:
        if name not in known:
            other = "outputs" if log == "inputs" else "inputs"
            hint = f" (it is among the {other})" if name in event_types(other) else ""
            raise InputError(
                f"the {log} have no type {name!r}{hint}. Their types: {', '.join(sorted(known))}"
            )
    return set(names or known)


def _tests(journal: Journal, filters: Filters, log: Log) -> list[Test]:
    tests = []
    if filters.series is not None:
        tests.append(_in_series(journal, filters.series, log))
    if filters.order is not None:
        tests.append(_about_order(filters.order, filters.member, log))
    elif filters.member is not None:
        tests.append(_has_value(filters.member, log, _member_fields))
    return tests


def _member_fields(kind: EventType) -> list[str]:
    names = ("id",) if kind.name == "member" else ("member", "buy_member", "sell_member")
    return [name for name in names if name in kind.fields]


def _series_fields(kind: EventType) -> list[str]:
    return [f.path[0] for f in kind.fields.values() if f.kind == "series" and len(f.path) == 1]


def _has_value(value: str, log: Log, fields_of: Callable[[EventType], list[str]]) -> Test:
    fields = {name: fields_of(kind) for name, kind in event_types(log).items()}
    return lambda event: any(getattr(event, field) == value for field in fields[event.TYPE])


def _order_keys(log: Log) -> Callable[[Event], list[OrderKey]]:
    """Finds the orders that an event names."""
    fields = {
        name: [pair for pair in _ORDER_FIELDS if set(pair) <= kind.fields.keys()]
        for name, kind in event_types(log).items()
    }
    return lambda event: [
        (getattr(event, member), getattr(event, order))
        for member, order in fields[event.TYPE]
        if getattr(event, order) is not None
    ]


def _names_series(typed: str, log: Log) -> Test:
    """Whether an event names it: itself, as a strategy in any spelling, or as a strategy's leg."""
    wanted = set(names(typed))
    fields = {name: _series_fields(kind) for name, kind in event_types(log).items()}

    @lru_cache(maxsize=4096)
    def fits(series: str | None) -> bool:
        if series in wanted or series is None or not is_strategy(series):
            return series in wanted
        try:
            legs = typed_legs(series)
        except InputError:  # a rejected order's symbol can be any text
            return False
        return in_one_form(legs) in wanted or any(leg.series in wanted for leg in legs)

    def test(event: Event) -> bool:
        if isinstance(event, (inputs.Complex, inputs.Strategy)):
            return fits(format_legs(event.legs))
        return any(fits(getattr(event, field)) for field in fields[event.TYPE])

    return test


def _in_series(journal: Journal, typed: str, log: Log) -> Test:
    names_series = _names_series(typed, log)
    if log == "outputs":
        return names_series
    keys_of = _order_keys(log)
    orders: set[OrderKey] = set()

    # A response names only its auction, so its answer tells which strategy it is in.
    @cache
    def responses() -> set[tuple[int, str | None, str | None]]:
        answers = _names_series(typed, "outputs")
        return {
            (e.seq, e.member, e.id)
            for _, e in merged(journal, "outputs")
            if isinstance(e, (outputs.ComplexAccepted, outputs.Rejected)) and answers(e)
        }

    # A cancel or a replace names only its order.
    def test(event: Event) -> bool:
        keys = keys_of(event)
        if isinstance(event, inputs.Response):
            found = (event.seq, event.member, event.id) in responses()
        elif hasattr(event, "series") or hasattr(event, "legs"):
            found = names_series(event)
        else:
            found = names_series(event) or not orders.isdisjoint(keys)
        if found:
            orders.update(keys)
        return found

    return test


def _about_order(order: str, member: str | None, log: Log) -> Test:
    keys_of = _order_keys(log)
    renamed: set[OrderKey] = set()

    def test(event: Event) -> bool:
        keys = keys_of(event)
        if not any(
            key in renamed or (key[1] == order and member in (None, key[0])) for key in keys
        ):
            return False
        # A replace gives the order a new id. A trade's other key is the other side.
        if event.TYPE in ("replace", "replaced"):
            renamed.update(keys)
        return True

    return test
