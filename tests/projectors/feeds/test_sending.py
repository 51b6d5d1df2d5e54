"""Where a feed goes: UDP on loopback, live or not, and files."""

import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

import strikelog
from tests.projectors.feeds.receiver import Receiver, number, split

MORNING = "10:00:01 order id=B1 side=buy qty=7 price=1.10\n"
LATER = "10:00:02 order id=S1 member=FRMB series=XYZ270319C00050000 side=sell qty=2 price=1.10\n"
CLOSE = "16:00:00 tick\n"


@pytest.fixture
def listener():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listening:
        listening.bind(("127.0.0.1", 0))
        listening.settimeout(60)  # only keeps a broken test from hanging
        yield listening


def hear(listener, heard, until):
    while not until(datagram := listener.recv(2000)):
        heard.append(datagram)
    heard.append(datagram)


def sequenced(datagrams):
    return [d for d in datagrams if d[2] and number(d, 4, 4)]


def test_a_recorded_day_is_sent_as_it_is_saved(ran, published, listener, cli):
    day = ran(MORNING + LATER + CLOSE)
    saved = list(split(published(day, "top").read_bytes()))
    done = cli(day, "--kind", "top", "--udp", listener.getsockname()[1], "--rate", 500)
    assert done == (0, "", f"{len(saved)} datagrams\n")
    assert [listener.recv(2000) for _ in saved] == saved


def test_following_a_journal_as_it_grows(ran, published, listener, tmp_path):
    day, heard = ran(MORNING), []
    command = [sys.executable, "-m", "strikelog", "feed", day, "--follow"]
    command += ["--udp", f"127.0.0.1:{listener.getsockname()[1]}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        try:
            hear(listener, heard, lambda d: d[2] == 0)
            assert number(heard[-1], 4, 4) == 13
            (tmp_path / "more.txt").write_text(LATER + CLOSE)
            strikelog.run(tmp_path / "more.txt", day, append=True, project=False)
            hear(listener, heard, lambda d: d[-4:] == b"H   ")
            hear(listener, heard, lambda d: d[2] == 0)
            assert number(heard[-1], 4, 4) == 0
            process.send_signal(signal.SIGTERM)
            hear(listener, heard, lambda d: d[8:10] == b"\x06\x2d")
            assert process.wait(60) == 0
        finally:
            process.kill()
    receiver = Receiver("pitch")
    for datagram in heard:
        receiver.take(datagram)
    assert receiver.seen[0x2E] >= 2 * len(receiver.names)
    assert sequenced(heard) == sequenced(split(published(day, "pitch").read_bytes()))


@pytest.mark.services
def test_a_day_on_kafka(broker, ran, published, listener):
    day, topics, stop, heard = ran(MORNING), broker.new_journal(), Event(), []
    strikelog.archive(day, topics)
    with ThreadPoolExecutor(1) as pool:
        port = listener.getsockname()[1]
        sending = pool.submit(strikelog.feed, topics, "pitch", udp=port, follow=True, stop=stop)
        try:
            hear(listener, heard, lambda d: d[15:16] == b"\x22")
            more = day.with_suffix(".more")
            more.write_text(LATER + CLOSE)
            strikelog.run(more, day, append=True, project=False)
            strikelog.archive(day, topics)
            hear(listener, heard, lambda d: d[-4:] == b"H   ")
        finally:
            stop.set()
        hear(listener, heard, lambda d: d[8:10] == b"\x06\x2d")
        assert sending.result() == len(heard)
    saved = published(day, "pitch").read_bytes()
    assert sequenced(heard) == sequenced(split(saved))
    assert published(topics, "pitch").read_bytes() == saved


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a journal"),
        ("DAY", "give --out FILE or --udp"),
        ("DAY --out x --follow", "go with --udp"),
        ("DAY --out x --format text", "--format goes with --decode"),
        ("DAY --out nowhere/x", "there is no folder nowhere"),
        ("DAY --udp 70000", "is not [HOST:]PORT"),
        ("DAY --udp 0", "port 0"),
        ("DAY --decode x", "takes only --kind and --format"),
        ("--decode x", "No such file"),
    ],
)
def test_mistakes(ran, cli, tmp_path, monkeypatch, line, cause):
    monkeypatch.chdir(tmp_path)
    status, _, err = cli(*line.replace("DAY", ran("").name).split())
    assert (status, cause in err) == (2, True), err
    assert not (tmp_path / "x").exists()


def test_a_feed_may_be_kept_beside_the_journal_but_replaces_none_of_it(ran):
    day = ran(MORNING)
    for file in [path for path in day.rglob("*") if path.is_file()]:
        with pytest.raises(strikelog.InputError, match="belongs to the journal"):
            strikelog.feed(day, "pitch", out=file)
    assert strikelog.feed(day, "top", out=day / "top") == strikelog.feed(
        day, "top", out=day / "top"
    )
    assert strikelog.verify(day).inputs == 18
