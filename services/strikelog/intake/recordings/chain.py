"""Cboe's delayed-quote downloads: title rows, then a call and a put on each row."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Final, NamedTuple

from strikelog.errors import InputError
from strikelog.intake.recordings.cells import dollars, heading
from strikelog.intake.recordings.source import MAX_TITLE_ROWS, Source
from strikelog.matcher.validation import PRICE_LIMIT
from strikelog.values.osi import Contract, parse_symbol
from strikelog.values.prices import CENT
from strikelog.values.spelling import normal_symbol, parse_date
from strikelog_schemas.enums import ClassKind

_DATE: Final = re.compile(
    r"[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4}|[0-9]{1,2}[ -][A-Za-z]{3,9}[ -][0-9]{4}"
    r"|[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{4}"
)
_NUMBER: Final = r"\$?([0-9](?:[0-9.,]*[0-9])?)"
_LAST: Final = re.compile(r"\blast:\s*" + _NUMBER, re.IGNORECASE)
_TICKER: Final = re.compile(r"([\^$_.]?)([A-Z][A-Z0-9.]{0,7}) ?\(")
_NO_PRICE: Final = ("", "-", "--", "n/a", "na", "nan")


class Listing(NamedTuple):
    """One series. A price that the chain does not give is 0."""

    symbol: str
    contract: Contract
    last: int
    bid: int
    ask: int


@dataclass(frozen=True)
class Chain:
    day: date
    underlying: str
    kind: ClassKind
    price: int
    listings: list[Listing]
    notes: list[str]  # what was assumed or left out


def read_chain(path: str | Path, *, day: date | None = None, ticker: str | None = None) -> Chain:
    source = Source(path)
    table = source.table()
    titles, columns = _header(source, table)
    notes: list[str] = []
    left_out: Counter[str] = Counter()
    found: dict[str, Listing] = {}
    for listing in _listings(source, table, columns):
        if found.setdefault(listing.symbol, listing) is not listing:
            left_out["repeated series"] += 1
    if not found:
        raise InputError(f"{source.name}: the chain has no series")
    day = day or _title_date(source, titles)
    if day is None:
        day = date.fromisoformat(min(each.contract.expiration for each in found.values()))
        notes.append("No title row gives the date, so it is the first expiration")
    listings = [each for each in found.values() if each.contract.expiration >= day.isoformat()]
    if not listings:
        raise InputError(f"{source.name}: every series has expired by {day}")
    left_out["expired series"] = len(found) - len(listings)
    price = _title_price(titles)
    if not price:
        price = _implied_price(listings)
        notes.append("No title row gives the underlying's price, so the quotes imply it")
    notes += [f"Left out {cause}: {count:,}" for cause, count in left_out.items() if count]
    underlying = ticker or _underlying(titles, listings)
    return Chain(day, underlying, _kind(titles), price, listings, notes)


def _header(
    source: Source, table: Iterator[tuple[int, list[str]]]
) -> tuple[list[list[str]], list[tuple[int, ...]]]:
    """The title rows, and the symbol, last, bid and ask columns of the calls and of the puts."""
    titles: list[list[str]] = []
    for _, (line, cells) in zip(range(MAX_TITLE_ROWS), table, strict=False):
        # Some tools number a repeated heading: Bid.1.
        names = [heading(cell).rstrip("0123456789") for cell in cells]
        if "calls" not in names or "puts" not in names:
            titles.append(cells)
            continue
        places = [sorted((names.index("calls"), names.index("puts")))]
        for wanted in ("Last Sale", "Bid", "Ask"):
            places.append([at for at, name in enumerate(names) if name == heading(wanted)])
            if len(places[-1]) != 2:
                raise source.error(line, f"expected two {wanted} columns, for calls and for puts")
        first, second = zip(*places, strict=True)
        if max(first) > min(second):
            raise source.error(line, "the calls' and puts' columns are mixed: keep each together")
        return titles, [first, second] if names[first[0]] == "calls" else [second, first]
    raise source.not_a("a Cboe option chain", "a header with Calls, Puts, Last Sale, Bid and Ask")


def _listings(
    source: Source, table: Iterator[tuple[int, list[str]]], columns: list[tuple[int, ...]]
) -> Iterator[Listing]:
    for line, cells in table:
        for places in columns:
            typed = cells[places[0]] if places[0] < len(cells) else None
            if typed is not None and typed.lower() in ("", "calls", "puts"):
                continue
            if typed is None or max(places) >= len(cells):
                raise source.error(line, f"the row is cut short, at {len(cells)} columns")
            symbol = normal_symbol(typed)
            contract = parse_symbol(symbol)
            if contract is None:
                raise source.error(line, f"{typed[:40]!r} is not an OSI option symbol")
            try:
                names = zip(places[1:], ("last sale", "bid", "ask"), strict=True)
                last, bid, ask = (_price(cells[at], name) for at, name in names)
            except ValueError as error:
                raise source.error(line, error) from None
            yield Listing(symbol, contract, last, bid, ask)


def _price(cell: str, what: str) -> int:
    price = 0 if cell.lower() in _NO_PRICE else dollars(cell, what)
    if not 0 <= price < PRICE_LIMIT:
        raise ValueError(f"{what} {cell!r} is out of range")
    return price


def _title_date(source: Source, titles: list[list[str]]) -> date | None:
    """The download's date. A title that someone added stands above it, so the last one counts."""
    for cells in reversed(titles):
        found = _DATE.search(" ".join(cells))
        if found:
            try:
                return parse_date(found[0])
            except ValueError as error:
                raise InputError(f"{source.name}: the title's date: {error}; give --date") from None
    return None


def _title_price(titles: list[list[str]]) -> int:
    for cells in titles:
        found = _LAST.search(" ".join(cells))
        if found is None and len(cells) > 1 and _TICKER.match(cells[0]):
            found = re.fullmatch(_NUMBER, cells[1])
        if found:
            try:
                return _price(found[1], "last")
            except ValueError:
                continue
    return 0


def _implied_price(listings: list[Listing]) -> int:
    """The cheapest call's strike plus premium is the closest bound that a chain gives."""
    bounds = [
        each.contract.strike + each.ask
        for each in listings
        if each.contract.put_call == "C" and each.ask
    ]
    return min(max(CENT, min(bounds, default=listings[0].contract.strike)), PRICE_LIMIT - CENT)


def _underlying(titles: list[list[str]], listings: list[Listing]) -> str:
    for cells in titles:
        if found := _TICKER.match(cells[0]):
            return found[2]
    # An adjusted root adds a digit to its underlying's symbol, and a weekly root a letter.
    roots = {each.contract.root.rstrip("0123456789") or each.contract.root for each in listings}
    return min(roots, key=lambda root: (len(root), root))


def _kind(titles: list[list[str]]) -> ClassKind:
    text = " ".join(cells[0] for cells in titles)
    if re.search(r"\b(ETF|fund)\b", text, re.IGNORECASE):
        return ClassKind.ETF
    if re.search(r"\bindex\b|\^[A-Z]", text, re.IGNORECASE):
        return ClassKind.INDEX
    return ClassKind.EQUITY
