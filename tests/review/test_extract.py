import io
import re

import pytest

import strikelog
from strikelog.review.extract import outcome
from strikelog_schemas import outputs
from tests.review.random_days import journalled

ORIGINS = (outputs.Accepted, outputs.ComplexAccepted, outputs.Quoted, outputs.Rejected)


def extracted(folder, member, order, **options):
    out = io.StringIO()
    report = strikelog.extract(folder, out, member=member, order=order, **options)
    path = folder.parent / "case.scenario"
    path.write_text(out.getvalue())
    return path, report


def inputs_in(path):
    return [line for line in path.read_text().splitlines() if line[0].isdigit()]


@pytest.mark.parametrize("seed", range(6))
def test_any_order_keeps_its_outcome_in_a_scenario_that_passes(tmp_path, seed):
    _, made = journalled(tmp_path / "day", seed, 200)
    names = list(
        {(e.member, e.id): 0 for e in made if isinstance(e, ORIGINS) and e.id and e.member}
    )
    for number, (member, order) in enumerate(names[seed::12]):
        path, _ = extracted(tmp_path / "day", member, order)
        assert strikelog.check(path) == {path: []}, (member, order)
        strikelog.run(path, tmp_path / str(number), project=False)
        then, now = (
            strikelog.explain(tmp_path / day, member=member, order=order)[-1]
            for day in ("day", str(number))
        )
        fills = [
            re.findall(r"(?:bought|sold|cancelled|rejected|new quote|\d+ still)[^.]*", s.outcome)
            for s in (then, now)
        ]
        assert (now.title, fills[1]) == (then.title, fills[0])
        assert len(inputs_in(path)) < 40


@pytest.fixture(scope="module")
def incident(tmp_path_factory):
    folder = tmp_path_factory.mktemp("incident")
    with (folder / "day.txt").open("w") as out:
        strikelog.simulate(out, events=2000, plant="incident")
    strikelog.run(folder / "day.txt", folder / "day", project=False)
    return folder / "day"


def test_no_input_can_be_spared(incident):
    path, report = extracted(incident, "BRKQ", "STOP3")
    lines = inputs_in(path)
    assert report == [f"Kept {len(lines)} of 2,000 inputs"]
    assert " tick\n=> busted" in path.read_text()
    for dropped in range(1, len(lines)):
        rest = path.read_text().replace(lines[dropped] + "\n", "")
        path.with_name("less.scenario").write_text(rest)
        assert strikelog.check(path.with_name("less.scenario")).popitem()[1], lines[dropped]


def test_anonymized_names_are_gone_and_it_still_passes(incident):
    path, _ = extracted(incident, "BRKQ", "STOP3", anonymize=True)
    assert not re.search("BRKQ|FRM|MMQ|STOP|SELL|SWEEP|0791|0352|desk1", path.read_text())
    assert "=> trade buy=ID" in path.read_text()
    assert strikelog.check(path) == {path: []}


def test_a_search_that_meets_its_limit_says_so_and_is_still_right(incident, monkeypatch):
    monkeypatch.setattr(outcome, "BUDGET", 0)
    path, report = extracted(incident, "BRKQ", "STOP3")
    assert "fewer may do" in report[1]
    assert strikelog.check(path) == {path: []}
