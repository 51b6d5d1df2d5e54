"""Real packets, captures as tools save them, and damage."""

import io
import json
import random
from collections import Counter

import dpkt
import pytest

import strikelog
from tests.projectors.feeds.receiver import split

COMPLEX = "data/pcap/Options.ComplexDepthOfBook.Pitch.v2.1.18"
DEPTH = "data/pcap/Options.DepthOfBook.Pitch.v2.39.4"
TRADING = """
10:00:01 order id=S side=sell qty=100 price=400.00 display=10 attributable=true
10:00:02 order id=B member=FRMB side=buy qty=25 price=400.00
10:00:03 order id=C side=buy qty=1 price=390.00
10:00:04 replace id=C price=391.00
10:00:05 complex id=D legs=+1:XYZ270319C00055000,-1:XYZ270319P00050000 side=buy qty=1 price=-1.00
16:00:00 tick
"""


def frame(data, port=30001):
    udp = dpkt.udp.UDP(dport=port, ulen=8 + len(data), data=data)
    return dpkt.ip.IP(p=17, data=udp)


def capture(frames, module=dpkt.pcap, **options):
    out = io.BytesIO()
    writer = module.Writer(out, **options)
    for each in frames:
        writer.writepkt(bytes(each), 1)
    return out.getvalue()


def ethernet(data, port=30001):
    return dpkt.ethernet.Ethernet(data=frame(data, port))


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        (f"{COMPLEX}/AuctionCancelMessage", "auction_cancel unit=33 seq=9974447"),
        (
            f"{COMPLEX}/AuctionNotificationMessage",
            "auction_type=C side=B price=0.00 qty=1 customer=N",
        ),
        (f"{COMPLEX}/AuctionUpdateMessage", "symbol=T026qL opening_type=G"),
        (f"{COMPLEX}/ComplexInstrumentDefinitionExpandedMessage", "legs=+1:021FXz,-1:021FXv"),
        (f"{COMPLEX}/DeleteOrderMessage", "delete_order unit=33"),
        (f"{COMPLEX}/Heartbeat", "heartbeat unit=1 seq=1"),
        (f"{COMPLEX}/ModifyOrderShortMessage", "qty=11 price=434.71|-220.65"),
        (f"{COMPLEX}/OrderExecutedMessage", "qty=1 exec_id=0X1L00258 condition=f"),
        (f"{COMPLEX}/SymbolMappingMessage", 'symbol=027wuE osi_symbol="SPX   200619P00500000"'),
        (f"{COMPLEX}/TimeMessage", "seconds=33969\n09:26:09.429289000 delete_order"),
        (f"{DEPTH}/AddOrderLongMessage", "side=B qty=1000 symbol=A price=0.0029"),
        (f"{DEPTH}/DeleteOrderMessage", "delete_order unit=1 seq=42 order_id=1V6HCH00000K"),
        (f"{DEPTH}/Heartbeat", "heartbeat unit=1 seq=1"),
        (f"{DEPTH}/ModifyOrderLongMessage", "qty=1000 price=0.0026"),
    ],
)
def test_real_packets(shared_file, cli, name, shown):
    status, out, _ = cli("--decode", shared_file(f"{name}.pcap"))
    assert (status, shown in out, "unknown" in out) == (0, True, False)


def test_the_kind_of_feed_settles_a_short_price(shared_file, cli):
    file = shared_file(f"{COMPLEX}/ModifyOrderShortMessage.pcap")
    assert "--kind settles it" in cli("--decode", file)[2]
    _, out, err = cli("--decode", file, "--kind", "complex", "--format", "jsonl")
    assert (json.loads(out)["price"], err) == ("-220.65", "")


@pytest.mark.parametrize(
    ("kind", "prices"),
    [("pitch", {"400.00", "390.00", "391.00"}), ("complex", {"-1.00"})],
)
def test_a_whole_feed_shows_its_own_kind(ran, published, kind, prices):
    messages = strikelog.feed_messages(published(ran(TRADING), kind))
    assert {m["price"] for m in messages if "price" in m} == prices


FORMS = {
    "pcapng": lambda ds: capture(map(ethernet, ds), dpkt.pcapng),
    "nanoseconds": lambda ds: capture(map(ethernet, ds), nano=True),
    "bare IP": lambda ds: capture(map(frame, ds), linktype=101),
    "any device": lambda ds: capture((dpkt.sll.SLL(data=frame(d)) for d in ds), linktype=113),
    "VLAN, padded": lambda ds: capture(
        bytes(12) + b"\x81\0\0\5\x08\0" + bytes(frame(d)) + bytes(6) for d in ds
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_captures_as_tools_save_them(ran, published, tmp_path, form):
    raw = published(ran(TRADING), "pitch")
    (tmp_path / "saved").write_bytes(FORMS[form](split(raw.read_bytes())))
    assert list(strikelog.feed_messages(tmp_path / "saved")) == list(strikelog.feed_messages(raw))


def test_other_traffic_unknown_types_and_longer_messages(tmp_path, cli):
    datagram = bytes.fromhex("1400020105000000" "04eeabcd" "082001000000ffff")  # fmt: skip
    escape = b"\x2e\0\1\1\0\0\0\0\x26\x2e" + b"\x1b[2J\n".ljust(36)
    frames = [ethernet(b"a name lookup", 53), ethernet(datagram), ethernet(escape)]
    (tmp_path / "mixed").write_bytes(capture(frames))
    assert cli("--decode", tmp_path / "mixed")[1].splitlines() == [
        "not_pitch packet=1",
        "unknown unit=1 seq=5 code=0xEE bytes=abcd",
        "time unit=1 seq=6 seconds=1",
        r'symbol_mapping unit=1 seq=0 symbol="\u001b[2J\n"',
    ]


GOOD = bytes.fromhex("0e00010101000000062001000000")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"09:30:00 order id=B1\n", "neither a capture nor a file of PITCH datagrams"),
        (GOOD + GOOD[:5], "byte 14: it has only 5 of a header's 8 bytes"),
        (GOOD + GOOD[:-1], "byte 14: its header gives a length of 14, but it has 13"),
        (GOOD + bytes(8), "byte 14: its header gives a length of 0"),
        (GOOD[:8] + bytes(6), "message 1 of 1 does not fit"),
        (GOOD[:2] + b"\0" + GOOD[3:], "6 bytes more than its 0 messages"),
        (GOOD[:9] + b"\x29" + GOOD[10:], "delete_order message has 6 bytes, and needs 14"),
        (capture([ethernet(GOOD)] * 2)[:-3], "packet 2: the capture ends in the middle"),
        (capture([ethernet(GOOD), ethernet(GOOD[:-1])]), "packet 2: its header gives a length"),
        (capture([]) + b"\xff" * 16, "packet 1: it claims a length of 4,294,967,295"),
        (capture([], linktype=105), "link type 105"),
        (capture([ethernet(b"a name lookup")]), "no packet holds a whole PITCH datagram"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(tmp_path, cli, data, cause):
    (tmp_path / "damaged").write_bytes(data)
    status, _, err = cli("--decode", tmp_path / "damaged")
    assert (status, cause in err) == (2, True), err


def mutated(dice, data):
    data = bytearray(data)
    for _ in range(dice.choice([1, 1, 2, 8])):
        at = dice.randrange(min(len(data), dice.choice([100, len(data)])) or 1)
        size = dice.choice([1, 1, 2, 4, 40])
        noise = dice.choice([dice.randbytes(size), bytes(size), b"\xff" * size])
        data[at : at + dice.choice([size, size, size, 0, 2 * size, len(data)])] = noise
    return data


def test_fuzzed_files_are_read_or_refused(ran, published, tmp_path):
    day, dice, ends = ran(TRADING), random.Random(1), Counter()
    samples = [published(day, kind).read_bytes() for kind in ("pitch", "top", "complex")]
    samples += [save(split(dice.choice(samples[:3]))) for save in FORMS.values()]
    for _ in range(3000):
        data = mutated(dice, dice.choice(samples))
        (tmp_path / "fuzzed").write_bytes(data)
        try:
            for read, _ in enumerate(strikelog.feed_messages(tmp_path / "fuzzed")):
                assert read < len(data)
            ends["read"] += 1
        except strikelog.InputError:
            ends["refused"] += 1
    assert min(ends["read"], ends["refused"]) > 300
