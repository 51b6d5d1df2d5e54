import json
import socket
import subprocess
import threading
from pathlib import Path

import pytest

import strikelog
from strikelog import InputError, days
from strikelog.live.spool import SpoolQueue
from tests.cluster import free_ports
from tests.live.serving import (
    COMMAND,
    DAY,
    Server,
    command,
    eventually,
    is_projected,
    output_digests,
    simulate_two_units,
)

VENUE = Path(__file__).parents[1] / "scenarios" / "venue.scenario"
ORDER = "order id=Z member=CUST series=XYZ270319C00050000 side=buy qty=1 price=0.50\n"


@pytest.fixture
def live(tmp_path):
    """A journal that this process serves."""
    stop, journal = threading.Event(), tmp_path / "day"
    keywords = {"stop": stop, "clock": "given"}
    thread = threading.Thread(target=strikelog.serve, args=["all", journal], kwargs=keywords)
    thread.start()
    eventually(lambda: days.find_day(journal))
    yield journal
    stop.set()
    thread.join()


def test_a_standby_takes_over_from_a_killed_process_and_nothing_is_doubled(tmp_path):
    whole, batch = simulate_two_units(tmp_path, 2000)
    part, day = tmp_path / "part.jsonl", tmp_path / "day"
    part.write_text("".join(whole.read_text().splitlines(True)[:1200]))
    words = ["all", day, "--units", 2, "--clock", "given"]
    with Server(tmp_path / "1.log", *words) as first:
        first.wait_for(event="active", service="exchange", unit=1)
        with Server(tmp_path / "2.log", *words) as second:
            second.wait_for(event="standby", service="exchange")
            sent = strikelog.submit(part, day, client="desk").sequenced
            first.kill()
            again = strikelog.submit(whole, day, client="desk")
            assert (again.repeats, again.sequenced) == (sent, 2000 - sent)
            eventually(lambda: is_projected(day))
            eventually(lambda: second.get("/health")[0] == 200)
            assert json.loads(second.get("/health")[1]) == dict.fromkeys(
                ["exchange", "book", "audit", "clearing", "surveillance"], "ok"
            )
            metrics = second.get("/metrics")[1]
            assert 'strikelog_lag_records{service="audit",unit="1"} 0.0' in metrics
            assert 'strikelog_batch_seconds_count{service="matcher",unit="0"}' in metrics
            assert second.get("/other")[0] == 404
            assert second.stop() == 0
    assert output_digests(day) == output_digests(batch)
    assert strikelog.replay(day).difference is None
    assert strikelog.verify_tables(day).differences == 0


def test_the_answers_are_the_outputs_and_a_resend_has_none(live):
    first = strikelog.submit(DAY, live, client="desk")
    assert first.answers == list(strikelog.events(live))
    again = command("submit", DAY, "--journal", live, "--client", "desk")
    assert (again.returncode, again.stdout) == (0, "")
    assert again.stderr == "17 requests: 0 sequenced, 17 dropped as repeats, 0 set aside\n"


def test_a_typed_line_is_answered_before_the_next_and_a_bad_one_ends_it(live):
    strikelog.submit(DAY, live)
    line = [*COMMAND, "submit", "--journal", live, "--format", "jsonl"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(line, text=True, **pipes) as process:
        process.stdin.write(ORDER)
        process.stdin.flush()
        answer = json.loads(process.stdout.readline())
        assert (answer["type"], answer["id"]) == ("accepted", "Z")
        _, said = process.communicate("cancel id=Z member=CUST\nordr id=1\n")
    assert process.returncode == 2
    assert "standard input:3: unknown" in said
    assert len(list(strikelog.events(live, types="cancelled", order="Z"))) == 1


def test_an_unreadable_request_is_set_aside_and_the_rest_go_on(live, tmp_path, monkeypatch):
    monkeypatch.setattr("strikelog.intake.fields.MAX_FIELD", 2000)  # a client with no such check
    SpoolQueue(str(live), 1).post(0, [b"\xff\xff\xff"])
    (tmp_path / "long.txt").write_text(
        DAY.read_text() + "10:01:00 " + ORDER.replace("id=Z", "id=" + "Z" * 1025)
    )
    done = strikelog.submit(tmp_path / "long.txt", live)
    assert (done.sequenced, done.repeats) == (17, 0)
    assert done.set_aside == ["request 18: its id holds a NUL, or over 1,024 characters"]
    kept = sorted(live.glob("requests/unit-0/unreadable/*.request"))
    assert len(kept) == 2
    assert kept[0].read_bytes() == b"\xff\xff\xff"
    assert (
        kept[1].with_suffix(".cause").read_text()
        == "its id holds a NUL, or over 1,024 characters\n"
    )


def test_a_tick_ends_an_auction_in_a_quiet_market(live, tmp_path):
    (tmp_path / "auction.txt").write_text(
        "09:30:01 underlying symbol=XYZ price=50.00\n"
        "09:45:00 quote id=Q1 member=MMKA bid=6.00 bid_qty=10 ask=6.50 ask_qty=10\n"
        "09:45:01 quote id=Q2 member=MMKB series=XYZ270319C00055000 bid=3.00 bid_qty=9"
        " ask=3.30 ask_qty=9\n"
        "complex id=C1 legs=+1:XYZ270319C00050000,-1:XYZ270319C00055000 side=buy qty=1 price=3.40\n"
    )
    done = strikelog.submit([VENUE, tmp_path / "auction.txt"], live)
    assert "auction_started" in [answer["type"] for answer in done.answers]
    (ended,) = eventually(lambda: list(strikelog.events(live, types="auction_ended")))
    (cause,) = strikelog.events(live, inputs=True, seq=ended["seq"])
    assert cause["type"] == "tick"


def test_submit_says_when_nobody_is_serving(tmp_path):
    with pytest.raises(InputError, match=r"there is no journal in .*`strikelog serve all`"):
        strikelog.submit(DAY, tmp_path, timeout=0.1)
    days.create_day(tmp_path, 1, 1)
    with pytest.raises(InputError, match=r"no answer .* stay queued.*--client desk"):
        strikelog.submit(DAY, tmp_path, client="desk", timeout=0.1)
    (tmp_path / "order.txt").write_text(ORDER)
    with pytest.raises(InputError, match="has not started"):
        strikelog.submit(tmp_path / "order.txt", tmp_path)


@pytest.mark.parametrize(
    ("service", "keywords", "cause"),
    [
        ("matcher", {}, "use `serve all`"),
        ("sequencer", {}, "use `serve all`"),
        ("books", {}, "there is no service 'books'"),
        ("all", {"clock": "sundial"}, "there is no clock"),
        ("all", {"http": "70000"}, "is not .HOST:.PORT"),
        ("all", {"units": 257}, "from 1 to 256 units"),
        ("all", {"units": 2}, "has 1 unit"),
        ("book", {"db": "mysql://127.0.0.1/x"}, "not supported"),
    ],
)
def test_a_mistake_is_not_retried(tmp_path, service, keywords, cause):
    days.create_day(tmp_path, 1, 1)
    with pytest.raises(InputError, match=cause):
        strikelog.serve(service, tmp_path, **keywords)


def test_an_address_that_is_wrong_or_taken_is_not_retried(tmp_path):
    with socket.socket() as held:  # bound, so nothing else can be listening there
        held.bind(("127.0.0.1", free_ports(1)))
        port = held.getsockname()[1]
        with pytest.raises(InputError, match="no broker answers"):
            strikelog.serve("matcher", f"kafka://127.0.0.1:{port}/day")
        with pytest.raises(InputError, match="cannot use the database"):
            strikelog.serve("all", tmp_path, db=f"postgresql://127.0.0.1:{port}/day")
        done = command("serve", "all", tmp_path, "--http", port)
    assert done.returncode == 2
    assert f"cannot listen on 127.0.0.1:{port}" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_damage_ends_it(tmp_path):
    strikelog.run(DAY, tmp_path, project=False)
    path = tmp_path / "unit-0" / "inputs-000001.avro"
    data = bytearray(path.read_bytes())
    data[-150] ^= 1
    path.write_bytes(data)
    with pytest.raises(strikelog.DamageError, match="inputs-000001"):
        strikelog.serve("all", tmp_path)
