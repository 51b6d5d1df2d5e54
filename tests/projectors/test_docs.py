"""docs/tables.md names every table and column, and each of its queries gives the rows shown."""

import re
from decimal import Decimal
from pathlib import Path

from sqlalchemy import inspect

from strikelog import api
from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.runner import project
from tests.projectors.sample import small_day

PAGE = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")
REVIEWS = PAGE.partition("## Examples of reviews and halts")[2].partition("\n## ")[0]


def spelt(cell):
    return f"{cell:.2f}" if isinstance(cell, float | Decimal) else str(cell)


def test_the_examples_give_the_rows_shown(journal, db, sql):
    project(journal(small_day()), db)
    check_examples(PAGE.replace(REVIEWS, ""), sql, at_least=9)


def test_the_examples_of_reviews_and_halts_give_the_rows_shown(tmp_path, db, sql):
    api.run(Path(__file__).parent / "audit" / "reviewed_day.txt", tmp_path / "day", project=False)
    project(tmp_path / "day", db)
    check_examples(REVIEWS, sql, at_least=3)


def check_examples(text, sql, at_least):
    examples = re.findall(r"```sql\n(.*?)```", text, re.DOTALL)
    assert len(examples) >= at_least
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
    pages = (Path(__file__).parents[2] / "docs").glob("*.md")
    wanted = {"tables", "clearing", "surveillance"}
    manual = "".join(page.read_text(encoding="utf-8") for page in pages if page.stem in wanted)
    assert {name for name in names if f"`{name}`" not in manual} == set()
