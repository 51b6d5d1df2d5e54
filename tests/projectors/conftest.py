import itertools

import psycopg
import pytest
from sqlalchemy import make_url

from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from tests.projectors.sample import write_journal

_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres_server(start_cluster):
    return start_cluster(brokers=0, postgres=True).database


@pytest.fixture
def postgres(postgres_server):
    """The URL of an empty schema. That is much quicker to make than a database."""
    schema = f"test_{next(_numbers)}"
    with psycopg.connect(postgres_server, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
    options = {"options": f"-csearch_path={schema} -csynchronous_commit=off"}
    return make_url(postgres_server).update_query_dict(options).render_as_string(False)


@pytest.fixture(params=["sqlite", "postgres"])
def db(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "tables.sqlite")
    return request.getfixturevalue("postgres")


@pytest.fixture
def sql(db):
    def run(statement):
        with connect(locate("", db)) as connection:
            result = connection.exec_driver_sql(
                statement, execution_options={"no_parameters": True}
            )
            rows = [tuple(row) for row in result] if result.returns_rows else None
            connection.commit()
            return rows

    return run


@pytest.fixture
def journal(tmp_path):
    """Makes a journal from each unit's outputs."""
    return lambda *units: write_journal(tmp_path / f"day{next(_numbers)}", *units)
