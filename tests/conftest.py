import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


def unavailable(why):
    """Skip a test that needs something this machine lacks. In CI that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(why)
    pytest.skip(why)


@pytest.fixture(scope="session")
def shared_file():
    """Finds market data and third-party schemas, which cannot be redistributed."""

    def find(name):
        root = os.environ.get("STRIKELOG_TEST_DATA")
        if not root or not (Path(root) / name).exists():
            unavailable(f"STRIKELOG_TEST_DATA does not name a folder that holds {name}")
        return Path(root) / name

    return find
