"""Breaks, and the matching of a member's own trades with the exchange's."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import select

from strikelog.errors import InputError
from strikelog.projectors.database import stream
from strikelog.projectors.queries.clearing import SIDES
from strikelog.projectors.reports import view
from strikelog.projectors.runner import Projected
from strikelog.projectors.tabular import Cell
from strikelog.values.prices import to_decimal

Side = dict[str, Any]  # one side of a trade, by the report's column names

_COLUMNS = """day unit trade_id side series qty price_e4 multiplier member client_id account
    clearing_member carrying_member cmta open_close"""
_NAMES = ("clearing_member", "carrying_member", "cmta", "account", "client_id")
# What two sides that are not alike must share to be taken for one trade, the surest first.
_BY_ID = (
    "day unit trade_id side series",
    "day unit trade_id side",
    "day unit trade_id",
    "trade_id",
)
_BY_TERMS = (
    "series side qty price", "client_id series side", "series side qty", "series side price",
    "series qty price",
)  # fmt: skip


class Break(NamedTuple):
    """One difference. `exchange` is the journal's value, `other` the report's or the member's."""

    kind: str
    unit: int | None = None
    trade_id: int | None = None
    side: str | None = None
    series: str | None = None
    field: str | None = None
    exchange: Cell = None
    other: Cell = None
    line: int | None = None
    detail: str | None = None


class Reconciliation(NamedTuple):
    """The control totals of the two things compared, by name, and the breaks between them."""

    day: str
    controls: dict[str, dict[str, Cell]]
    breaks: list[Break]


def shown(field: str, value: Any) -> Any:
    return to_decimal(value) if field in ("price", "premium") and type(value) is int else value


def match_member(
    projected: Projected,
    file: str | Path,
    theirs: list[Side],
    clearing_member: str | None,
    member: str | None,
    carrying: bool,
) -> Reconciliation:
    if clearing_member is None and member is None:
        scope = _scope_of(projected, file, theirs)
    else:
        given = {
            "carrying_member" if carrying else "clearing_member": clearing_member,
            "member": member,
        }
        scope = {field: {_plain(field, name)} for field, name in given.items() if name is not None}
    ours = [side for side in _sides(projected) if _in_scope(side, scope)]
    whose = ", ".join(sorted({side[f] or "" for side in ours for f in scope})) or "none"
    controls = {f"exchange ({whose})": _sums(ours), "file": _sums(theirs)}
    pairing = _Pairing(ours)
    theirs = pairing.take(theirs, None)
    for fields in _BY_ID:
        theirs = pairing.take(theirs, fields.split(), with_id=True)
    for fields in _BY_TERMS:
        theirs = pairing.take(theirs, fields.split(), with_id=False)
    breaks = pairing.breaks
    busted = _busted(projected)
    for side in theirs:
        gone = busted.get(side.get("trade_id"), set()) >= {side.get("series"), side.get("unit")}
        breaks.append(_alone("busted" if gone else "not_at_exchange", side))
    breaks.sort(key=lambda found: found.line or 0)
    breaks += [_alone("missing_from_file", side) for side in pairing.left.values()]
    return Reconciliation(projected.day, controls, breaks)


class _Pairing:
    def __init__(self, ours: list[Side]) -> None:
        self.left = dict(enumerate(ours))
        self.breaks: list[Break] = []

    def take(
        self, theirs: list[Side], fields: Sequence[str] | None, with_id: bool | None = None
    ) -> list[Side]:
        """Pairs off the sides that agree on `fields`, or on all they give, and returns the rest."""
        shapes: defaultdict[tuple[str, ...], list[Side]] = defaultdict(list)
        rest = []
        for side in theirs:
            if with_id in (None, "trade_id" in side):
                shapes[tuple(f for f in fields or side if f in side and f != "line")].append(side)
            else:
                rest.append(side)
        # The rows that say most choose first, so that a vaguer one cannot take their trade.
        for shape in sorted(shapes, key=lambda names: ("trade_id" not in names, -len(names))):
            waiting: defaultdict[tuple[Any, ...], deque[int]] = defaultdict(deque)
            for place, side in self.left.items():
                waiting[_key(side, shape)].append(place)
            for side in shapes[shape]:
                whole = fields is None or with_id or len(shape) == len(fields)
                if whole and (places := waiting.get(_key(side, shape))):
                    self._compare(self.left.pop(places.popleft()), side)
                else:
                    rest.append(side)
        return rest

    def _compare(self, ours: Side, theirs: Side) -> None:
        which = ours["unit"], ours["trade_id"], ours["side"], ours["series"]
        fields = [f for f in theirs if f != "line" and _key(ours, [f]) != _key(theirs, [f])]
        self.breaks += [
            Break("differs", *which, f, shown(f, ours[f]), shown(f, theirs[f]), theirs["line"])
            for f in fields
            if f != "premium" or not {"qty", "price"} & set(fields)
        ]


def _plain(field: str, value: Any) -> Any:
    """A spreadsheet drops the leading zeros of anything that looks like a number."""
    if field in _NAMES and isinstance(value, str) and value.isdigit():
        return value.lstrip("0")
    return value.upper() if field == "member" else value


def _key(side: Side, fields: Iterable[str]) -> tuple[Any, ...]:
    return tuple([_plain(field, side[field]) for field in fields])


def _sides(projected: Projected) -> Iterable[Side]:
    c = SIDES.c
    names = _COLUMNS.replace("_e4", "").split()
    query = select(*[c[name] for name in _COLUMNS.split()]).where(c.day == projected.day)
    for row in stream(projected.address, query.order_by(c.unit, c.trade_id, c.side)):
        side = dict(zip(names, row, strict=True))
        side["premium"] = side["qty"] * side["price"] * side["multiplier"]
        yield side


def _in_scope(side: Side, scope: dict[str, set[str]]) -> bool:
    return all(_plain(field, side[field]) in names for field, names in scope.items())


def _scope_of(projected: Projected, file: str | Path, theirs: list[Side]) -> dict[str, set[str]]:
    """Whose trades a file holds: those it names, or else the one clearing member that it fits."""
    for field in ("clearing_member", "member"):
        if names := {_plain(field, side[field]) for side in theirs if field in side}:
            return {field: names}
    fields = [f for f in ("trade_id", "series", "side") if all(f in side for side in theirs)]
    fields += [] if "trade_id" in fields else ["qty", "price"]
    listed = {_key(side, fields) for side in theirs}
    fits = {
        (side["clearing_member"], key)
        for side in _sides(projected)
        if (key := _key(side, fields)) in listed
    }
    ranked = Counter(name for name, _ in fits).most_common(2)
    if not ranked or (len(ranked) == 2 and ranked[0][1] == ranked[1][1]):
        raise InputError(
            f"{file} does not say whose trades it holds: give --clearing-member or --member"
        )
    return {"clearing_member": {_plain("clearing_member", ranked[0][0])}}


def _busted(projected: Projected) -> dict[int | None, set[object]]:
    """The units and series in which each trade id is now busted."""
    c = view("clearing_versions", "day unit trade_id series change position").c
    query = (
        select(c.unit, c.trade_id, c.series, c.change)
        .where(c.day == projected.day, c.change.in_(["bust", "reinstatement"]))
        .order_by(c.position)
    )
    last = {tuple(row[:3]): row[3] for row in stream(projected.address, query)}
    busted: dict[int | None, set[object]] = {}
    for (unit, trade_id, series), change in last.items():
        if change == "bust":
            busted.setdefault(trade_id, {None}).update((unit, series))
    return busted


def _alone(kind: str, side: Side) -> Break:
    which = side.get("unit"), side.get("trade_id"), side["side"], side.get("series")
    detail = f"{side['qty']} at {to_decimal(side['price'])}"
    return Break(kind, *which, line=side.get("line"), detail=detail)


def _sums(sides: list[Side]) -> dict[str, Cell]:
    bought = sum(side["qty"] for side in sides if side["side"] == "buy")
    return {"sides": len(sides), "bought": bought, "sold": sum(s["qty"] for s in sides) - bought}
