"""What every back end must do."""

import hashlib
import itertools

import pytest

from strikelog_journal import JournalError, files, kafka
from strikelog_schemas import inputs
from strikelog_schemas.records import encode, encode_with_ends
from tests.journal.samples import cancels, read, write


def on_files(segment_bytes):
    def start(place, units):
        files.create(place, units, 7)
        return lambda: files.FileJournal(place, segment_bytes=segment_bytes)

    return start


FOLDERS = {"files": on_files(files.SEGMENT_BYTES), "small segments": on_files(1)}
ON_KAFKA = pytest.param("kafka", marks=pytest.mark.services)


@pytest.fixture(params=[*FOLDERS, ON_KAFKA])
def start(request, tmp_path):
    """Starts a journal, and gives a function that opens it afresh."""
    numbers = itertools.count()

    def on_kafka(units=1):
        location = request.getfixturevalue("broker").new_journal()
        kafka.create(location, units, 7)
        return lambda: kafka.KafkaJournal(location)

    if request.param == "kafka":
        return on_kafka
    return lambda units=1: FOLDERS[request.param](tmp_path / str(next(numbers)), units)


on_files_only = pytest.mark.parametrize("start", FOLDERS, indirect=True)


def digest_by_definition(count):
    digest = bytes(32)
    for first in range(0, count, 512):
        digest = hashlib.sha256(digest + encode(cancels(first, min(first + 512, count)))).digest()
    return digest.hex()


def test_a_new_journal_is_empty(start):
    journal = start(3)()
    log = journal.log(2, "outputs")
    assert (journal.units, journal.matcher_version) == (3, 7)
    assert (log.count, list(log.read()), log.digest(), log.last_run) == (0, [], "00" * 32, 0)
    assert (log.position_of_seq(5), log.position_of_time(5)) == (0, 0)
    with pytest.raises(JournalError, match="no unit 3"):
        journal.log(3, "inputs")


def test_write_restart_write_restart(start):
    reopen = start()
    for bounds in [(0, 5), (5, 512), (512, 513, 1100), tuple(range(1100, 1400, 20))]:
        write(reopen(), *bounds)
        assert read(reopen()) == cancels(0, bounds[-1])


def test_reading_and_digests_from_any_position(start):
    journal = start()()
    write(journal, 0, 100, 700, 1300)
    log = journal.log(0, "inputs")
    for position in [1024, 0, 1, 99, 100, 511, 512, 513, 1299, 1300]:
        assert read(journal, position) == cancels(position, 1300)
        assert [batch.position for batch in log.read(position)][:1] == [position][: 1300 - position]
        assert sum(batch.count for batch in log.read(position)) == 1300 - position
        assert log.digest_at(position) == digest_by_definition(position)


def test_past_the_end(start):
    journal = start()()
    write(journal, 0, 10)
    assert read(journal, 11) == read(journal, 5000) == []
    with pytest.raises(JournalError, match="10 records"):
        journal.log(0, "inputs").digest_at(11)


def test_the_digest_ignores_batching_and_covers_every_unit(start):
    one, other = start(2)(), start(2)()
    write(one, 0, 1024)
    write(other, 0, 1, 511, 513, 1024)
    assert one.digest() == other.digest()
    write(other, 0, 1, unit=1)
    assert one.digest() != other.digest()


def test_the_index_lands_shortly_before(start):
    journal = start()()
    write(journal, *range(0, 6001, 100))
    log = journal.log(0, "inputs")
    for n in range(5999, 0, -133):
        assert n - 512 < log.position_of_seq(n + 1) <= n
        assert n - 512 < log.position_of_time(1000 + n // 3) <= n
    assert log.position_of_seq(6001) == log.position_of_time(10**6) == 6000
    assert log.last_time == 2999


def test_runs_are_found_exactly(start):
    journal = start()()
    write(journal, 0, 3, 7)
    write(journal, 7, 600, run=3)
    log = journal.log(0, "inputs")
    assert [log.position_of_run(run) for run in (1, 2, 3, 4)] == [0, 7, 7, 600]
    assert log.last_run == 3


def test_one_writer_for_each_unit(start):
    """Files refuse the second writer, and Kafka fences the first."""
    reopen = start(2)

    def both_write(first):
        write(reopen(), 0, 1)
        first.append(*encode_with_ends(cancels(0, 1)))

    with reopen().writing(0) as writers:
        write(reopen(), 0, 1, unit=1)
        with pytest.raises(JournalError, match="another process"):
            both_write(writers["inputs"])
    with pytest.raises(JournalError, match="open the journal again"):
        writers["inputs"].append(*encode_with_ends(cancels(0, 1)))
    write(reopen(), reopen().log(0, "inputs").count, 2)
    assert read(reopen()) == cancels(0, 2)


def test_a_cursor_goes_on_from_any_position(start):
    reopen = start()
    write(reopen(), 0, 700)
    cursor, seen = reopen().log(0, "inputs").cursor(600), []
    with reopen().writing(0) as writers:
        for end in (700, 701, 1500):
            writers["inputs"].append(
                *encode_with_ends(cancels(600 + len(seen) if seen else 700, end))
            )
            while cursor.position < end:
                seen += [e for batch in cursor.poll(5) for e in inputs.decode(batch.data)]
    assert seen == cancels(600, 1500)
    assert cursor.poll(0.01) == []
    cursor.close()


def test_snapshots_are_kept_by_unit_kind_and_number(start):
    reopen, large = start(2), bytes(range(256)) * 5000
    for unit, kind, seq, data in [(0, "a", 10, large), (0, "a", 9, b"x"), (1, "a", 5, b"y")]:
        reopen().save_snapshot(unit, kind, seq, data)
    journal = reopen()
    assert (journal.snapshots(0, "a"), journal.snapshots(0, "b")) == ([9, 10], [])
    assert [journal.load_snapshot(0, "a", seq) for seq in (10, 9, 5)] == [large, b"x", None]


def test_a_reader_follows_a_writer(start):
    reopen = start()
    reader = reopen()
    with reopen().writing(0) as writers:
        for n in range(0, 900, 300):
            writers["inputs"].append(*encode_with_ends(cancels(n, n + 300)))
            assert reader.log(0, "inputs").count == n + 300
            assert read(reader, n) == cancels(n, n + 300)


@on_files_only
@pytest.mark.parametrize("position", [0, 10, 15, 39, 40])
def test_setting_a_tail_aside(start, position):
    reopen = start()
    write(reopen(), 0, 10, 20, 30, 40)
    with reopen().writing(0) as writers:
        writers["inputs"].set_aside(position)
    left = reopen().log(0, "inputs").count
    assert position - 10 < left <= position
    write(reopen(), left, 50)
    assert reopen().log(0, "inputs").digest() == digest_by_definition(50)
