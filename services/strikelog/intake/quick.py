"""The fast path for plain text lines, compiled by mypyc.

Nearly every word of a day's file has been seen before (`side=buy`, `price=1.10`), so each type
remembers what its words mean. Whatever is unusual or wrong is left to the general reader, which
alone words the errors. Both get their values from `fields.read_value`.
"""

from datetime import date
from typing import Any, Final, final

from strikelog.intake.fields import MAX_FIELD, read_value
from strikelog.intake.vocabulary import input_fields
from strikelog.values.spelling import parse_time
from strikelog_schemas import catalog
from strikelog_schemas.inputs import Away, Cancel, Input, Order, Quote, Replace

_MOST_REMEMBERED: Final = 50_000
_MOST_SLOTS: Final = 60  # their bits fit a machine word
_SECOND: Final = 1_000_000_000
_OTHER: Final = 0
_ORDER: Final = 1
_CANCEL: Final = 2
_QUOTE: Final = 3
_REPLACE: Final = 4
_AWAY: Final = 5
# The types that `_construct` makes itself, and the fields that it passes, in its order.
_DIRECT: Final = {
    "order": (_ORDER, "id member series side qty price tif"),
    "cancel": (_CANCEL, "id member qty"),
    "quote": (_QUOTE, "id member series bid bid_qty ask ask_qty"),
    "replace": (_REPLACE, "id member new_id qty price"),
    "away": (_AWAY, "series venue bid bid_qty ask ask_qty"),
}


@final
class _Word:
    """What one NAME=VALUE means."""

    def __init__(self, slot: int, value: object) -> None:
        self.slot = slot
        self.bit = 1 << slot
        self.value = value


@final
class _Plan:
    """One type's fields as numbered slots. A set of slots is a bit mask."""

    def __init__(self, name: str) -> None:
        self.event_type = catalog.event_types("inputs")[name]
        self.fields = input_fields(name)
        self.shape, direct = _DIRECT.get(name, (_OTHER, ""))
        self.names = direct.split()
        self.direct = len(self.names)
        self.beyond_direct = 1 << self.direct
        self.names += [n for n in self.fields if n not in self.names and n != "seq"]
        self.slots = {n: slot for slot, n in enumerate(self.names)}
        plain_id = "id" in self.fields and not self.fields["id"].nullable
        self.id_slot = self.slots["id"] if plain_id else -1
        self.id_bit = 1 << self.id_slot if self.id_slot >= 0 else 0
        self.words: dict[str, _Word] = {}
        self.start: list[Any] = []
        self.values: list[Any] = [None] * len(self.names)
        self.needed = 0
        self.defaulted = 0

    def take_defaults(self, defaults: dict[str, str]) -> None:
        self.start = [self.fields[name].default for name in self.names]
        self.needed = self.defaulted = 0
        for slot, name in enumerate(self.names):
            if self.fields[name].required:
                word = self.meaning(name, defaults[name]) if name in defaults else None
                if word is None:
                    self.needed |= 1 << slot
                else:
                    self.start[slot] = word.value
                    self.defaulted |= word.bit

    def meaning(self, name: str, text: str) -> _Word | None:
        slot = self.slots.get(name, -1)
        # A time depends on the date, and legs are a list that events must not share.
        if slot < 0 or self.fields[name].kind in ("time", "legs"):
            return None
        try:
            return _Word(slot, read_value(self.fields[name], text, None))
        except ValueError:
            return None

    def learn(self, text: str) -> _Word | None:
        name, _, value = text.partition("=")
        word = self.meaning(name, value) if _is_bare(text, len(name) + 1) else None
        if word is not None and name != "new_id":
            if len(self.words) >= _MOST_REMEMBERED:
                self.words.clear()
            self.words[text] = word
        return word

    def read(self, time_ns: int, texts: list[str]) -> Input | None:
        values = self.values
        given = 0
        numbered = False
        for slot in range(self.direct):
            values[slot] = self.start[slot]
        for position in range(2, len(texts)):
            text = texts[position]
            if text.startswith("id="):
                if not self.id_bit or given & self.id_bit or not _is_bare(text, 3):
                    return None
                values[self.id_slot] = text[3:]
                given |= self.id_bit
            elif text.startswith("seq="):
                if numbered or not 4 < len(text) < 20 or _digits_end(text, 4) != len(text):
                    return None
                numbered = True
            else:
                word = self.words.get(text)
                if word is None:
                    word = self.learn(text)
                if word is None or given & word.bit:
                    return None
                values[word.slot] = word.value
                given |= word.bit
        if given & self.needed != self.needed:
            return None
        if self.shape != _OTHER and given < self.beyond_direct:
            return _construct(self.shape, time_ns, values)
        return self.build(time_ns, given)

    def build(self, time_ns: int, given: int) -> Input:
        flat: dict[str, Any] = {"time": time_ns}
        for slot, name in enumerate(self.names):
            if given >> slot & 1:
                flat[name] = self.values[slot]
            elif self.defaulted >> slot & 1:
                flat[name] = self.start[slot]
        event: Input = catalog.build(self.event_type, flat)
        return event


def _construct(shape: int, time_ns: int, v: list[Any]) -> Input:
    if shape == _ORDER:
        return Order(time_ns, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
    if shape == _CANCEL:
        return Cancel(time_ns, v[0], v[1], v[2])
    if shape == _QUOTE:
        return Quote(time_ns, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
    if shape == _REPLACE:
        return Replace(time_ns, v[0], v[1], v[2], v[3], v[4])
    return Away(time_ns, v[0], v[1], v[2], v[3], v[4], v[5])


def _is_bare(text: str, start: int) -> bool:
    """Whether the value at `start` is of a fair length and not in quotation marks."""
    if not start < len(text) <= start + MAX_FIELD:
        return False
    first = ord(text[start])
    return first != 34 and first != 39


def _digits_end(text: str, position: int) -> int:
    while position < len(text) and 48 <= ord(text[position]) <= 57:
        position += 1
    return position


@final
class QuickReader:
    """Reads lines that `decoding` has passed, for as long as they are plain."""

    def __init__(self) -> None:
        self.plans: dict[str, _Plan] = {}
        self.defaults: dict[str, str] = {}
        self.day: date | None = None
        self.latest = 0
        # Times never go back, so only the last whole minute is worth remembering.
        self.before = ""
        self.after = ""
        self.minute_ns = -1
        for name in catalog.event_types("inputs"):
            if name != "day" and len(input_fields(name)) <= _MOST_SLOTS:
                self.plans[name] = _Plan(name)
                self.plans[name].take_defaults({})

    def follow(self, day: date | None, latest: int, defaults: dict[str, str]) -> None:
        """Catches up with the general reader."""
        self.latest = latest
        if day != self.day:
            self.day, self.before = day, ""
        if defaults is not self.defaults:
            self.defaults = defaults
            for plan in self.plans.values():
                plan.take_defaults(defaults)

    def read(self, lines: list[str], start: int, events: list[Input]) -> int:
        """Adds to `events` from `lines[start]` on, and returns the index at which it stopped."""
        for index in range(start, len(lines)):
            texts = lines[index].split()
            plan = self.plans.get(texts[1]) if len(texts) > 1 else None
            if plan is None:
                return index
            time_ns = self.time(texts[0])
            event = plan.read(time_ns, texts) if time_ns >= max(self.latest, 0) else None
            if event is None:
                return index
            self.latest = time_ns
            events.append(event)
        return len(lines)

    def time(self, text: str) -> int:
        """HH:MM:SS or ISO 8601, with up to nine decimals. Negative for anything else."""
        point = 8 if len(text) > 2 and ord(text[2]) == 58 else 19
        if len(text) < point or ord(text[point - 3]) != 58 or ord(text[point - 6]) != 58:
            return -1
        end, nanos = point, 0
        if len(text) > point and ord(text[point]) == 46:
            end = _digits_end(text, point + 1)
            if not point + 1 < end <= point + 10:
                return -1
            for position in range(point + 1, point + 10):
                nanos = nanos * 10 + (ord(text[position]) - 48 if position < end else 0)
        tens, ones = ord(text[point - 2]) - 48, ord(text[point - 1]) - 48
        if not (0 <= tens <= 5 and 0 <= ones <= 9):
            return -1
        same = len(self.before) == point - 2 and len(self.after) == len(text) - end
        if not (same and text.startswith(self.before) and text.endswith(self.after)):
            self.before, self.after = text[: point - 2], text[end:]
            self.minute_ns = self.whole_minute()
        return self.minute_ns + (10 * tens + ones) * _SECOND + nanos if self.minute_ns >= 0 else -1

    def whole_minute(self) -> int:
        if not "0" <= self.before[0] <= "9" or self.after[:1] not in ("", "Z", "+", "-"):
            return -1
        try:
            return parse_time(self.before + "00" + self.after, self.day)
        except ValueError:
            return -1
