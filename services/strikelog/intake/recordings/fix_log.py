"""The messages in a FIX log, each once. Lengths and checksums are not checked: logs get edited."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Final, NamedTuple

from strikelog.fix.wire import Message, TagError
from strikelog.intake.recordings.source import Source

_SEPARATOR: Final = r"\x01|\||\^A|\u2401|<SOH>|\\x01|\\001"
_START: Final = re.compile(
    rf"(?<![0-9])(?:8=FIXT?\.[0-9]\.[0-9]|35=[A-Za-z0-9]{{1,3}}) ?({_SEPARATOR})"
)
_UNREAD: Final = re.compile(r"(?<![0-9])(8=FIXT?\.[0-9]|35=[A-Za-z0-9]{1,3}\W+[0-9]+=)")
_STAMP: Final = re.compile(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})[-T ]([0-9:]{8}(?:\.[0-9]{1,9})?)")


class Entry(NamedTuple):
    line: int
    prefix: str  # what the logger wrote before it
    message: Message

    def time_ns(self) -> int:
        for tag in (52, 60):
            if self.message.get(tag) is not None:
                return self.message.time_ns(tag)
        stamp = _STAMP.search(self.prefix)
        if stamp is None:
            raise TagError(
                52, "it is required, unless there is tag 60 or a time before the message"
            )
        return Message("52={}{}{}-{}\x01".format(*stamp.groups()).encode()).time_ns(52)


def entries(source: Source, left_out: Counter[str]) -> Iterator[Entry]:
    numbered: dict[tuple[str | None, ...], int] = {}
    named: set[tuple[str | None, ...]] = set()
    for number, line in source.lines():
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            found = list(_messages(line))
        except ValueError as error:
            raise source.error(number, error) from None
        if not found:
            left_out["lines with no message"] += 1
        for prefix, m in found:
            if m.type in ("0", "1", "2", "4", "5", "A"):
                left_out["session messages"] += 1
                continue
            name = (m.get(49), m.get(56), m.type, m.get(11) or m.get(117), m.get(17))
            place = (*name, m.get(34))
            # Logs of both ends, once merged, hold each message twice with no flag.
            is_copy = m.get(34) is not None and numbered.get(place) == hash(m.body)
            if is_copy or (m.flag(43) and place in numbered) or (m.flag(97) and name in named):
                left_out["duplicates"] += 1
                continue
            numbered[place] = hash(m.body)
            named.add(name)
            yield Entry(number, prefix, m)


def _messages(line: str) -> Iterator[tuple[str, Message]]:
    at = 0
    while start := _START.search(line, at):
        separator = start[1]
        trailer = re.compile(rf"{re.escape(separator)} ?10=[0-9]*").search(line, start.start())
        text = line[start.start() : trailer.start() if trailer else len(line)]
        fields = [field.strip() for field in text.split(separator) if field.strip()]
        has_length = any(field.startswith("9=") for field in fields[:2])
        if (has_length and not trailer) or any(f.startswith("35=") for f in fields[3:]):
            raise ValueError("a message is cut short: it has no CheckSum (tag 10)")
        body = "".join([f"{field}\x01" for field in fields if not field.startswith(("8=", "9="))])
        message = Message(body.encode())
        if not message.type:
            raise ValueError("a message has no MsgType (tag 35)")
        yield line[at : start.start()], message
        at = trailer.end() if trailer else len(line)
    if _UNREAD.search(line, at):
        raise ValueError("a message's fields are not separated by SOH, | or ^A")
