import pytest

from tests.gateway.client import Exchange, account


@pytest.fixture(scope="module")
def exchange(tmp_path_factory):
    """`serve all` for a file's tests. Sessions are named for their members, and DROP copies two."""
    accounts = {name: account(name) for name in ("FRMA", "FRMB", "FRMC", "CUST", "MMKA", "MMKB")}
    accounts["DROP"] = account("FRMA", "CUST", drop_copy=True)
    with Exchange(tmp_path_factory.mktemp("exchange"), accounts) as running:
        running.start()
        yield running
