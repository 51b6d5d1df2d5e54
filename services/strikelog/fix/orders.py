"""An order as its member sees it, and the execution report on it."""

from dataclasses import dataclass, field

from strikelog.fix import dialect
from strikelog.fix.wire import Fields, format_time
from strikelog.values.osi import parse_symbol
from strikelog.values.prices import format_price
from strikelog.values.strategies import is_strategy
from strikelog_schemas.enums import Side, Tif
from strikelog_schemas.groups import Handling, Party


def price_text(price: int | None) -> str | None:
    return None if price is None else format_price(price)


def instrument(series: str) -> Fields:
    if is_strategy(series):
        return [(55, series.rpartition(":")[2][:-15] or series), (167, "MLEG")]
    contract = parse_symbol(series)
    if contract is None:
        return [(55, series or "NONE"), (167, "OPT")]
    year, month, day = contract.expiration.split("-")
    named: Fields = [(55, contract.root), (167, "OPT"), (200, year + month), (205, day)]
    return [*named, (201, int(contract.put_call == "C")), (202, format_price(contract.strike))]


def party_fields(party: Party) -> Fields:
    return [
        (1, party.account),
        (47, dialect.code_of(dialect.CAPACITIES, party.capacity)),
        (77, dialect.code_of(dialect.OPEN_CLOSE, party.open_close)),
        (439, party.cmta),
        (dialect.GIVE_UP, party.clearing),
    ]


def instructions(price: int | None, handling: Handling | None) -> Fields:
    """The terms that every report on an order repeats."""
    h = handling or Handling()
    return [
        (40, (1 if price is None else 2) + (0 if h.stop is None else 2)),
        (18, "f" if h.iso else None),
        (99, price_text(h.stop)),
        (110, h.min_qty),
        (111, h.display),
        (126, None if h.expires is None else format_time(h.expires)),
    ]


@dataclass(slots=True)
class Ticket:
    order_id: int | None
    client_id: str
    member: str
    session: str | None  # the one that its reports go to
    series: str
    side: Side
    leaves: int
    price: int | None
    tif: Tif
    party: Party
    reversed: bool = False  # its member wrote the legs the other way round
    handling: Handling | None = None
    legs: Fields = field(default_factory=list)  # a complex order's, as text
    filled: int = 0
    premium: int = 0
    shown_at: tuple[int, int] | None = None  # as last reported

    def as_written(self, price: int | None) -> str | None:
        return price_text(-price if price and self.reversed else price)

    def status(self) -> str:
        return "0" if not self.filled else "1" if self.leaves else "2"

    def report(
        self,
        exec_id: str,
        time_ns: int,
        kind: str,
        more: Fields,
        status: str | None = None,
        cancelled: int = 0,
    ) -> Fields:
        """`more` is added, or takes the place of the same tags."""
        average = (2 * self.premium + self.filled) // (2 * self.filled) if self.filled else 0
        buys = (self.side is Side.BUY) != self.reversed
        fields: Fields = [
            (37, self.order_id or "NONE"),
            (11, self.client_id),
            (17, exec_id),
            (20, 0),
            (150, kind),
            (39, status or self.status()),
            (76, self.member),
            *instrument(self.series),
            *self.legs,
            (54, 1 if buys else 2),
            (38, self.filled + self.leaves + cancelled),
            (44, self.as_written(self.price)),
            *instructions(self.price, self.handling),
            (59, dialect.code_of(dialect.TIFS, self.tif)),
            *party_fields(self.party),
            (32, 0),
            (31, 0),
            (151, self.leaves),
            (14, self.filled),
            (6, self.as_written(average)),
            (60, format_time(time_ns)),
        ]
        return list((dict(fields) | dict(more)).items())
