"""Proves that buys equal sells, and that the clearing reports, FIXML too, equal the journal.

The journal's side comes from the trade stream and `Positions`, which share no code with the fold
or the views that the reports read.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, zip_longest
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from sqlalchemy import select

from strikelog.days import open_day, read_outputs
from strikelog.projectors.clearing import fixml_reading
from strikelog.projectors.clearing.fixml import ACCOUNT_TYPES, write_fixml, xml_text
from strikelog.projectors.clearing.positions import Positions
from strikelog.projectors.clearing.stream import Record, trade_records
from strikelog.projectors.columns import positions as marks
from strikelog.projectors.database import storable, stream
from strikelog.projectors.queries.accounts import position_query
from strikelog.projectors.queries.breaks import Break, Reconciliation, shown
from strikelog.projectors.queries.clearing import SIDES, Sums
from strikelog.projectors.rows import key_of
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
# The kinds of break for a side that differs, that is missing, and that should not be there.
_REPORT_BREAKS = ("differs", "missing_from_report", "not_in_journal")
_FIXML_BREAKS = ("fixml_differs", "missing_from_fixml", "only_in_fixml")

_Row = tuple[Any, ...]  # unit, trade id, side, then the fields compared


def prove(location: str | Path, db: str | None = None) -> Reconciliation:
    projected = refresh(location, db, only=["clearing"])
    journal = open_day(location)
    query = select(marks.c.unit, marks.c.position).where(
        marks.c.day == projected.day, marks.c.projector == "clearing"
    )
    # Only as far as the tables have got, so that a day can be proved while it is being written.
    ends = dict(map(tuple, stream(projected.address, query)))
    proof = _Proof(journal, projected, ends)
    proof.compare_report()
    proof.compare_fixml(location)
    proof.compare_series()
    proof.compare_positions()
    verdict = verify_tables(location, db, only=["clearing"])
    edits = list(verdict.named)
    if unnamed := verdict.differences - len(verdict.named):
        edits.append(f"{unnamed:,} more differences between the database and the journal")
    proof.breaks += [Break("table_differs", detail=text) for text in edits]
    columns = ("sides", "bought", "sold", "premium_paid", "premium_received", "net_premium")
    sums = {"journal": proof.recorded, "report": proof.reported, "fixml": proof.sent}
    controls = {name: dict(zip(columns, s.cells(), strict=True)) for name, s in sums.items()}
    return Reconciliation(projected.day, controls, proof.breaks)


def _row(side: Record, fields: Sequence[str], spell: Callable[[str], str]) -> _Row:
    cells = [side[name] for name in ("unit", "trade_id", "side", *fields)]
    return tuple([spell(cell) if isinstance(cell, str) else cell for cell in cells])


def _differences(
    recorded: Iterable[_Row], reported: Iterable[_Row], fields: Sequence[str], kinds: Sequence[str]
) -> Iterator[Break]:
    """Both sides come in much the same order, so only rows that are out of step are held."""
    differs, missing, extra = kinds
    due: dict[_Row, _Row] = {}
    found: dict[_Row, _Row] = {}
    for want, have in zip_longest(recorded, reported):
        if want == have:
            continue
        for row, waiting in ((want, due), (have, found)):
            if row is None:
                continue
            key = row[:3]
            if key in waiting:
                yield Break(extra, *row[:4])
            waiting[key] = row
            if key in due and key in found:
                cells = zip(fields, due.pop(key)[3:], found.pop(key)[3:], strict=True)
                for name, a, b in cells:
                    if a != b:
                        yield Break(differs, *row[:4])._replace(
                            field=name, exchange=shown(name, a), other=shown(name, b)
                        )
    yield from (Break(missing, *row[:4]) for row in due.values())
    yield from (Break(extra, *row[:4]) for row in found.values())


class _Proof:
    def __init__(self, journal: Journal, projected: Projected, ends: dict[int, int]) -> None:
        self.journal, self.projected, self.ends = journal, projected, ends
        self.breaks: list[Break] = []
        self.recorded, self.reported, self.sent = Sums(), Sums(), Sums()
        self.by_series: defaultdict[str, Sums] = defaultdict(Sums)
        self.positions = Positions()
        self.changed = [self._survey(unit) for unit in range(journal.units)]

    def compare_report(self) -> None:
        address, due = self.projected.address, self._recorded(self.recorded)
        wanted = (_row(side, _FIELDS, partial(storable, address)) for side in due)
        found = chain.from_iterable(map(self._reported, range(self.journal.units)))
        self.breaks += _differences(wanted, found, _FIELDS, _REPORT_BREAKS)

    def compare_fixml(self, location: str | Path) -> None:
        """The report is written and read back, so that what is proved is what would be sent."""
        with TemporaryFile() as file:
            write_fixml(location, file, ends=self.ends)
            batch = fixml_reading.Batch(file)
            fields = fixml_reading.FIELDS
            wanted = (_row(side, fields, xml_text) for side in self._recorded(Sums()))
            self.breaks += _differences(wanted, self._sent(batch), fields, _FIXML_BREAKS)
        self.breaks += [Break("fixml_differs", detail=fault) for fault in batch.faults]

    def _sent(self, batch: fixml_reading.Batch) -> Iterator[_Row]:
        for unit, side in batch.standing():
            self.sent.add(side[1], *side[3:6])
            yield unit, *side

    def _outputs(self, unit: int) -> Iterator[Output]:
        return islice(chain.from_iterable(read_outputs(self.journal, unit)), self.ends.get(unit, 0))

    def _survey(self, unit: int) -> dict[int, Record]:
        """Adds up the unit's positions, and returns the last change to each trade."""
        changed: dict[int, Record] = {}
        for e in self._outputs(unit):
            self.positions.apply((e,))
            if not isinstance(e, Trade):
                changed |= {r["trade_id"]: r for r in trade_records((e,), self.projected.day, unit)}
        return changed

    def _recorded(self, sums: Sums) -> Iterator[Record]:
        """Each side that stands, with its trade's terms."""
        for unit, changed in enumerate(self.changed):
            for made in trade_records(self._outputs(unit), self.projected.day, unit):
                r = changed.get(made["trade_id"], made)
                if made["type"] != "trade" or r["type"] == "bust":
                    continue
                for side in ("buy", "sell"):
                    sums.add(side, r["qty"], r["price"], r["multiplier"])
                    account_type = ACCOUNT_TYPES.get(r[side]["capacity"])
                    yield r | r[side] | {"side": side, "account_type": account_type}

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
            yield unit, *row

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
            key = key_of(held.member, held.party, held.series)[:4]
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
