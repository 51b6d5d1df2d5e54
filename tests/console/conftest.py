import httpx
import pytest

import strikelog
from tests.console.days import DAY, serving


@pytest.fixture(scope="session")
def journal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("console")
    (folder / "day.txt").write_text(DAY, encoding="utf-8")
    strikelog.run(folder / "day.txt", folder / "day", units=2, project=False)
    return folder / "day"


@pytest.fixture(scope="module")
def url(journal):
    with serving(journal) as found:
        yield found


@pytest.fixture(scope="module")
def client(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=None) as opened:
        yield opened
