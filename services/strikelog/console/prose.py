"""Finds the orders, trades, inputs and series that a story's sentences name."""

import re
from ast import literal_eval
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Final

from strikelog.console import links
from strikelog.console.links import Text
from strikelog.review.explain.markets import word
from strikelog.timeline.index import Index
from strikelog_schemas import outputs

# As `word` spells a member's text: quoted if it has a space or a control character.
_QUOTED: Final = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_NUMBERED: Final = (
    r"\b[Tt]rade (?P<trade>[0-9]+)\b|\bseq (?P<seq>[0-9]+)\b"
    r"|(?<![:\w])(?P<series>[A-Z0-9]{1,6}[0-9]{6}[CP][0-9]{8})\b"
)


class Prose:
    def __init__(self, index: Index, unit: int) -> None:
        self._unit = unit
        self._listed = {series for series, _ in index.listed()}
        known = [e for e in index.venue_outputs(unit) if isinstance(e, outputs.MemberUpdated)]
        self._members = {word(e.member): e.member for e in known}
        self._sent = cache(lambda member, name: bool(index.order_mentions(member, name)))
        members = "|".join(map(re.escape, self._members)) or "(?!)"
        self._named = re.compile(
            rf"(?<!\S)(?P<member>{members})'s (?P<id>(?:{_QUOTED})(?=[.,:]?(?!\S))|\S+)|{_NUMBERED}"
        )

    def linked(self, sentence: str, seq: int, at: str) -> list[Text]:
        """The sentence in parts. It tells of that input and that time."""
        parts, done = [], 0
        for found in self._named.finditer(sentence):
            end, href = self._target(found, seq, at)
            if href is not None:
                parts += [Text(sentence[done : found.start()])]
                parts += [Text(sentence[found.start() : end], href)]
                done = end
        return [*parts, Text(sentence[done:])]

    def _target(self, found: re.Match[str], seq: int, at: str) -> tuple[int, str | None]:
        if found["trade"]:
            return found.end(), links.trade(found["trade"], self._unit)
        if found["seq"]:
            return found.end(), links.input_(found["seq"], self._unit)
        if name := found["series"]:
            return found.end(), links.series(name, seq=seq) if name in self._listed else None
        member = self._members[found["member"]]
        for name in _readings(found["id"]):
            if self._sent(member, name):
                return found.start("id") + len(word(name)), links.order(member, name, at)
        return found.end(), None


def _readings(text: str) -> Iterator[str]:
    """A full stop after an id may be the sentence's or its own."""
    if re.fullmatch(_QUOTED, text):
        with suppress(SyntaxError, ValueError):
            if word(name := literal_eval(text)) == text and name.encode():
                yield name
    yield text
    if text[-1] in ".,:":
        yield text[:-1]
