"""The address of each view, and text that may lead to one."""

from typing import NamedTuple
from urllib.parse import quote, urlencode


class Text(NamedTuple):
    text: str
    href: str | None = None
    style: str = ""


def link(path: str, **parameters: object) -> str:
    given = {name: value for name, value in parameters.items() if value is not None}
    return f"{path}?{urlencode(given, safe=':,', quote_via=quote)}" if given else path


def order(member: str | None, name: str | None, at: str | None = None) -> str | None:
    """`at` picks among the orders that had one id."""
    return link("/order", member=member, id=name, at=at) if member and name else None


def trade(trade_id: object, unit: object) -> str:
    return link("/trade", id=trade_id, unit=unit)


def series(name: str, **place: object) -> str:
    return link("/series", name=name, **place)


def input_(seq: object, unit: object) -> str:
    return link("/input", seq=seq, unit=unit or None)
