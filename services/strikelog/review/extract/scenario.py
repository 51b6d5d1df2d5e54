"""Writes inputs as a scenario file, with the `=>` lines that they really cause."""

from collections import Counter
from datetime import date
from typing import Final, TextIO

from strikelog.intake.day import start_day
from strikelog.intake.writing import format_event
from strikelog.matcher import Matcher
from strikelog.review.brief import brief, spelled
from strikelog.review.extract.outcome import story_of
from strikelog.review.scenarios import CHECKED
from strikelog_schemas import catalog, inputs
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output, Rejected

_PREFIXES: Final = {
    **dict.fromkeys(("member", "firm", "sponsored"), "FIRM"),
    **dict.fromkeys(("clearing", "cmta"), "CLR"),
    **dict.fromkeys(("id", "new_id"), "ID"),
    "account": "ACCT",
    "customer": "CUST",
    "user": "USER",
    "program": "PROGRAM",
    "memorandum": "NOTE",
}


class _Aliases:
    """One name always gets one alias, since a member's name is also its default firm's."""

    def __init__(self) -> None:
        self._aliases: dict[tuple[bool, str], str] = {}
        self._counts: Counter[str] = Counter()

    def __call__(self, event: Input, field: str, text: str | None) -> str | None:
        prefix = "FIRM" if (event.TYPE, field) == ("member", "id") else _PREFIXES.get(field)
        if prefix is None or not text or event.TYPE == "venue":
            return text
        key = (prefix == "ID", text)
        if key not in self._aliases:
            self._counts[prefix] += 1
            self._aliases[key] = f"{prefix}{self._counts[prefix]}"
        return self._aliases[key]


def _plain(event: Input, aliases: _Aliases | None) -> Input:
    """Without its unit and its client's reference."""
    values = catalog.flatten(event)
    if aliases is not None:
        values = {name: aliases(event, name, value) for name, value in values.items()}
    envelope = {"seq": event.seq, "time": event.time}
    made: Input = catalog.build(catalog.type_of(event), values | envelope)
    return made


def write_scenario(events: list[Input], origin: Output, anonymize: bool, out: TextIO) -> None:
    aliases, matcher = _Aliases() if anonymize else None, Matcher()
    events = [_plain(event, aliases) for event in events]
    caused = [matcher.apply(event) for event in events]
    story = story_of(origin, [e for answers in caused for e in answers])
    own = {id(e) for e in story}
    out.write(f"# The outcome of {spelled(story[0], ('member', 'id')).partition(' ')[2]}\n")
    day = None
    for event, answers in zip(events, caused, strict=True):
        event.seq = 0
        if isinstance(event, inputs.Day) and answers[-1].TYPE != "rejected":
            day = date.fromisoformat(event.date)
            out.write(_day_line(event, day) + "\n")
        else:
            out.write(format_event(event, day=day) + "\n")
        for e in answers:
            checked = e.TYPE in CHECKED and getattr(e, "parent", None) is None
            if checked or (id(e) in own and e.TYPE not in CHECKED and e is not story[0]):
                out.write(f"=> {_expectation(e, day)}\n")


def _expectation(e: Output, day: date | None) -> str:
    if isinstance(e, Rejected):  # the rest of it is as the member wrote it, and may be anything
        return spelled(e, [n for n in ("id", "member", "reason") if getattr(e, n) is not None])
    return brief(e, ["trade_id"] if hasattr(e, "deal") else [], day)


def _day_line(event: inputs.Day, day: date) -> str:
    """With only the settings that differ from those of its named rules."""
    usual = catalog.flatten(start_day(event.time, day, event.rules))
    names = [
        n for n, v in catalog.flatten(event).items() if n in ("date", "rules") or v != usual[n]
    ]
    clock = format_event(inputs.Tick(event.time), day=day).split()[0]
    return f"{clock} {spelled(event, names, day)}"
