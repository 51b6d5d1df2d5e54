"""Brings a database's tables and views to this version's."""

import re
import threading
from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Connection, inspect

from strikelog.errors import InputError
from strikelog.projectors.database import writing
from strikelog.projectors.projector import Projector

# Listed here so that a database that is up to date is known without importing Alembic.
REVISIONS = ("0001", "0002", "0003", "0004")
VERSION_TABLE = "strikelog_version"

_DOLLARS = {
    # The quotient is the double nearest to the price, as a literal is, so that `= 1.10` holds.
    "sqlite": r"CAST(\1 / 10000.0 AS REAL)",
    # The factor comes first, so that a product is NUMERIC before it can overflow.
    "postgresql": r"(0.0001 * \1)",
}
_alembic_lock = threading.Lock()  # Alembic keeps its context in module globals


def upgrade(connection: Connection, name: str, projectors: Iterable[Projector]) -> None:
    if revision_of(connection, name) == REVISIONS[-1]:
        return
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    views = {view: query for p in projectors for view, query in p.views.items()}
    with _alembic_lock, writing(connection, "schema"):
        revision = revision_of(connection, name)
        if revision == REVISIONS[-1]:
            return
        if revision is not None:
            for view in reversed(views):
                connection.exec_driver_sql(f"DROP VIEW IF EXISTS {view}")
        command.upgrade(config, "head")
        for view, query in views.items():
            query = view_query(query, connection.dialect.name)
            connection.exec_driver_sql(f"CREATE VIEW {view} AS {query}")


def view_query(template: str, dialect: str) -> str:
    return re.sub(r"\{dollars\((.*?)\)\}", _DOLLARS[dialect], template)


def revision_of(connection: Connection, name: str) -> str | None:
    if VERSION_TABLE not in inspect(connection).get_table_names():
        return None
    found = connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    if found is not None and found not in REVISIONS:
        raise InputError(
            f"{name} was written by a newer strikelog (its tables are at revision {found}, and this"
            f" version knows up to {REVISIONS[-1]}): upgrade, or name another database with --db"
        )
    return found
