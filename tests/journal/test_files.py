import errno
import os
import shutil
import tracemalloc

import fastavro
import pytest

from strikelog_journal import DamagedError, JournalError, NoJournalError, files
from strikelog_journal.files import container
from tests.journal.samples import blocks_of, cancels, new_folder, read, rewrite, write


def segment(folder, number=1):
    return folder / "unit-0" / f"inputs-{number:06}.avro"


def check(folder):
    journal = files.FileJournal(folder)
    read(journal)
    journal.log(0, "inputs").check_closed()


def test_fastavro_opens_every_segment(tmp_path):
    write(new_folder(tmp_path, segment_bytes=1), *range(0, 130, 10))
    ids = []
    for number in range(1, 13):
        with segment(tmp_path, number).open("rb") as file:
            reader = fastavro.reader(file)
            ids += [record["event"]["id"] for record in reader if record["seq"]]
        assert reader.codec == "deflate"
        assert reader.metadata["strikelog.segment"] == str(number)
    assert ids == [event.id for event in cancels(0, 120)]


def test_the_last_block_cut_at_every_byte(tmp_path):
    write(new_folder(tmp_path), 0, 4, 6)
    path = segment(tmp_path)
    whole, last = path.read_bytes(), blocks_of(path)[1][-1]
    for cut in range(last.offset, len(whole)):
        path.write_bytes(whole[:cut] + bytes(200 * (cut % 2)))  # a crash may leave zeros
        assert read(files.FileJournal(tmp_path)) == cancels(0, 4)
        torn = path.read_bytes()[last.offset :]
        write(files.FileJournal(tmp_path), 4, 6)
        assert path.read_bytes() == whole
        kept = list(path.parent.glob("*.torn-*"))
        assert [file.read_bytes() for file in kept] == [torn][: len(torn)]
        for file in kept:
            file.unlink()


def test_a_flipped_bit_in_any_byte_is_damage_and_is_left_alone(tmp_path):
    write(new_folder(tmp_path, segment_bytes=150), 0, 2, 4, 6)
    for number in (1, 2):
        path = segment(tmp_path, number)
        whole, header = path.read_bytes(), blocks_of(path)[0].header_bytes
        # One checksum covers the header, so its long middle is sampled.
        bits = [*range(0, 400, 3), *range(400, header * 8, 997)]
        for bit in [*bits, *range((header - 18) * 8, len(whole) * 8, 3)]:
            flipped = bytearray(whole)
            flipped[bit // 8] ^= 1 << bit % 8
            path.write_bytes(flipped)
            with pytest.raises(DamagedError, match=rf"{path.name}: (at|after) seq \d"):
                read(files.FileJournal(tmp_path))
            if number == 2 and bit % 5 == 0:
                with pytest.raises(DamagedError):
                    write(files.FileJournal(tmp_path), 6, 7)
                assert path.read_bytes() == flipped
        path.write_bytes(whole)


@pytest.mark.parametrize(("number", "place"), [(1, "at seq 1"), (2, "seq 5"), (3, "seq 10")])
def test_a_missing_segment(tmp_path, number, place):
    write(new_folder(tmp_path, segment_bytes=1), 0, 5, 10, 15)
    segment(tmp_path, number).unlink()
    with pytest.raises(DamagedError, match=rf"{number}.avro: .*{place} .*missing"):
        check(tmp_path)


def test_a_segment_cut_at_a_block_s_end(tmp_path):
    write(new_folder(tmp_path, segment_bytes=1), 0, 5, 10)
    os.truncate(segment(tmp_path), blocks_of(segment(tmp_path))[1][-1].offset)
    with pytest.raises(DamagedError, match=r"1.avro: after seq 5 .*cut short"):
        check(tmp_path)


def test_swapped_segments(tmp_path):
    write(new_folder(tmp_path, segment_bytes=1), 0, 5, 10, 15, 20)
    second, third = segment(tmp_path, 2).read_bytes(), segment(tmp_path, 3).read_bytes()
    segment(tmp_path, 2).write_bytes(third)
    segment(tmp_path, 3).write_bytes(second)
    with pytest.raises(DamagedError, match=r"2.avro: after seq 5 .*out of place"):
        check(tmp_path)


def test_a_segment_of_another_day(tmp_path):
    for name in "ab":
        write(new_folder(tmp_path / name, segment_bytes=1), 0, 5, 10)
    shutil.copy(segment(tmp_path / "b", 2), segment(tmp_path / "a", 2))
    with pytest.raises(DamagedError, match=r"2.avro: after seq 5 .*different journals"):
        check(tmp_path / "a")


@pytest.mark.parametrize("index", [0, 1])
def test_a_record_rewritten_with_a_valid_checksum(tmp_path, index):
    write(new_folder(tmp_path), 0, 5, 10)
    rewrite(segment(tmp_path), index, lambda records: records.replace(b"FRMA", b"FRMB", 1))
    with pytest.raises(DamagedError, match=f"up to seq {5 + 5 * index} do not match the hash"):
        check(tmp_path)


def test_a_deflate_bomb_is_not_inflated(tmp_path):
    write(new_folder(tmp_path), 0, 5)
    rewrite(segment(tmp_path), 0, lambda records: bytes(80 << 20))
    tracemalloc.start()
    with pytest.raises(DamagedError, match="inflates to more"):
        check(tmp_path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 << 20


def test_a_hostile_length(tmp_path):
    write(new_folder(tmp_path), 0, 5)
    found, (block,) = blocks_of(segment(tmp_path))
    hostile = b"\x02\xfe" + b"\xff" * 7 + b"\x7f" + found.sync
    segment(tmp_path).write_bytes(segment(tmp_path).read_bytes()[: block.offset] + hostile)
    with pytest.raises(DamagedError, match="length"):
        check(tmp_path)


def test_a_newer_format_is_no_damage(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(container, "FORMAT", 2)
        files.create(tmp_path, 1, 1)
    with pytest.raises(JournalError, match=r"format 2.*upgrade") as caught:
        files.FileJournal(tmp_path)
    assert not isinstance(caught.value, DamagedError)


def test_an_unfinished_block_is_damage_only_without_a_writer(tmp_path):
    journal = new_folder(tmp_path)
    with journal.writing(0), segment(tmp_path).open("ab", buffering=0) as file:
        file.write(b"\x06\x90")
        check(tmp_path)
    with pytest.raises(DamagedError, match="unfinished"):
        check(tmp_path)


def test_an_unfinished_creation_is_no_journal(tmp_path):
    files.create(tmp_path, 2, 1)
    segment(tmp_path).unlink()
    with pytest.raises(NoJournalError):
        files.FileJournal(tmp_path)
    assert new_folder(tmp_path).units == 1


@pytest.mark.parametrize(("call", "code"), [("pwrite", errno.ENOSPC), ("fsync", errno.EIO)])
@pytest.mark.parametrize("nth", range(1, 8))
def test_a_failed_write_loses_nothing_acknowledged(tmp_path, monkeypatch, call, code, nth):
    journal = new_folder(tmp_path, segment_bytes=1)
    write(journal, 0, 5)
    real, calls = getattr(os, call), []

    def failing(fd, *rest):
        calls.append(fd)
        if len(calls) < nth + (4 if call == "fsync" else 1):  # what opening the writers takes
            return real(fd, *rest)
        if rest:
            real(fd, rest[0][: len(rest[0]) // 2], rest[1])
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch:
        patch.setattr(os, call, failing)
        with pytest.raises(JournalError, match=f"cannot write .*{os.strerror(code)}"):
            write(journal, 5, 10, 15, 20)
    check(tmp_path)
    count = files.FileJournal(tmp_path).log(0, "inputs").count
    assert count == 5 + 5 * ((nth - 1) // (3 if call == "pwrite" else 4))
    write(files.FileJournal(tmp_path, segment_bytes=1), count, 30)
    assert read(files.FileJournal(tmp_path)) == cancels(0, 30)
