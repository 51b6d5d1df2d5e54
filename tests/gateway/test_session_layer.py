"""The session layer against FIX 4.2's session test cases, with no socket and a clock of our own."""

import random

import pytest

from strikelog.fix import store, wire
from strikelog.fix.session import Session
from strikelog.values.times import SECOND
from tests.gateway.client import framed, order

START_NS = 1_797_000_000 * SECOND
AGAIN = f"|43=Y|122={wire.format_time(START_NS)}"
LOGON = "A|98=0|108=30"


class Peer:
    def __init__(self, state):
        self.state, self.now_ns, self.taken = state, START_NS, []
        self.session = Session(state, "STRIKELOG", "A")

    def message(self, seq, text, name="A", late_s=0):
        return next(
            wire.Reader().feed(framed(text, seq, name, now_ns=self.now_ns - late_s * SECOND))
        )

    def log_on(self, seq=1, text=LOGON):
        self.session.disconnect()
        self.session.connect(self.now_ns)
        self.session.take_logon(self.message(seq, text), self.now_ns, answer=True)
        return self

    def say(self, seq, text, **how):
        message = self.message(seq, text, **how)
        if self.session.receive(message, self.now_ns):
            self.taken.append(message.get(11))
        return self

    def report(self, *ids):
        for client_id in ids:
            self.session.send("8", [(11, client_id)], self.now_ns)
        return self

    def wait(self, seconds):
        self.now_ns += seconds * SECOND
        self.session.tick(self.now_ns)
        return self

    def heard(self, *tags):
        """Each message as its type, its number and those of the tags that it has."""
        reader, found = wire.Reader(), []
        for _ in range(100):
            if not self.session.has_output():
                assert reader.garbled_bytes == 0
                return [
                    " ".join([m.type, m.text(34), *[f"{t}={m.get(t)}" for t in tags if m.get(t)]])
                    for m in found
                ]
            found += reader.feed(self.session.pull(self.now_ns))
        raise AssertionError("it never stops writing")


@pytest.fixture
def new(tmp_path):
    with store.opened(tmp_path / "state", "journal") as state:
        yield Peer(state)


@pytest.fixture
def peer(new):
    assert new.log_on().heard(108) == ["A 1 108=30"]
    return new


@pytest.mark.parametrize(
    ("seq", "text", "why"),
    [
        (1, "A|98=0", "tag 108"),
        (1, "A|98=0|108=301", "tag 108"),
        (1, "A|98=1|108=30", "tag 98"),
        (2, f"{LOGON}|141=Y", "tag 34"),
        (0, LOGON, "too low"),
    ],
)
def test_a_bad_logon_is_told_why(new, seq, text, why):
    assert new.log_on(seq, text).heard() == ["5 1"]
    assert why in new.session.ending
    assert new.say(1, order("X")).taken == []


def test_silence_brings_a_heartbeat_a_test_request_and_a_logout(peer):
    assert [peer.wait(s).heard() for s in (29, 1, 7, 29, 7)] == [[], ["0 2"], ["1 3"], [], ["5 4"]]


def test_our_own_stall_logs_nobody_out(peer):
    assert peer.wait(100).wait(1).heard() == ["1 2"]
    assert peer.say(2, order("X")).taken == ["X"]


def test_an_answer_to_a_test_request_keeps_the_session(peer):
    assert peer.wait(37).heard() == ["1 2"]
    assert peer.say(2, "0").wait(36).heard() == ["0 3"]
    assert peer.say(3, "1|112=hello").heard(112) == ["0 4 112=hello"]


def test_a_gap_is_asked_for_once_and_taken_in_order(peer):
    assert peer.say(4, order("B")).say(5, order("C")).heard(7, 16) == ["2 2 7=2 16=0"]
    peer.say(2, order("A") + AGAIN).say(3, f"4{AGAIN}|123=Y|36=4")
    peer.say(4, order("B") + AGAIN).say(5, order("C") + AGAIN).say(5, order("C") + AGAIN)
    assert (peer.taken, peer.heard()) == (["A", "B", "C"], [])


def test_a_resend_that_never_comes_is_asked_for_again(peer):
    assert peer.say(3, "0").heard(7) == ["2 2 7=2"]
    assert peer.wait(31).say(4, "0").heard(7) == ["0 3", "2 4 7=2"]


def test_reports_are_resent_and_session_messages_are_gap_filled(peer):
    peer.report("A").say(2, "1|112=x").say(3, "1|112=y").report("B").heard()
    assert peer.say(4, "2|7=1|16=0").heard(43, 36, 11) == [
        "4 1 43=Y 36=2",
        "8 2 43=Y 11=A",
        "4 3 43=Y 36=5",
        "8 5 43=Y 11=B",
    ]
    assert peer.say(5, "2|7=2|16=3").heard(36) == ["8 2", "4 3 36=4"]
    assert peer.say(6, "2|7=5|16=999999").say(7, "2|7=2|16=2").heard() == ["8 2", "4 3", "8 5"]


def test_a_long_resend_is_whole(peer):
    peer.report(*range(700)).heard()
    assert peer.say(2, "2|7=2|16=0").heard(11) == [f"8 {n + 2} 11={n}" for n in range(700)]


def test_gaps_both_ways_and_nothing_overtakes_the_logon(peer):
    peer.report("A").log_on(5).say(6, "2|7=2|16=0")
    assert peer.heard(7, 36) == ["A 3", "8 2", "4 3 36=4", "2 4 7=2"]


def test_a_logout_is_answered_after_the_resend_before_it(peer):
    peer.report("A").heard()
    assert peer.say(2, "2|7=2|16=0").say(3, "5").heard() == ["8 2", "5 3"]


def test_a_sequence_reset_goes_only_forward(peer):
    assert peer.say(99, "4|36=10").say(10, order("A")).taken == ["A"]
    assert peer.say(11, "4|36=5").heard(371) == ["3 2 371=36"]
    assert peer.say(11, order("B")).taken == ["A", "B"]


@pytest.mark.parametrize("connected", [False, True])
def test_a_reset_keeps_the_reports_that_were_never_written(peer, connected):
    peer.say(2, order("X")).report("seen").heard()
    (peer.report("missed").say if connected else peer.report("missed").log_on)(1, f"{LOGON}|141=Y")
    assert peer.heard(141, 97, 11) == ["A 1 141=Y", "8 2 97=Y 11=missed"]
    assert peer.say(2, order("Y")).taken == ["X", "Y"]


@pytest.mark.parametrize(
    ("seq", "text", "how", "answer"),
    [
        (1, order("X"), {}, ["5 2"]),
        (1, order("X") + AGAIN, {}, []),
        (1, order("X") + "|43=Y", {}, ["3 2 373=1"]),
        (2, order("X") + "|43=Y|122=20990101-00:00:00", {}, ["3 2 373=10", "5 3"]),
        (2, order("X"), {"name": "B"}, ["3 2 373=9", "5 3"]),
        (2, order("X"), {"late_s": 121}, ["3 2 373=10", "5 3"]),
        (2, order("X") + "|38=2", {}, ["3 2 373=5"]),
        (2, order("X") + "|1=", {}, ["3 2 373=4"]),
        (2, order("X") + "|what", {}, ["3 2 373=0"]),
        ("x", order("X"), {}, ["5 2"]),
        (2, "2|7=3|16=2", {}, ["3 2 373=5"]),
        (2, LOGON, {}, ["5 2"]),
    ],
)
def test_a_faulty_message_is_not_taken(peer, seq, text, how, answer):
    assert (peer.say(seq, text, **how).heard(373), peer.taken) == (answer, [])


def test_numbers_and_reports_outlive_the_process(tmp_path):
    with store.opened(tmp_path / "state", "journal") as state:
        Peer(state).log_on().say(2, order("X")).report("A")
        state.commit()
    with store.opened(tmp_path / "state", "journal") as state:
        peer = Peer(state)
        assert peer.log_on(2).heard(58) == ["5 3 58=MsgSeqNum too low, expecting 3 but received 2"]
        assert peer.log_on(3).say(4, "2|7=2|16=2").heard(11) == ["A 4", "8 2 11=A"]


def test_fuzzed_bytes_never_hide_the_next_good_message():
    rng = random.Random(1)
    good = framed(order("GOOD"), 2, "A", now_ns=START_NS)
    for _ in range(1500):
        data = bytearray(framed(order("X"), 1, "A", now_ns=START_NS) * 2)
        for _ in range(rng.randint(1, 5)):
            at = rng.randrange(len(data))
            noise = rng.choice([rng.randbytes(3), b"", b"\x01", b"9", b"8=FIX.4.2\x019="])
            data[at : at + rng.randrange(8)] = noise
        data += bytes(wire.MAX_BODY_BYTES + 7) + good
        reader, found, cut = wire.Reader(), [], rng.randrange(1, 300)
        try:
            for piece in (data[:cut], data[cut:-cut], data[-cut:]):
                found += reader.feed(bytes(piece))
        except wire.OversizedError:
            continue
        assert found[-1].get(11) == "GOOD"


def test_fuzzed_messages_leave_the_session_in_order(peer):
    rng, taken = random.Random(2), 0
    tags = [7, 16, 36, 43, 49, 52, 58, 97, 98, 108, 112, 122, 123, 141, 0, "x"]
    values = [
        "Y",
        "Y",
        "0",
        "1",
        "2",
        "5",
        "30",
        "-1",
        "",
        "9" * 17,
        "9" * 40,
        "٣",
        "00010101-00:00:00",
    ]
    for _ in range(5000):
        expected = peer.state.counter("in A") + 1
        if not peer.session.logged_on:
            reset = expected > 1000 or rng.random() < 0.3
            peer.log_on(*((1, f"{LOGON}|141=Y") if reset else (expected,)))
            assert peer.session.logged_on
            continue
        fields = [f"{tag}={rng.choice(values)}" for tag in rng.sample(tags, rng.randrange(4))]
        text = rng.choice([*"012345ADD?", "", "2|7=1|16=0", "4|36=9", f"D{AGAIN}", LOGON])
        seq = rng.choice([expected] * 8 + [expected + 2, expected - 1, 1, *values[6:9]])
        peer.say(seq, "|".join([text, *fields])).wait(rng.choice([0, 0, 0, 20]))
        if len(peer.taken) > taken:
            assert int(seq) == expected
            taken += 1
        if rng.random() < 0.5:
            peer.report("R").heard()
    assert taken > 300
