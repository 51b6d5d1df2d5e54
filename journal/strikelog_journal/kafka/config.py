"""The user's settings for Kafka's clients, such as TLS and SASL. No error repeats a value."""

import os
import re
from pathlib import Path
from typing import Final

from strikelog_journal.errors import JournalError

CONFIG_VARIABLE: Final = "STRIKELOG_KAFKA_CONFIG"
_MAX_CONFIG_BYTES: Final = 1 << 20
# Exactly-once delivery rests on these, so a config file may not set them.
_OURS: Final = frozenset(
    [
        "acks",
        "request.required.acks",
        "enable.idempotence",
        "transactional.id",
        "isolation.level",
        "group.id",
        "enable.auto.commit",
        "auto.offset.reset",
        "enable.partition.eof",
        "bootstrap.servers",
        "metadata.broker.list",
        "allow.auto.create.topics",
        "delivery.report.only.error",
        "partition.assignment.strategy",
        "group.protocol",
        "default.topic.config",
        "logger",
    ]
)
_NAME: Final = re.compile(r"[a-z0-9.]+(_[a-z]{3,})*(?<!_cb)(?<!on_delivery)(?<!on_commit)")
_UNKNOWN: Final = "librdkafka has no such setting"


class Config:
    """librdkafka's properties, one `name=value` a line, from the file that the variable names."""

    def __init__(self) -> None:
        self._path = os.environ.get(CONFIG_VARIABLE)
        self.settings: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        for number, line in enumerate(_read(self._path).splitlines() if self._path else [], 1):
            name, equals, value = (part.strip() for part in line.partition("="))
            if (name or equals) and not name.startswith(("#", "!")):
                name, place = name.lower(), f"{self._path}, line {number}"
                if not (name and equals):
                    raise JournalError(f"{place}: a setting is written name=value")
                if (bare := name.removeprefix("topic.")) in _OURS:
                    raise JournalError(f"{place}: strikelog sets {bare} itself")
                if name.startswith(("sasl.jaas.", "ssl.truststore.")):
                    raise JournalError(
                        f"{place}: {name} is for Java's client. "
                        "Use sasl.username, sasl.password and ssl.ca.location"
                    )
                if _NAME.fullmatch(name) is None:  # the Python client takes these for functions
                    raise JournalError(f"{place}: {_UNKNOWN}")
                self.settings[name], self._lines[name] = value, number

    def explain(self, complaint: str) -> str:
        """librdkafka quotes a setting that it refuses, and a misplaced secret with it."""
        for name, number in self._lines.items():
            if complaint == f'No such configuration property: "{name}"':
                return f"{self._path}, line {number}: {_UNKNOWN}"
            if f'property "{name}"' in complaint:
                return f"{self._path}, line {number}: librdkafka refuses the value of {name}"
        return re.sub(r'(?s)^Invalid value ".*" for', "Invalid value for", complaint)


def _read(path: str) -> str:
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MAX_CONFIG_BYTES + 1)
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise JournalError(f"cannot read {path}, which {CONFIG_VARIABLE} names: {cause}") from None
    if len(data) > _MAX_CONFIG_BYTES:
        raise JournalError(f"{path} is larger than {_MAX_CONFIG_BYTES:,} bytes")
    return text
