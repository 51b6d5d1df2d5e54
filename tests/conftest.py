import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.cluster import LocalCluster, has_postgres

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


def unavailable(why):
    """Skip a test that needs something this machine lacks. In CI that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(why)
    pytest.skip(why)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share a worker, and so do all that need a broker, so that one is started."""
    for item in items:
        group = "services" if item.get_closest_marker("services") else item.nodeid.split("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def shared_file():
    """Finds market data and third-party schemas, which cannot be redistributed."""

    def find(name):
        root = os.environ.get("STRIKELOG_TEST_DATA")
        if not root or not (Path(root) / name).exists():
            unavailable(f"STRIKELOG_TEST_DATA does not name a folder that holds {name}")
        return Path(root) / name

    return find


@pytest.fixture(scope="session")
def start_cluster():
    """Starts servers with deploy/cluster, on free ports. They are removed when the run ends."""
    started = []

    def start(brokers=1, postgres=False):
        if brokers and not (shutil.which("java") and shutil.which("mvn")):
            unavailable("this test starts Kafka, which needs Java 17 and Maven (`java`, `mvn`)")
        if postgres and not has_postgres():
            unavailable("this test starts PostgreSQL, which is not installed (`initdb`)")
        started.append(LocalCluster(brokers, postgres))
        started[-1].command("up", *started[-1].shape)
        return started[-1]

    yield start
    for cluster in started:
        cluster.remove()


@pytest.fixture(scope="session")
def broker(start_cluster):
    return start_cluster()


@pytest.fixture(scope="session", autouse=True)
def _own_views(tmp_path_factory):
    """The tables of a journal on Kafka go to the cache, which must not be the user's."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))
