"""docs/tables.md names every table and column, and each of its queries gives the rows shown."""

import re
from decimal import Decimal
from pathlib import Path

from sqlalchemy import inspect

from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.runner import project
from tests.projectors.sample import small_day

PAGE = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")


def spelt(cell):
    return f"{cell:.2f}" if isinstance(cell, float | Decimal) else str(cell)


def test_the_examples_give_the_rows_shown(journal, db, sql):
    project(journal(small_day()), db)
    examples = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
    assert len(examples) >= 6
    for example in examples:
        query, *shown = example.rstrip().split("\n-- ")
        assert shown
        assert [" | ".join(map(spelt, row)) for row in sql(query)] == shown


def test_every_table_and_every_column_of_a_view_is_described(journal):
    day = journal(small_day())
    project(day)
    with connect(locate(day, None)) as connection:
        found = inspect(connection)
        names = {*found.get_table_names(), *found.get_view_names()}
        for view in found.get_view_names():
            names |= {re.sub("^(buy|sell)_", "", c["name"]) for c in found.get_columns(view)}
    assert {name for name in names if f"`{name}`" not in PAGE} == set()
