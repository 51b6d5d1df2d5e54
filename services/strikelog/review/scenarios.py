"""Scenarios: event files whose `=>` lines say what each input must cause.

The lines under an input list every output of the CHECKED types that it causes, except the legs of
a complex trade. Only the fields given are compared. Trades in one series, and complex trades, must
come in the order given, and the rest in any order. A line of any other output type must match some
output of that input, and `top` gives the best displayed bid and offer after it. A strategy
may be named in any spelling, but its sides, sizes and prices are those of its one form.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.intake.fields import plain_name, read_value, suggestion
from strikelog.intake.files import numbered_lines
from strikelog.intake.lines import split_line
from strikelog.intake.vocabulary import Vocabulary
from strikelog.intake.writing import format_event, spell_value
from strikelog.matcher import Matcher
from strikelog.values.spelling import shown
from strikelog.values.symbols import listed_name
from strikelog_schemas import catalog
from strikelog_schemas.catalog import Field
from strikelog_schemas.inputs import Day, Input
from strikelog_schemas.outputs import Output

CHECKED: Final = frozenset(
    {"trade", "complex_trade", "cancelled", "rejected", "routed", "busted", "adjusted"}
)
VENUE: Final = "venue.scenario"
_TOP: Final = ("series", "bid", "bid_qty", "ask", "ask_qty")
_NAMING: Final = {"trade_id", "id", "member", "buy", "sell", "series", "qty", "price", "reason"}


@dataclass(frozen=True)
class Expectation:
    """A `=>` line, or an output in the same shape. Fields have flat names and wire units."""

    type: str
    fields: dict[str, Any]

    def fits(self, got: "Expectation") -> bool:
        same = all(got.fields.get(name) == value for name, value in self.fields.items())
        return same and self.type == got.type


@dataclass(frozen=True)
class Step:
    where: str  # file:line
    input: Input
    expected: list[Expectation] = field(default_factory=list)


def check_scenario(path: str | Path, *, prelude: Sequence[Path] = ()) -> list[str]:
    """Runs a scenario in memory, and returns a message for each input that went another way."""
    steps = read_scenario(path, prelude=prelude)
    if not steps:
        raise InputError(f"{path}: it holds no inputs")
    return check_steps(steps)


def read_scenario(path: str | Path, *, prelude: Sequence[Path] = ()) -> list[Step]:
    """The prelude's steps, then the file's.

    With no prelude, a file that has no `day` runs after the nearest venue.scenario.
    """
    vocabulary = Vocabulary()
    steps: list[Step] = []
    for source in (*(prelude or _venue(Path(path))), path):
        for number, item in numbered_lines(source, vocabulary):
            if not isinstance(item, str):
                steps.append(Step(f"{source}:{number}", item))
                continue
            try:
                if not steps:
                    raise ValueError("a `=>` line must follow an input")
                steps[-1].expected.append(_expectation(item, vocabulary))
            except ValueError as error:
                raise InputError(f"{source}:{number}: {error}") from None
    return steps


def _venue(path: Path) -> list[Path]:
    # A pipe can be read only once.
    if not path.is_file() or _has_day(path):
        return []
    venues = (folder / VENUE for folder in path.resolve().parents)
    return [venue for venue in venues if venue.is_file() and venue != path.resolve()][:1]


def _has_day(path: Path) -> bool:
    """Whether it starts its own day. A line that leans on a prelude cannot be read alone."""
    try:
        return any(isinstance(item, Day) for _, item in numbered_lines(path, Vocabulary()))
    except InputError:
        return False


@cache
def _expectable() -> dict[str, dict[str, Field]]:
    """The fields that a `=>` line of each type may give."""
    types = {
        name: {f.name: f for f in event_type.envelope} | event_type.fields
        for name, event_type in catalog.event_types("outputs").items()
    }
    top = {name: replace(types["away_quoted"][name], nullable=name != "series") for name in _TOP}
    return types | {"top": top}


def _expectation(line: str, vocabulary: Vocabulary) -> Expectation:
    texts = split_line(line.removeprefix("=>"))
    name = plain_name(texts.pop("type", None) or "")
    fields = _expectable().get(name)
    if fields is None:
        raise ValueError(f"unknown output type {shown(name)}{suggestion(name, _expectable())}")
    if name == "top" and "legs" in texts:
        texts["series"] = texts.pop("legs")
    if name in ("trade", "top") and "series" in vocabulary.defaults:
        texts.setdefault("series", vocabulary.defaults["series"])
    if name == "top" and not texts.get("series"):
        raise ValueError("`top` needs a series, its own or a default")
    values = {}
    for key, text in texts.items():
        if key not in fields:
            raise ValueError(f"unknown field {shown(key)} in {name}{suggestion(key, fields)}")
        values[key] = None if text is None else read_value(fields[key], text, vocabulary.day)
    # A rejection names its legs as they were written, and all else in their one form.
    if name != "rejected" and (typed := values.get("series")):
        try:
            values["series"] = listed_name(typed)
        except InputError as error:
            raise ValueError(f"series: {error}") from None
    return Expectation(name, values)


def check_steps(steps: Sequence[Step]) -> list[str]:
    """Numbers the inputs, runs them through a new matcher and returns the failures."""
    matcher, book = Matcher(), _DisplayedBook()
    failures = []
    day = None
    for seq, step in enumerate(steps, 1):
        if isinstance(step.input, Day):
            day = date.fromisoformat(step.input.date)
        step.input.seq = seq
        got = [_observed(output) for output in matcher.apply(step.input)]
        for output in got:
            book.fold(output)
        series = dict.fromkeys(e.fields["series"] for e in step.expected if e.type == "top")
        got += [book.top(symbol) for symbol in series]
        if not _met(step.expected, got):
            failures.append(_failure(step, got, day))
    return failures


def _observed(output: Output) -> Expectation:
    envelope = {"seq": output.seq, "time": output.time}
    return Expectation(output.TYPE, envelope | catalog.flatten(output))


def _is_checked(output: Expectation) -> bool:
    return output.type in CHECKED and output.fields.get("parent") is None


def _met(expected: list[Expectation], got: list[Expectation]) -> bool:
    if not all(any(map(want.fits, got)) for want in expected if not _is_checked(want)):
        return False
    wanted = [want for want in expected if _is_checked(want)]
    checked = [output for output in got if _is_checked(output)]
    if len(wanted) != len(checked):
        return False
    loose_wanted, loose = [], [o for o in checked if o.type not in ("trade", "complex_trade")]
    trades = [output for output in checked if output.type in ("trade", "complex_trade")]
    for want in wanted:
        if want.type not in ("trade", "complex_trade"):
            loose_wanted.append(want)
            continue
        line_up = Expectation(want.type, {k: v for k, v in want.fields.items() if k == "series"})
        index = next((i for i, trade in enumerate(trades) if line_up.fits(trade)), None)
        if index is None or not want.fits(trades.pop(index)):
            return False
    return _pair_off(loose_wanted, loose)


def _pair_off(wanted: list[Expectation], got: list[Expectation]) -> bool:
    """Whether each can have an output of its own, even where a vague one fits several."""
    owner: dict[int, Expectation] = {}

    def place(want: Expectation, tried: set[int]) -> bool:
        fitting = [i for i, output in enumerate(got) if i not in tried and want.fits(output)]
        tried.update(fitting)
        for index in sorted(fitting, key=owner.__contains__):
            if index not in owner or place(owner[index], tried):
                owner[index] = want
                return True
        return False

    return all(place(want, set()) for want in wanted)


def _failure(step: Step, got: list[Expectation], day: date | None) -> str:
    named = {want.type for want in step.expected}
    asked = _NAMING.union(*(want.fields for want in step.expected))
    wanted = [_spelled(want, day) for want in step.expected]
    seen = [
        _spelled(Expectation(o.type, {k: v for k, v in o.fields.items() if k in asked}), day)
        for o in got
        if _is_checked(o) or o.type in named
    ]
    lines = [f"{step.where}: {format_event(step.input, day=day)}"]
    lines += [f"  expected {text}" for text in wanted or ["nothing"]]
    lines += [f"  got      {text}" for text in seen or ["nothing"]]
    return "\n".join(lines)


def _spelled(output: Expectation, day: date | None) -> str:
    fields = _expectable()[output.type]
    words = [f"{k}={spell_value(fields[k], value, day)}" for k, value in output.fields.items()]
    return " ".join([output.type, *words])


class _DisplayedBook:
    """The sum of the outputs' `display_qty` at each price."""

    def __init__(self) -> None:
        self.sides: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)

    def fold(self, output: Expectation) -> None:
        fields = output.fields
        for side, prefix in _displaying(output):
            if qty := fields.get(prefix + "display_qty"):
                levels = self.sides[fields["series"], side]
                levels[fields[prefix + "display_price"]] += qty if output.type == "booked" else -qty

    def top(self, series: str) -> Expectation:
        best: dict[str, Any] = {"series": series}
        for name, side, choose in (("bid", "buy", max), ("ask", "sell", min)):
            levels = self.sides[series, side]
            price = choose((price for price, qty in levels.items() if qty), default=None)
            best |= {name: price, f"{name}_qty": None if price is None else levels[price]}
        return Expectation("top", best)


def _displaying(output: Expectation) -> Iterator[tuple[str, str]]:
    """Each side that an output may change, with the prefix of its fields."""
    if "side" in output.fields:
        yield output.fields["side"], ""
    else:
        yield from (("buy", "buy_"), ("sell", "sell_"))
