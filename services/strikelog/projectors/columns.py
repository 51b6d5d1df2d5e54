"""The shapes that all tables share, and the table of positions."""

from typing import Any

from sqlalchemy import BigInteger, Column, MetaData, PrimaryKeyConstraint, Table, Text

metadata = MetaData()

# Byte order on both databases: reports sort alike, and indexes do not depend on a locale.
TEXT = Text().with_variant(Text(collation="C"), "postgresql")


def daily_table(name: str, columns: str, *, key: str, replaces: bool = False) -> Table:
    """A table whose rows belong to one day and unit, which start its primary key.

    `columns` lists names in the order of the fold's tuples. `#` after one marks an integer, and
    `?` allows null. With `replaces`, a row takes the place of an earlier one with its key.
    """
    return Table(
        name,
        metadata,
        *[_column(spelling) for spelling in f"day unit# {columns}".split()],
        PrimaryKeyConstraint("day", "unit", *key.split(), name=f"{name}_key"),
        info={"replaces": replaces},
        sqlite_with_rowid=False,
    )


def _column(spelling: str) -> Column[Any]:
    kind: Any = BigInteger() if "#" in spelling else TEXT
    return Column(spelling.rstrip("#?"), kind, nullable="?" in spelling)


positions = daily_table(
    "projector_positions", "projector position# digest", key="projector", replaces=True
)
