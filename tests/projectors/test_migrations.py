import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

from strikelog.errors import InputError
from strikelog.projectors.address import locate
from strikelog.projectors.columns import metadata
from strikelog.projectors.database import connect
from strikelog.projectors.migrations import upgrade
from strikelog.projectors.runner import project
from tests.projectors.sample import opening


def test_migrations_make_the_defined_tables(journal, db):
    project(journal(opening()), db)
    with connect(locate("", db)) as connection:
        options = {"version_table": upgrade.VERSION_TABLE, "compare_type": True}
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, metadata) == []
        for name, table in metadata.tables.items():  # Alembic does not compare primary keys
            key = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def test_the_listed_revisions_are_those_shipped():
    scripts = ScriptDirectory(Path(upgrade.__file__).parent)
    assert tuple(script.revision for script in scripts.walk_revisions()) == upgrade.REVISIONS[::-1]


@pytest.mark.parametrize("rebuild", [False, True])
def test_a_newer_database_is_left_alone(journal, db, sql, rebuild):
    day = journal(opening())
    project(day, db)
    sql("UPDATE strikelog_version SET version_num = '9999'")
    with pytest.raises(InputError, match=r"newer strikelog .*9999"):
        project(day, db, rebuild=rebuild)
    assert sql("SELECT count(*) FROM book_series") == [(2,)]


def test_a_current_database_needs_neither_alembic_nor_psycopg(journal):
    day = journal(opening())
    project(day)
    code = (
        "import sys; from strikelog.projectors.runner import project; project(sys.argv[1]);"
        "print([name for name in ('alembic', 'psycopg', 'sqlalchemy') if name in sys.modules])"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, day], text=True)
    assert printed == "['sqlalchemy']\n"
