"""Turns a query on the tables into a report, with exact dollars."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, Select, TableClause, column, table

from strikelog.projectors.database import storable, stream
from strikelog.projectors.runner import Projected
from strikelog.projectors.tabular import Cell, LazyRows, Table
from strikelog.values.prices import to_decimal

_EXACT = "_e4"


def view(name: str, columns: str) -> TableClause:
    return table(name, *map(column, dict.fromkeys(columns.split())))


def matching(source: Any, projected: Projected, **wanted: str | None) -> list[ColumnElement[bool]]:
    """The conditions for the day's rows that have these values. None is any value."""
    return [source.c.day == projected.day] + [
        source.c[name] == storable(projected.address, value)
        for name, value in wanted.items()
        if value is not None
    ]


def report(title: str, projected: Projected, query: Select[Any]) -> Table:
    """The query's rows. A column `x_e4`, in 1/10,000 dollar, becomes `x`, in dollars."""
    names = list(query.selected_columns.keys())
    amounts = [index for index, name in enumerate(names) if name.endswith(_EXACT)]

    def read() -> Iterator[list[Cell]]:
        for row in stream(projected.address, query):
            cells = list(row)
            for index in amounts:
                if cells[index] is not None:
                    cells[index] = to_decimal(cells[index])
            yield cells

    columns = [name.removesuffix(_EXACT) for name in names]
    return Table(f"{title}, {projected.day}", columns, LazyRows(read))
