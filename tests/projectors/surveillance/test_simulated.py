import csv
import io
import subprocess
import sys

import pytest

import strikelog
from strikelog.days import open_day, read_outputs
from strikelog.intake.simulator import plants
from strikelog.projectors import runner
from strikelog.projectors.address import locate
from strikelog.projectors.database import connect
from strikelog.projectors.surveillance.findings import KINDS
from strikelog.projectors.surveillance.fold import SurveillanceFold
from strikelog.projectors.surveillance.tables import SURVEILLANCE
from strikelog_schemas import outputs


def simulated(folder, events, **options):
    with (folder / "day.txt").open("w") as out:
        strikelog.simulate(out, events=events, **options)
    strikelog.run(folder / "day.txt", folder / "day", project=False)
    return folder / "day"


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    return simulated(tmp_path_factory.mktemp("planted"), 5000, plant="all")


def plants_found(journal):
    found = {
        (row["kind"], row["member"] or row["underlying"]) for row in strikelog.surveil(journal)
    }
    return [
        kind
        for number, kind in enumerate(plants.KINDS, 1)
        if found & {(kind, f"PL{number:02}A"), (kind, f"PL{number:02}")}
    ]


def test_every_kind_is_planted_and_found(planted):
    assert plants_found(planted) == list(KINDS)
    assert len(list(strikelog.events(planted, inputs=True))) == 5000


def test_only_what_is_asked_for_is_planted(tmp_path):
    day = simulated(tmp_path, 500, plant="Self-Trade,listing")
    assert plants_found(day) == ["self_trade", "listing"]


def test_unknown_names_are_refused(planted):
    with pytest.raises(strikelog.InputError, match="cannot plant 'spoof': choose from all"):
        strikelog.simulate(io.StringIO(), plant="spoof")
    with pytest.raises(strikelog.InputError, match="at least 500"):
        strikelog.simulate(io.StringIO(), events=499, plant="all")
    with pytest.raises(strikelog.InputError, match="no kind 'spoof': choose from"):
        strikelog.surveil(planted, kind="spoof")


def test_the_matcher_and_surveillance_agree_on_trade_throughs(planted):
    events = [e for batch in read_outputs(open_day(planted), 0) for e in batch]
    recorded = {e.trade_id: e.exemption for e in events if getattr(e, "exemption", None)}
    found = strikelog.surveil(planted, kind="trade_through")
    assert len(recorded) > 20
    assert {r["trade_id"]: r["detail"].split("exception: ")[1].split(";")[0] for r in found} == (
        recorded
    )
    assert {outputs.PositionOpened, outputs.GiveUpChanged, outputs.TradeReviewed} <= set(
        map(type, events)
    )


def test_ended_orders_are_forgotten(planted):
    events = [e for batch in read_outputs(open_day(planted), 0) for e in batch]
    fold = SurveillanceFold(events[0].date, 0)
    fold.apply(events, 0)
    kept = set(fold._orders.live) - {order.order_id for order in fold._orders._ended}
    assert kept <= {e.order_id for e in events if getattr(e, "tif", None) == "gtc"}


class StopError(Exception):
    pass


def test_a_projector_stopped_again_and_again_gives_the_same_rows(planted, db, monkeypatch):
    def rows(database):
        with connect(locate(planted, database)) as connection:
            queries = [t.select().order_by(*t.primary_key) for t in SURVEILLANCE.tables]
            return [connection.execute(query).all() for query in queries]

    def stop(done, total):
        if done < total:
            raise StopError

    expected = list(strikelog.surveil(planted))
    monkeypatch.setattr(runner, "BATCH_OUTPUTS", 2711)
    for _ in range(4):
        with pytest.raises(StopError):
            runner.project(planted, db, only=["surveillance"], progress=stop)
    assert list(strikelog.surveil(planted, db=db)) == expected
    assert all(rows(None))
    assert rows(db) == rows(None)


def test_the_command_filters(planted):
    filters = "--rule 18.7 --member PL08A --underlying pl08 --from 09:38 --until 09:39"
    command = [sys.executable, "-m", "strikelog", "surveil", planted, "--format", "csv"]
    text = subprocess.check_output(command + filters.split(), text=True)
    found = [(r["kind"], r["qty"], r["fine"]) for r in csv.DictReader(io.StringIO(text))]
    assert found == [("position_limit", "120", "100.00")]
    for miss in ({"rule": "18.1"}, {"since": "09:39"}, {"until": "09:37"}, {"status": "busted"}):
        assert list(strikelog.surveil(planted, member="PL08A", **miss)) == []
