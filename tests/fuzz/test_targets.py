"""The fuzz targets work without atheris: each takes its seeds, and refuses something."""

import pytest

from tests.fuzz.targets import REFUSALS, TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_its_seeds_and_refuses_rubbish(name, tmp_path_factory):
    target, make_seeds = TARGETS[name]
    seeds = make_seeds()
    assert seeds
    for seed in seeds:
        target(seed, tmp_path_factory.mktemp(name))
    with pytest.raises(REFUSALS):
        target(b"strikelog.units=\xff\n", tmp_path_factory.mktemp(name))
