import traceback
from pathlib import Path

import pytest

from strikelog.errors import InputError
from strikelog.projectors.address import locate
from strikelog.projectors.runner import project
from tests.projectors.sample import opening


@pytest.mark.parametrize(
    ("db", "file"),
    [
        (None, "day/views.sqlite"),
        ("all.db", "all.db"),
        ("sqlite:///all.db", "all.db"),
        ("sqlite:////var/all.db", "/var/all.db"),
    ],
)
def test_files(db, file):
    assert locate("day", db).file == Path(file)


def test_a_path_is_not_read_as_a_url(journal, tmp_path):
    file = tmp_path / "100% of #1?.db"
    project(journal(opening()), str(file))
    assert file.stat().st_size > 0


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg2"])
def test_postgresql_goes_through_psycopg_and_is_named_without_its_password(scheme):
    address = locate("day", f"{scheme}://ops:hunter2@db:5433/trades?password=hunter2")
    assert (address.url.drivername, address.url.password) == ("postgresql+psycopg", "hunter2")
    assert address.name == "postgresql://ops@db:5433/trades"
    assert "hunter2" not in repr(address)


@pytest.mark.parametrize(
    "db",
    [
        "",
        "sqlite://",
        "mysql://ops:hunter2@db/trades",
        "postgresql://ops:hunter2@db:port/trades",
        "postgresql://ops:p@hunter2@db/trades",
        "postgresql:/ops:hunter2@db/trades",
        "host=db password=hunter2",
    ],
)
def test_what_names_no_database_is_refused_without_being_repeated(db):
    with pytest.raises(InputError) as raised:
        locate("day", db)
    assert "hunter2" not in str(raised.value)


def test_a_failed_connection_names_the_cause_and_no_password(journal, postgres):
    url = locate("", postgres).url.set(database="absent", password="hunter2")
    db = url.render_as_string(hide_password=False)
    with pytest.raises(InputError, match='"absent" does not exist') as raised:
        project(journal(opening()), db)
    assert "hunter2" not in "".join(traceback.format_exception(raised.value))


def test_a_missing_folder_is_named(journal, tmp_path):
    with pytest.raises(InputError, match=r"cannot write .*absent"):
        project(journal(opening()), str(tmp_path / "absent" / "all.db"))
