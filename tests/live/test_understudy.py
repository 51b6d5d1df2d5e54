"""A standby's matcher follows the logs, and takes over from wherever it has got to."""

from contextlib import closing
from itertools import chain

import pytest

from strikelog import days
from strikelog.errors import DamageError
from strikelog.intake.simulator import simulate
from strikelog.live.matching import LiveMatcher
from strikelog.live.understudy import Understudy
from strikelog.sequencer import run_inputs
from strikelog_journal.kafka import KafkaJournal, create
from strikelog_schemas.records import encode_with_ends
from tests.cluster import until

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def calm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calm")
    run_inputs(simulate(1500, 1), folder)
    return days.open_day(folder)


@pytest.fixture
def journal(broker):
    create(location := broker.new_journal(), 1, 1)
    return KafkaJournal(location)


def follow(understudy, seq, count):
    def is_there():
        understudy.step()
        return (understudy.seq, understudy.restored.outputs) == (seq, count)

    until(is_there)


@pytest.mark.parametrize("written", [0, 200, 500], ids=["none", "some", "all"])
def test_it_takes_over_with_outputs_that_it_has_not_seen_written(calm, journal, written):
    day = list(chain.from_iterable(days.read_inputs(calm, 0)))
    asked, log = journal.writer(0, "inputs"), journal.log(0, "outputs")
    active = LiveMatcher(journal, 0, journal.writer(0, "outputs"))
    with closing(Understudy(journal, 0)) as understudy:
        asked.append(*encode_with_ends(day[:500]))
        active.take(day[:500])
        follow(understudy, 500, log.count)
        asked.append(*encode_with_ends(day[500:1000]))
        follow(understudy, 1000, log.count)
        assert understudy.unconfirmed
        active.take(day[500 : 500 + written])
        heir = LiveMatcher(journal, 0, journal.writer(0, "outputs"), understudy.restored)
        heir.record(understudy.unconfirmed)
    asked.append(*encode_with_ends(day[1000:]))
    heir.catch_up()
    assert log.digest() == calm.log(0, "outputs").digest()


def test_it_stops_at_outputs_that_it_would_not_give(calm, journal):
    day = list(chain.from_iterable(days.read_inputs(calm, 0)))
    answers = list(chain.from_iterable(days.read_outputs(calm, 0)))
    answers[5].time += 1
    journal.writer(0, "inputs").append(*encode_with_ends(day))
    journal.writer(0, "outputs").append(*encode_with_ends(answers))
    cause = f"seq {answers[5].seq}: the outputs differ"
    with closing(Understudy(journal, 0)) as understudy, pytest.raises(DamageError, match=cause):
        follow(understudy, len(day), len(answers))
