"""Reviewing an incident: why it happened, what else could have, and a test of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from strikelog.api.arguments import Files, Location, Time, as_paths, end_text, time_text
from strikelog.errors import InputError
from strikelog.progress import Progress

if TYPE_CHECKING:
    from strikelog.review.comparison import Comparison
    from strikelog.review.explain import Story
    from strikelog.review.queues import QueuedOrder

Texts = str | int | Iterable[str | int]


class Stepped(NamedTuple):
    """An input and the outputs that the matcher gave for it, spelled as in JSON Lines."""

    unit: int
    input: dict[str, Any]
    outputs: list[dict[str, Any]]


def explain(
    journal: Location,
    *,
    member: str | None = None,
    order: str | None = None,
    trade: int | None = None,
    at: Time | None = None,
    unit: int | None = None,
    progress: Progress | None = None,
) -> list[Story]:
    """The life of a member's order or quote, or of a trade. An id used again has several."""
    from strikelog.review.explain import explain_order, explain_trade
    from strikelog.review.selection import moment
    from strikelog.timeline.index import opened

    if (member is None, order is None) != (trade is not None, trade is not None):
        raise InputError("name either a member and its order, or a trade")
    if at is not None and trade is not None:
        raise InputError("a time picks among the uses of an order's id: a trade takes none")
    if unit is not None and trade is None:
        raise InputError("a unit picks among trades of one number: an order takes none")
    with opened(journal, progress) as index:
        if trade is not None:
            return explain_trade(index, trade, unit)
        return explain_order(index, member or "", order or "", moment(index.journal, time_text(at)))


def book_orders(
    journal: Location, series: str, *, at: Time | None = None, progress: Progress | None = None
) -> list[QueuedOrder]:
    """Every live order in priority, hidden size included, and then those that wait off the book."""
    from strikelog.days import NEVER
    from strikelog.review.queues import queue
    from strikelog.review.selection import moment, series_symbol
    from strikelog.timeline.index import opened

    with opened(journal, progress) as index:
        time = moment(index.journal, time_text(at))
        view, _ = index.before(series_symbol(series), time=NEVER if time is None else time + 1)
        return queue(view)


def steps(
    journal: Location,
    *,
    since: Time | int | None = None,
    until: Time | int | None = None,
    unit: int | None = None,
) -> Iterator[Stepped]:
    """Match inputs again one at a time, from the nearest snapshot. A difference is damage."""
    from strikelog.days import open_day
    from strikelog.intake.writing import event_dict
    from strikelog.review.stepping import one_by_one, spans

    opened = open_day(journal)
    wanted = spans(opened, end_text(since), end_text(until), unit)

    return (
        Stepped(each.unit, event_dict(each.inputs[0]), [*map(event_dict, each.outputs)])
        for each in one_by_one(opened, wanted)
    )


def whatif(
    journal: Location,
    *,
    drop: Texts = (),
    change: Texts = (),
    add: Texts = (),
    add_files: Files = (),
    settings: Texts = (),
    rules: str | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Match the day again with edits, in memory. The journal is only read."""
    from strikelog.days import open_day
    from strikelog.review.edits import Editor
    from strikelog.review.whatif import whatif

    opened = open_day(journal)
    editor = Editor(opened)
    drops, changes, lines, values = map(_texts, (drop, change, add, settings))
    files = as_paths(add_files)
    if not (drops or changes or lines or files or values or rules):
        raise InputError("say what is different: inputs dropped, changed or added, or other rules")
    if values or rules:
        editor.set(values, rules)
    for edit, texts in ((editor.drop, drops), (editor.change, changes), (editor.add, lines)):
        for text in texts:
            edit(text)
    for path in files:
        editor.add_file(path)
    return whatif(opened, editor.finish(), progress)


def _texts(given: Texts) -> list[str]:
    return [str(each) for each in ([given] if isinstance(given, str | int) else given)]


def diff(first: Location, second: Location, *, progress: Progress | None = None) -> Comparison:
    """How the second journal's outputs differ from the first's."""
    from strikelog.review.diff import diff

    return diff(first, second, progress)


def extract(
    journal: Location,
    out: TextIO,
    *,
    member: str,
    order: str,
    at: Time | None = None,
    anonymize: bool = False,
    progress: Progress | None = None,
) -> list[str]:
    """Write the few inputs that give an order the same outcome, as a scenario. Returns a report."""
    from strikelog.review.extract import extract
    from strikelog.review.selection import moment
    from strikelog.timeline.index import opened

    with opened(journal, progress) as index:
        return extract(index, member, order, moment(index.journal, time_text(at)), anonymize, out)
