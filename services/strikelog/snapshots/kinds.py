"""Everything that a matcher's state is made of. A snapshot can hold nothing else."""

from collections import OrderedDict, deque
from collections.abc import Callable
from enum import Enum
from functools import cache
from hashlib import sha256
from typing import Any, Final

from sortedcontainers import SortedDict

from strikelog.matcher import VERSION, Matcher
from strikelog.matcher.away import AwayQuote, Journey, Route, Venue
from strikelog.matcher.book import NO_HANDLING, Ladder, Level, Member, Order, Place
from strikelog.matcher.complex.strategy import Auction, Part, Strategy
from strikelog.matcher.counters import Program, Scope
from strikelog.matcher.departures import Departures
from strikelog.matcher.directory import Directory
from strikelog.matcher.ledger import Case, Ledger
from strikelog.matcher.series import Halt, OptionClass, Series, Underlying
from strikelog.matcher.session import Session
from strikelog.matcher.terms import Terms
from strikelog.matcher.timers import Alarm, Timer, Timers
from strikelog.values.osi import Contract
from strikelog_journal.dialect import current_schema
from strikelog_schemas import enums, groups, outputs
from strikelog_schemas.enums import Side, Tif, TradeKind
from strikelog_schemas.records import Record
from strikelog_schemas.wire import Reader

_MEMBER: Final = Member("")
_CLASS: Final = OptionClass("", Underlying(""))
_CONTRACT: Final = Contract("", "", "C", 0)
_SERIES: Final = Series("", _CONTRACT, _CLASS)
_FILL: Final = groups.Fill(0, 0, 0, 0, groups.Party())
_TRADE: Final = outputs.Trade(
    0, 0, 0, "", 0, 0, "", "", "", "", _FILL, _FILL, "", 0, TradeKind.REGULAR,
    None, None, None, None, None,
)  # fmt: skip


def _order() -> Order:
    return Order(0, "", _MEMBER, _SERIES, Side.BUY, 0, 0, Tif.DAY, _MEMBER.party, NO_HANDLING)


SEQUENCES: Final[list[Any]] = [list, deque]
MAPPINGS: Final[list[Any]] = [dict, OrderedDict, SortedDict]
# A compiled class cannot be made without its constructor, so each is made blank and then filled.
BLANKS: Final[list[Callable[[], Any]]] = [
    *SEQUENCES,
    *MAPPINGS,
    _order,
    lambda: Level(0),
    lambda: Ladder(1),
    Departures,
    lambda: Series("", _CONTRACT, _CLASS),
    lambda: AwayQuote(Venue("")),
    lambda: Timer(0, 0, Alarm.OPEN, None),
    lambda: Terms(1, False, False, None),
    lambda: Strategy("", [], [Part(_SERIES, 1), Part(_SERIES, 1)]),
    lambda: Part(_SERIES, 1),
    lambda: Auction(0, _order(), None),
    Journey,
    lambda: Route("", 0, 0),
    lambda: Member(""),
    Program,
    lambda: Scope(""),
    lambda: OptionClass("", _CLASS.underlying),
    lambda: Underlying(""),
    lambda: Halt(0, False),
    lambda: Venue(""),
    lambda: Case(_TRADE),
    Ledger,
    Timers,
    Directory,
    lambda: Session(0),
    Matcher,
]
RECORDS: Final[dict[type, Callable[[Reader], Record]]] = {
    groups.Party: groups.read_party,
    groups.Handling: groups.read_handling,
    groups.Leg: groups.read_leg,
    groups.Rulebook: groups.read_rulebook,
    outputs.Trade: lambda r: outputs.decode(r.data)[0],
    outputs.ExerciseRecorded: lambda r: outputs.decode(r.data)[0],
}
_ENUMS: Final = [e for e in vars(enums).values() if isinstance(e, type) and issubclass(e, Enum)]
# Values that the matcher tells apart by identity.
SINGLETONS: Final[list[object]] = [NO_HANDLING, *Place, *Alarm, *(s for e in _ENUMS for s in e)]


@cache
def attributes() -> list[list[str]]:
    """Each kind's attributes by name: none for a container."""
    names = []
    for blank in [make() for make in BLANKS]:
        own = [] if type(blank) in SEQUENCES + MAPPINGS else dir(blank)
        names.append([n for n in own if not n.startswith("__") and not callable(getattr(blank, n))])
    return names


@cache
def layout() -> str:
    """Changes whenever a snapshot would mean something else."""
    symbols = [repr(value) for value in SINGLETONS]
    return sha256(
        repr([VERSION, attributes(), symbols, current_schema("outputs")]).encode()
    ).hexdigest()
