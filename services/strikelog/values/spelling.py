"""Reads numbers, dates, times and option symbols as people type them. Nothing passes through float.

Each parser raises ValueError with the cause, and refuses a spelling that has two readings.
"""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Final

from strikelog.values.osi import parse_symbol
from strikelog.values.times import EASTERN, SECOND

LAST_YEAR: Final = 2099  # an OSI symbol has a two-digit year
_END_OF_TIME: Final = int(datetime(LAST_YEAR + 1, 1, 1, tzinfo=EASTERN).timestamp())
_LONGEST: Final = 64
_FLAGS: Final = re.ASCII | re.IGNORECASE

_NUMBER: Final = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?", _FLAGS)
_GROUPED: Final = re.compile(
    r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", _FLAGS
)
_ONE_GROUP: Final = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", _FLAGS)
_TYPOGRAPHY: Final = str.maketrans("\u2212\u00a0\u202f\u2019", "-  '")

_YEAR_FIRST: Final = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)|(\d{4})(\d\d)(\d\d)", _FLAGS)
_YEAR_LAST: Final = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", _FLAGS)
_MIDNIGHT: Final = re.compile(r"[T ]0?0:00(?::00(?:\.0+)?)?$", _FLAGS)
_NAMED_MONTHS: Final = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%d %b %y", "%a %b %d %Y")
_TIME: Final = re.compile(
    r"(?:(.+?)(?:T|,? +))?(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([AP])M)?"
    r" ?(Z|UTC|[+-]\d\d(?::?[0-5]\d)?)?",
    _FLAGS,
)

_ROOT: Final = r"(?:O:|[.-])?(?P<root>[A-Z0-9]{1,6})"
_STRIKE: Final = r"\$?(?P<strike>\d{1,8}(?:\.\d{1,4})?)"
_RIGHT: Final = r"(?P<right>CALL|PUT|C|P)"
_SYMBOLS: Final = [
    re.compile(_ROOT + rest, re.ASCII)
    for rest in (
        rf" *(?P<y>\d\d)(?P<m>\d\d)(?P<d>\d\d) *{_RIGHT} *{_STRIKE}",
        rf"_(?P<m>\d\d)(?P<d>\d\d)(?P<y>\d\d){_RIGHT}{_STRIKE}",
        rf" +(?P<m>\d\d?)/(?P<d>\d\d?)/(?:20)?(?P<y>\d\d) +{_STRIKE} *{_RIGHT}",
        rf" +20(?P<y>\d\d)-(?P<m>\d\d)-(?P<d>\d\d) +{_STRIKE} *{_RIGHT}",
    )
]


def shown(text: str) -> str:
    """A user's text for a message: quoted, short and free of control characters."""
    return repr(text[:40] + "..." if len(text) > 40 else str(text))


def parse_price(text: str) -> int:
    """Decimal dollars, in 1/10,000 dollar."""
    plain = text.strip().replace("$", "", 1) if text.lstrip("+- ")[:1] == "$" else text.strip()
    if _ONE_GROUP.fullmatch(plain):
        if "," in plain:
            raise ValueError(f"{shown(text)} is ambiguous: use a decimal point and no separator")
    else:
        plain = _ungrouped(plain)
    return _scaled(plain, 4, text, "has more than four decimals")


def parse_int(text: str) -> int:
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    plain = text.strip()
    if "." in plain and _ONE_GROUP.fullmatch(plain):
        raise ValueError(f"{shown(text)} is ambiguous: write a whole number with no separator")
    return _scaled(_ungrouped(plain), 0, text, "is not a whole number")


def _ungrouped(text: str) -> str:
    """The number with no thousands separators, and with a point for a decimal comma."""
    text = text.translate(_TYPOGRAPHY)
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".")


def _scaled(plain: str, places: int, text: str, too_fine: str) -> int:
    found = _NUMBER.fullmatch(plain)
    if found is None:
        raise ValueError(f"{shown(text)} is not a number")
    if len(plain) > _LONGEST:
        raise ValueError(f"{shown(text)} has too many digits")
    sign, whole, fraction, exponent = found.groups("")
    shift = places + int(exponent or 0) - len(fraction)
    value, rest = divmod(int(sign + whole + fraction) * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    if rest:
        raise ValueError(f"{shown(text)} {too_fine}")
    if not -(2**63) <= value < 2**63:
        raise ValueError(f"{shown(text)} is too large for 64 bits")
    return int(value)


def parse_date(text: str) -> date:
    parts = _date_parts(_MIDNIGHT.sub("", text.strip())) if len(text) <= _LONGEST else None
    if parts is not None:
        with suppress(ValueError):
            return date(*parts)
    raise ValueError(f"{shown(text)} is not a date: write YYYY-MM-DD")


def _date_parts(text: str) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return int(found[1] or found[5]), int(found[3] or found[6]), int(found[4] or found[7])
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        year = int(found[4]) + (2000 if len(found[4]) == 2 else 0)
        if found[2] == "-" and len(found[4]) == 2:
            raise ValueError(f"{shown(text)} is ambiguous about the year: write YYYY-MM-DD")
        if found[2] == "." or first > 12:
            return year, second, first
        if second > 12 or first == second:
            return year, first, second
        raise ValueError(f"{shown(text)} is ambiguous about month and day: write YYYY-MM-DD")
    for form in _NAMED_MONTHS:
        with suppress(ValueError):
            named = datetime.strptime(re.sub(r"[-,. ]+", " ", text), form)
            return named.year, named.month, named.day
    return None


def parse_time(text: str, day: date | None) -> int:
    """A clock time on `day`, or a date and time. It is Eastern unless it gives an offset."""
    found = _TIME.fullmatch(text.strip()) if len(text) <= _LONGEST else None
    if found is None:
        raise ValueError(f"{shown(text)} is not a time: write HH:MM:SS or ISO 8601")
    dated, hour, minute, second, fraction, half, offset = found.groups("")
    if dated:
        day = parse_date(dated)
    if day is None:
        raise ValueError(f"{shown(text)} has no date: put a `day` line first, or write ISO 8601")
    if fraction[9:].strip("0"):
        raise ValueError(f"{shown(text)} is finer than a nanosecond")
    hours = int(hour)
    if half and hours <= 12:
        hours = hours % 12 + (12 if half in "Pp" else 0)
    try:
        clock = time(hours, int(minute), int(second or 0))
        moment = datetime.combine(day, clock, _zone(offset) if offset else EASTERN)
    except ValueError:
        raise ValueError(f"{shown(text)} is not a time of day") from None
    seconds = int(moment.timestamp())
    if not 0 <= seconds < _END_OF_TIME:
        raise ValueError(f"{shown(text)} on {day} is outside the years 1970 to {LAST_YEAR}")
    other = int(moment.replace(fold=1).timestamp())
    if other != seconds:
        what = "comes twice" if other > seconds else "does not exist"
        raise ValueError(f"{shown(text)} {what} on {day}, when the clocks change: give an offset")
    return seconds * SECOND + int(fraction[:9].ljust(9, "0"))


def _zone(offset: str) -> timezone:
    if offset[0] not in "+-":
        return UTC
    digits = offset[1:].replace(":", "")
    size = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    return timezone(-size if offset[0] == "-" else size)


def normal_symbol(text: str) -> str:
    """The journal's form of an OSI symbol. Other text is left for the matcher to reject."""
    typed = " ".join(text.upper().split()) if len(text) <= _LONGEST else ""
    for form in _SYMBOLS:
        if (found := form.fullmatch(typed)) and (strike := _thousandths(found["strike"])):
            expiration = f"{found['y']}{found['m']:0>2}{found['d']:0>2}"
            symbol = f"{found['root']}{expiration}{found['right'][0]}{strike}"
            if parse_symbol(symbol):
                return symbol
    return text


def _thousandths(strike: str) -> str | None:
    if len(strike) == 8 and strike.isdigit():
        return strike
    dollars, _, fraction = strike.partition(".")
    # 00050 may as well be a full strike that was cut short as fifty dollars.
    if len(dollars) > 5 or (dollars[0] == "0" and len(dollars) > 1) or fraction[3:].strip("0"):
        return None
    return dollars.zfill(5) + fraction[:3].ljust(3, "0")
