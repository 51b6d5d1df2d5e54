"""The values that folds put in rows. Drivers bind plain `str` and `int` fastest."""

from enum import StrEnum
from typing import Final

from strikelog.values.osi import parse_symbol
from strikelog.values.times import SECOND, format_time
from strikelog_schemas.groups import Party

Row = tuple[object, ...]
Terms = tuple[str | None, int | None, str | None]  # expiration, strike, put or call
# Whose position it is: carrying clearing member, member, account and series; then the customer and
# capacity, which tell apart those who share the account.
Key = tuple[str, str, str, str, str, str]

_MOST_SYMBOLS: Final = 100_000


def word(symbol: StrEnum | None) -> str | None:
    return None if symbol is None else str(symbol)


def key_of(member: str, party: Party, series: str) -> Key:
    carrying, capacity = party.cmta or party.clearing or "", word(party.capacity) or ""
    return carrying, member, party.account or "", series, party.customer or "", capacity


class Clock:
    """Spells times as `format_time` does, with one time-zone look-up for each second."""

    def __init__(self) -> None:
        self._time_ns = 0
        self._text = format_time(0)
        self._second = 0
        self._before = self._text[:20]
        self._after = self._text[29:]

    def text(self, time_ns: int) -> str:
        if time_ns != self._time_ns:
            self._time_ns = time_ns
            second = time_ns // SECOND
            if second != self._second:
                self._second = second
                whole = format_time(time_ns)
                self._before = whole[:20]
                self._after = whole[29:]
            self._text = f"{self._before}{str(SECOND + time_ns % SECOND)[1:]}{self._after}"
        return self._text


class Contracts:
    """Remembers the terms that symbols spell."""

    def __init__(self) -> None:
        self._known: dict[str, Terms] = {}

    def terms(self, series: str) -> Terms:
        known = self._known.get(series)
        if known is not None:
            return known
        contract = parse_symbol(series)
        if contract is None:
            return None, None, None
        if len(self._known) >= _MOST_SYMBOLS:  # rejected orders can name any number of them
            self._known.clear()
        put_call = "call" if contract.put_call == "C" else "put"
        terms: Terms = (contract.expiration, contract.strike, put_call)
        self._known[series] = terms
        return terms
