import pytest

import strikelog
from strikelog import days
from strikelog.projectors.address import locate
from strikelog.projectors.columns import positions
from strikelog.projectors.database import connect
from strikelog.projectors.following import Following
from strikelog.projectors.registry import PROJECTORS
from strikelog.projectors.runner import project_up_to


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("following")
    with (folder / "day.txt").open("w") as out:
        strikelog.simulate(out, events=700)
    strikelog.run(folder / "day.txt", folder / "day", project=False)
    return folder / "day"


def test_a_fold_passes_over_what_a_report_has_stored(day, db):
    journal, address = days.open_day(day), locate(day, db)
    date = days.day_of(journal).date
    outputs = [event for batch in days.read_outputs(journal, 0) for event in batch]
    for name, projector in PROJECTORS.items():
        project_up_to(day, address, [name], [300])
        with connect(address) as connection:
            following = Following(connection, address.name, journal, date, 0, projector)
            assert following.take(outputs[following.position : 600])
            project_up_to(day, address, [name], [1000])
            for stop in (800, 1300, len(outputs)):
                assert following.take(outputs[following.position : stop])
    assert set(strikelog.project(day, db=db).values()) == {0}
    assert strikelog.verify_tables(day, db=db).differences == 0


def test_a_fold_gives_up_when_its_rows_have_gone(day, db, sql):
    journal, address = days.open_day(day), locate(day, db)
    date = days.day_of(journal).date
    project_up_to(day, address, ["book"], [300])
    with connect(address) as connection:
        following = Following(connection, address.name, journal, date, 0, PROJECTORS["book"])
        sql(f"DELETE FROM {positions.name}")
        assert not following.take(next(days.read_outputs(journal, 0, 300)))
