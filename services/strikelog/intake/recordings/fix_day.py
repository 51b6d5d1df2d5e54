"""A FIX log as a trading day, and how far the matcher's fills agree with its execution reports."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from typing import Final

from strikelog.errors import InputError
from strikelog.fix import requests
from strikelog.fix.wire import Message, TagError
from strikelog.intake.fields import MAX_FIELD
from strikelog.intake.recordings.fix_log import Entry, entries
from strikelog.intake.recordings.hours import day_around
from strikelog.intake.recordings.source import Source
from strikelog.values.osi import Contract, parse_symbol
from strikelog.values.times import EASTERN, MINUTE, SECOND, eastern
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Capacity, OpenClose, Ticks
from strikelog_schemas.groups import Party
from strikelog_schemas.inputs import Input
from strikelog_schemas.records import encode

_BATCH: Final = 2_000
_LONGEST: Final = 25 * 60 * MINUTE
_YEARS: Final = range(2000, 2100)  # those of an OSI symbol
# Other tags may repeat, in groups that another venue's dialect has.
_TERMS: Final = frozenset([11, 38, 40, 41, 44, 54, 55, 59, 99, 117, 132, 133, 134, 135, 201, 202])
_Fill = tuple[str, str, int, int]  # member, id, size and price
_Name = tuple[str | None, str | None]  # a member's comp id, and its id or number for a request


class FixDay:
    def __init__(self, source: Source, day: date | None, ticker: str | None) -> None:
        self._ticker = ticker
        self._left_out: Counter[str] = Counter()
        self._requests: list[Input] = []
        self._series: dict[str, Contract] = {}
        self._owners: dict[_Name, str] = {}
        self._makers: set[str] = set()
        self._fills: dict[tuple[_Name, str], tuple[int, int, int]] = {}  # line, size and price
        self._refused: set[_Name] = set()
        self._signs: dict[tuple[int, int], int] = {}  # -1 if a complex order's legs were reversed
        self._observed: dict[tuple[int, int, int, int], _Fill] | None = None
        self._early = 0
        self._read(source)
        if not self._series:
            wanted = f" for {ticker}" if ticker else ""
            raise InputError(f"{source.name}: holds no FIX order or quote{wanted}")
        logged = datetime.fromtimestamp(self._requests[0].time // SECOND, EASTERN).date()
        self._day = day or logged
        if self._day.year not in _YEARS:
            raise InputError(f"{self._day} is not in the years 2000 to 2099")
        shift = eastern(self._day, 12) - eastern(logged, 12)
        for event in self._requests:
            event.time += shift
            if (handling := getattr(event, "handling", None)) and handling.expires is not None:
                handling.expires += shift
        self._recorded = [
            (line, (self._owners[name], name[1] or "", qty, price))
            for (name, _), (line, qty, price) in self._fills.items()
            if name in self._owners
        ]
        self._left_out["fills of other orders"] = len(self._fills) - len(self._recorded)

    def _read(self, source: Source) -> None:
        faults = []
        for entry in entries(source, self._left_out):
            try:
                if entry.message.type in requests.TYPES:
                    self._request(entry)
                else:
                    self._answer(entry)
            except ValueError as error:
                faults.append((entry, str(error)))
        for (line, _, m), cause in faults:  # a real log has bad requests, and their refusals
            names = {(m.get(49), m.get(11) or m.get(117)), (m.get(49), f"34={m.get(34)}")}
            if m.type not in requests.TYPES or not names & self._refused:
                raise source.error(line, cause)
            self._left_out["malformed requests that the log shows refused"] += 1

    def _request(self, entry: Entry) -> None:
        m = entry.message
        if m.fault is not None:
            raise m.fault
        for tag, value in m.fields:
            if tag in _TERMS and value != m.get(tag):
                raise TagError(tag, "it appears more than once")
            if len(value) > MAX_FIELD:
                raise TagError(tag, f"it is longer than {MAX_FIELD:,} characters")
        member, time = m.get(115) or m.text(49), self._time(entry)
        events = requests.to_inputs(m, member, {})
        series = _series_of(events[-1])
        if self._ticker and not self._is_wanted(m, events[-1], series):
            self._left_out["requests for other tickers"] += 1
            return
        self._series |= series
        self._owners[m.get(49), m.get(11) or m.get(117)] = member
        if m.type == "S" or m.get(47) == "M":
            self._makers.add(member)
        if self._requests and time < self._requests[-1].time:
            time, self._early = self._requests[-1].time, self._early + 1
        for event in events:
            event.time, event.unit = time, None
        self._requests += events

    def _time(self, entry: Entry) -> int:
        time = entry.time_ns()
        if not eastern(date(_YEARS.start, 1, 1)) <= time < eastern(date(_YEARS.stop, 1, 1)):
            raise ValueError("its time is not in the years 2000 to 2099")
        if self._requests and abs(time - self._requests[0].time) > _LONGEST:
            raise ValueError("it is over 25 hours from the first request: split the log by day")
        return time

    def _is_wanted(self, m: Message, event: Input, series: dict[str, Contract]) -> bool:
        if isinstance(event, inputs.Cancel | inputs.Replace):
            return (m.get(49), event.id) in self._owners
        roots = [contract.root for contract in series.values()]
        return all(
            root in (None, self._ticker) for root in [*roots, getattr(event, "class_", None)]
        )

    def _answer(self, entry: Entry) -> None:
        m = entry.message
        name = (m.get(56), m.get(11) or m.get(117))
        if m.type in ("3", "j"):
            self._refused.add((m.get(56), f"34={m.get(45)}"))
        elif m.type == "9" or m.get(150) == "8" or m.get(39) == "8" or m.get(297) == "5":
            self._refused.add(name)
        elif m.type == "8":
            # A leg's report repeats the fill of its complex order.
            if m.get(150) in ("1", "2", "F") and m.get(20) in (None, "0") and m.get(442) != "2":
                fill = entry.line, requests.qty_in(m, 32), requests.price_in(m, 31)
                self._fills.setdefault((name, f"{m.get(17) or entry.line} {m.get(54)}"), fill)
        elif m.type not in ("b", "d"):
            self._left_out["messages of other types"] += 1

    def batches(self) -> Iterator[list[Input]]:
        yield self._opening()
        for at in range(0, len(self._requests), _BATCH):
            yield inputs.decode(encode(self._requests[at : at + _BATCH]))  # copies, to be numbered

    def _opening(self) -> list[Input]:
        day = day_around(self._day, self._requests[0].time, self._requests[-1].time)
        entry, opens = day.settings.entry_time, day.settings.open_time
        made: list[Input] = [day]
        members = dict.fromkeys(getattr(event, "member", "") for event in self._requests)
        for number, member in enumerate(members, 101):
            capacity = Capacity.MARKET_MAKER if member in self._makers else Capacity.FIRM
            party = Party(f"{number:04}", capacity, f"{member}-1", member, "import", OpenClose.OPEN)
            made.append(inputs.Member(entry, member, party))
        strikes = {contract.root: contract.strike for contract in reversed(self._series.values())}
        made += [inputs.Class(entry, root, ticks=Ticks.ALL_PENNY) for root in sorted(strikes)]
        made += [inputs.Series(entry, symbol) for symbol in self._series]
        made += [inputs.Register(entry, member) for member in sorted(self._makers)]
        return made + [inputs.Underlying(opens, root, strikes[root]) for root in sorted(strikes)]

    def observe(self, unit: int, events: list[outputs.Output]) -> None:
        seen = self._observed = self._observed or {}
        for e in events:
            if isinstance(e, outputs.ComplexAccepted):
                self._signs[unit, e.order_id] = -1 if e.scale < 0 else 1
            elif isinstance(e, outputs.Legged):
                price = e.price * self._signs.get((unit, e.order_id), 1)
                seen[unit, 1, e.package, e.order_id] = e.member, e.id, e.qty, price
            elif isinstance(e, outputs.Trade | outputs.ComplexTrade):
                sides = (e.buy_member, e.buy, e.buy_fill), (e.sell_member, e.sell, e.sell_fill)
                for member, name, fill in sides:
                    sign = self._signs.get((unit, fill.order_id))
                    if isinstance(e, outputs.ComplexTrade) or sign is None:
                        price = e.price * (sign or 1)
                        seen[unit, 0, e.trade_id, fill.order_id] = member, name, e.qty, price

    @property
    def executions(self) -> int:
        return len(self._recorded)

    @property
    def agreed(self) -> int:
        return self.executions - len(self._disagreeing())

    def _disagreeing(self) -> list[int]:
        """The lines of the fills that the matcher did not make."""
        made, lines = Counter((self._observed or {}).values()), []
        for line, fill in self._recorded:
            made[fill] -= 1
            if made[fill] < 0:
                lines.append(line)
        return lines

    def report(self) -> list[str]:
        lines = [
            f"Read {len(self._requests):,} requests and {self.executions:,} executions "
            f"in {len(self._series):,} series for {self._day}",
            *(f"Left out {cause}: {count:,}" for cause, count in self._left_out.items() if count),
        ]
        if self._early:
            lines.append(f"Timed before the request above, so given its time: {self._early:,}")
        if self._observed is not None and self.executions:
            agreed = self.agreed
            tenths = agreed * 1000 // self.executions
            lines.append(
                f"{agreed:,} of {self.executions:,} executions agree with the recording "
                f"({tenths // 10}.{tenths % 10}%)"
            )
            if agreed < self.executions:
                lines.append(f"The first that does not is on line {self._disagreeing()[0]}")
            if len(self._observed) > agreed:
                lines.append(f"Fills here that the log lacks: {len(self._observed) - agreed:,}")
        return lines


def _series_of(event: Input) -> dict[str, Contract]:
    symbols = [leg.series for leg in getattr(event, "legs", [])]
    if isinstance(event, inputs.Order | inputs.Quote):
        symbols = [event.series]
    found = {}
    for symbol in symbols:
        if (contract := parse_symbol(symbol)) is None:
            raise ValueError(
                f"{symbol[:40]!r} names no option: give an OSI symbol, "
                "or a root with tags 200, 205, 201 and 202"
            )
        found[symbol] = contract
    return found
