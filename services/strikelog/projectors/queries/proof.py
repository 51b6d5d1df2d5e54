"""Proves that buys equal sells, and that the clearing reports equal the journal.

The journal's side comes from the trade stream and `Positions`, which share no code with the fold
or the views that the reports read.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from sqlalchemy import select

from strikelog.days import open_day, read_outputs
from strikelog.projectors.clearing.positions import Key, Positions, key_of
from strikelog.projectors.clearing.stream import Record, trade_records
from strikelog.projectors.columns import positions as marks
from strikelog.projectors.database import storable, stream
from strikelog.projectors.queries.accounts import position_query
from strikelog.projectors.queries.breaks import Break, Reconciliation, shown
from strikelog.projectors.queries.clearing import SIDES, Sums
from strikelog.projectors.runner import Projected, refresh
from strikelog.projectors.verification import verify_tables
from strikelog.values.prices import to_decimal
from strikelog_journal import Journal
from strikelog_schemas.outputs import Output, Trade

_TERMS = ("series", "qty", "price", "multiplier", "package")
_PARTY = (
    "member", "client_id", "order_id", "clearing_member", "cmta", "account", "customer",
    "capacity", "open_close",
)  # fmt: skip
_FIELDS = (*_TERMS, *_PARTY)

_Row = tuple[Any, ...]  # trade id, side, then _FIELDS


def prove(location: str | Path, db: str | None = None) -> Reconciliation:
    projected = refresh(location, db, only=["clearing"])
    journal = open_day(location)
    query = select(marks.c.unit, marks.c.position).where(
        marks.c.day == projected.day, marks.c.projector == "clearing"
    )
    # Only as far as the tables have got, so that a day can be proved while it is being written.
    ends = dict(map(tuple, stream(projected.address, query)))
    proof = _Proof(journal, projected)
    for unit in range(journal.units):
        proof.compare_unit(unit, ends.get(unit, 0))
    proof.compare_series()
    proof.compare_positions()
    verdict = verify_tables(location, db, only=["clearing"])
    edits = list(verdict.named)
    if unnamed := verdict.differences - len(verdict.named):
        edits.append(f"{unnamed:,} more differences between the database and the journal")
    proof.breaks += [Break("table_differs", detail=text) for text in edits]
    columns = ("sides", "bought", "sold", "premium_paid", "premium_received", "net_premium")
    sums = {"journal": proof.recorded, "report": proof.reported}
    controls = {name: dict(zip(columns, s.cells(), strict=True)) for name, s in sums.items()}
    return Reconciliation(projected.day, controls, proof.breaks)


class _Proof:
    def __init__(self, journal: Journal, projected: Projected) -> None:
        self.journal, self.projected = journal, projected
        self.breaks: list[Break] = []
        self.recorded, self.reported = Sums(), Sums()
        self.by_series: defaultdict[str, Sums] = defaultdict(Sums)
        self.positions = Positions()

    def compare_unit(self, unit: int, end: int) -> None:
        """Both sides come in the same order, so only rows that are out of step are held."""
        due: dict[_Row, _Row] = {}
        found: dict[_Row, _Row] = {}
        for want, have in zip_longest(self._recorded(unit, end), self._reported(unit)):
            if want == have:
                continue
            for row, waiting in ((want, due), (have, found)):
                if row is None:
                    continue
                key = row[:2]
                waiting[key] = row
                if key in due and key in found:
                    cells = zip(_FIELDS, due.pop(key)[2:], found.pop(key)[2:], strict=True)
                    self.breaks += [
                        Break("differs", unit, row[0], row[1], row[2], f, shown(f, a), shown(f, b))
                        for f, a, b in cells
                        if a != b
                    ]
        self.breaks += [Break("missing_from_report", unit, *row[:3]) for row in due.values()]
        self.breaks += [Break("not_in_journal", unit, *row[:3]) for row in found.values()]

    def _outputs(self, unit: int, end: int) -> Iterator[Output]:
        return islice(chain.from_iterable(read_outputs(self.journal, unit)), end)

    def _recorded(self, unit: int, end: int) -> Iterator[_Row]:
        day, address = self.projected.day, self.projected.address
        changed: dict[int, Record] = {}
        for e in self._outputs(unit, end):
            self.positions.apply((e,))
            if not isinstance(e, Trade):
                changed |= {r["trade_id"]: r for r in trade_records((e,), day, unit)}
        for made in trade_records(self._outputs(unit, end), day, unit):
            r = changed.get(made["trade_id"], made)
            if made["type"] != "trade" or r["type"] == "bust":
                continue
            for side in ("buy", "sell"):
                self.recorded.add(side, r["qty"], r["price"], r["multiplier"])
                cells = [r[name] for name in _TERMS] + [r[side][name] for name in _PARTY]
                texts = [storable(address, c) if isinstance(c, str) else c for c in cells]
                yield r["trade_id"], side, *texts

    def _reported(self, unit: int) -> Iterator[_Row]:
        c = SIDES.c
        query = (
            select(c.trade_id, c.side, *[c["price_e4" if n == "price" else n] for n in _FIELDS])
            .where(c.day == self.projected.day, c.unit == unit)
            .order_by(c.trade_id, c.side)
        )
        for row in map(tuple, stream(self.projected.address, query)):
            if all(isinstance(cell, int) for cell in row[3:6]):  # an edit can leave anything
                self.reported.add(row[1], *row[3:6])
                self.by_series[row[2]].add(row[1], *row[3:6])
            yield row

    def compare_series(self) -> None:
        for series, s in self.by_series.items():
            if (s.bought, s.paid) != (s.sold, s.received):
                detail = (
                    f"{s.bought} bought for {to_decimal(s.paid)},"
                    f" {s.sold} sold for {to_decimal(s.received)}"
                )
                self.breaks.append(Break("buys_and_sells_differ", series=series, detail=detail))

    def compare_positions(self) -> None:
        address = self.projected.address
        due: defaultdict[tuple[str, ...], int] = defaultdict(int)
        for held in self.positions.holdings():
            key: Key = key_of(held.member, held.party, held.series)
            due[tuple(storable(address, name) for name in key)] += held.qty
        found: defaultdict[tuple[str, ...], int] = defaultdict(int)
        query = position_query(self.projected, "carrying_member member account series closing")
        for *names, qty in stream(address, query):
            found[tuple(str(name or "") for name in names)] += qty
        for k in sorted(due.keys() | found.keys()):
            if due[k] != found[k]:
                whose = f"clearing member {k[0]}, member {k[1]}, account {k[2]}"
                self.breaks.append(
                    Break("position_differs", series=k[3], field="closing", exchange=due[k],
                          other=found[k], detail=whose)
                )  # fmt: skip
