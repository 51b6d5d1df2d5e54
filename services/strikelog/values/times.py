"""Times: integer nanoseconds since the Unix epoch, read and shown as Eastern time."""

from datetime import date, datetime, time
from typing import Final
from zoneinfo import ZoneInfo

MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000
MINUTE: Final = 60 * SECOND
EASTERN: Final = ZoneInfo("America/New_York")


def eastern(day: date, hour: int = 0, minute: int = 0, second: int = 0) -> int:
    """That moment on the Eastern clock."""
    return int(datetime.combine(day, time(hour, minute, second), EASTERN).timestamp()) * SECOND


def format_time(time_ns: int) -> str:
    """ISO 8601 with the Eastern offset. Nine decimals, so that a day's times sort as text."""
    seconds, nanos = divmod(time_ns, SECOND)
    text = datetime.fromtimestamp(seconds, EASTERN).isoformat()
    return f"{text[:19]}.{str(SECOND + nanos)[1:]}{text[19:]}"
