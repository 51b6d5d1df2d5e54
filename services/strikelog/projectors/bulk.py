"""Writes tuples through the driver, which is several times faster than SQLAlchemy's inserts."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Table

from strikelog.projectors.database import without_nul
from strikelog.projectors.rows import Row


def insert(connection: Connection, table: Table, rows: list[Row]) -> None:
    """Adds rows, in the table's column order, within the connection's transaction."""
    if not rows:
        return
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.columns))
        verb = "REPLACE" if table.info["replaces"] else "INSERT"
        driver.executemany(f"{verb} INTO {table.name} ({_names(table)}) VALUES ({marks})", rows)
        return
    from psycopg import DataError

    try:
        _copy(driver, table, rows)
    except DataError:  # rare, so that looking through every cell beforehand would not pay
        _copy(driver, table, (tuple(map(_without_nul, row)) for row in rows))


def _copy(driver: Any, table: Table, rows: Iterable[Row]) -> None:
    names = _names(table)
    target = "pg_temp.staged" if table.info["replaces"] else table.name
    with driver.transaction(), driver.cursor() as cursor:
        if table.info["replaces"]:
            cursor.execute(f"CREATE TEMPORARY TABLE staged (LIKE {table.name})")
        with cursor.copy(f"COPY {target} ({names}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        if table.info["replaces"]:
            changes = [f'"{c.name}" = excluded."{c.name}"' for c in table.c if not c.primary_key]
            cursor.execute(
                f"INSERT INTO {table.name} ({names}) SELECT {names} FROM {target} ON CONFLICT"
                f" ON CONSTRAINT {table.primary_key.name} DO UPDATE SET {', '.join(changes)}"
            )
            cursor.execute(f"DROP TABLE {target}")


def _names(table: Table) -> str:
    return ", ".join(f'"{column.name}"' for column in table.columns)


def _without_nul(cell: object) -> object:
    return without_nul(cell) if isinstance(cell, str) else cell
