"""A real QuickFIX initiator, which validates every message against the shipped dictionary."""

import socket
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta
from importlib.util import find_spec
from pathlib import Path

import pytest

import strikelog
from strikelog.fix.wire import Message
from tests.fix.dictionary import PATH, message
from tests.gateway.client import PASSWORD, SERIES, Exchange, account, order
from tests.live.serving import eventually

pytestmark = pytest.mark.skipif(not find_spec("quickfix"), reason="QuickFIX has no wheel here")

C55, C60 = "XYZ270319C00055000", "XYZ270319C00060000"
LEGS = (
    f"555=2|654=a|600={C55}|623=1|624=1|654=b|600=XYZ|608=OC|611=20270319|612=60|623=1|624=2|564=O"
)
SETTINGS = """\
[DEFAULT]
ConnectionType=initiator
BeginString=FIX.4.2
TargetCompID=STRIKELOG
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
ReconnectInterval=1
HeartBtInt=300
LogonTimeout=300
StartTime={start:%H:%M:%S}
EndTime={end:%H:%M:%S}
UseDataDictionary=Y
DataDictionary={dictionary}
ValidateUserDefinedFields=Y
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
AllowUnknownMsgFields=N
[SESSION]
SenderCompID=MMKA
"""
MARKET = f"""\
09:30:02 quote id=M55 member=MMKB series={C55} bid=2.00 bid_qty=50 ask=2.20 ask_qty=50
09:30:02 quote id=M60 member=MMKB series={C60} bid=1.00 bid_qty=50 ask=1.20 ask_qty=50
09:30:02 order id=S1 member=FRMB series={SERIES} side=sell qty=2 price=2.50
09:30:02 away series={SERIES} venue=BOX bid=1.00 bid_qty=10 ask=2.80 ask_qty=10
"""
WHILE_CUT_OFF = f"""\
09:31:00 route_report id=AWAY member=MMKA venue=BOX filled=1 price=2.80
09:31:01 order id=S2 member=FRMB series={SERIES} side=sell qty=3 price=2.45
09:31:02 complex id=S3 member=FRMB legs=+1:{C55},-1:{C60} side=sell qty=1 price=1.00 coa=false
09:31:03 error_agreement member=MMKA trade_id=1
09:31:03 error_agreement member=FRMB trade_id=1
09:31:04 error_agreement member=MMKA trade_id=4 price=2.40
09:31:04 error_agreement member=FRMB trade_id=4 price=2.40
"""
# Each request, and all its answers in order.
BEFORE = {
    order("A", qty=5, price="2.50"): ["8|11=A|150=0", "8|11=A|150=1|32=2|31=2.50|151=3"],
    "G|11=B|41=A|38=5|44=2.45": ["8|11=B|41=A|150=5|151=3"],
    f"AB|11=X|54=1|38=1|40=2|44=1.20|9303=BL|{LEGS}": [
        "8|11=X|150=0|167=MLEG",
        "8|11=X|150=2|442=3|31=1.20",
        "8|11=X|442=2|202=55.00|54=1|31=2.20",
        "8|11=X|442=2|202=60.00|54=2|31=1.00",
    ],
    f"AB|11=Y|54=1|38=1|40=2|44=1.00|9303=BL|{LEGS}": ["8|11=Y|150=0"],
    order("SLID", price="2.80"): ["8|11=SLID|150=0", "8|150=D|378=6|9690=2.80|9691=2.75"],
    "F|11=C|41=SLID": ["8|11=C|41=SLID|150=4"],
    "F|11=D|41=SLID": ["9|11=D|102=1"],
    order("AWAY", price="2.80") + "|9303=R": ["8|11=AWAY|150=0"],
    order("NO", series="NONE"): ["8|11=NO|150=8|103=1"],
    f"S|117=Q|55={C55}|132=1.50|134=1|133=2.90|135=1": ["b|117=Q|297=0"],
    f"c|320=DEF|{LEGS}": [f"d|320=DEF|107=+1:{C55},-1:{C60}"],
    "D|11=R|9370=7|54=2|38=1|44=1": ["8|11=R|150=8"],
    "D|11=RESET|7692=F": ["B|148=risk_reset"],
}
MISSED = [
    "8|11=AWAY|150=2|30=BOX|9730=X|31=2.80",
    "8|11=B|150=2|32=3|31=2.45|14=5|6=2.47",
    "8|11=Y|150=2|442=3|31=1.00",
    "8|11=Y|442=2|54=1",
    "8|11=Y|442=2|54=2",
    "UCC|11=A|20=1|19=0-T1B|6655=0",
    "UCC|11=B|20=2|19=0-T4B|9620=2.40",
]


class Initiator:
    def __init__(self, folder, port, dictionary):
        now, hour = datetime.now(UTC), timedelta(hours=1)  # QuickFIX resets at its session's end
        text = SETTINGS.format(port=port, dictionary=dictionary, start=now - hour, end=now + hour)
        (folder / "quickfix.cfg").write_text(text)
        self._log, self._checked = folder / "quickfix.log", 0
        line = [sys.executable, Path(__file__).with_name("initiator.py"), "quickfix.cfg", PASSWORD]
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                line, cwd=folder, stdin=subprocess.PIPE, stdout=log, stderr=log, bufsize=0
            )

    def close(self):
        with self._process:
            self._process.kill()

    def told(self, what):
        assert self._process.poll() is None, self._log.read_text()
        lines = [line.partition(b" ") for line in self._log.read_bytes().split(b"\n")[:-1]]
        return [Message(text) for word, _, text in lines if word == what.encode()]

    def rejects(self):
        return [m for m in self.told("sent") if m.type == "3"]

    def send(self, text):
        self._process.stdin.write(f"{text}\n".encode())

    def _unchecked(self):
        assert [m.body for m in self.rejects()] == []
        return [m for m in self.told("received") if m.type not in "0124A"][self._checked :]

    def expect(self, texts):
        """The next messages have these fields."""
        eventually(lambda: len(self._unchecked()) >= len(texts))
        found = self._unchecked()[: len(texts)]
        self._checked += len(texts)
        for text, m in zip(texts, found, strict=True):
            assert set(message(text).fields) <= set(m.fields), (text, m.body)
        return found


@pytest.fixture
def port():
    """Bound but not listening, so that nothing else takes it while the gateway is down."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture
def exchange(tmp_path):
    with Exchange(tmp_path, {"MMKA": account("MMKA")}, MARKET) as opened:
        yield opened


def test_it_trades_is_cut_off_and_recovers(tmp_path, exchange, port):
    server = exchange.start("all", "--fix", port)
    with closing(Initiator(tmp_path, port, PATH)) as member:
        eventually(lambda: member.told("logon"))
        for request, answers in BEFORE.items():
            member.send(request)
            member.expect(answers)

        server.kill()
        eventually(lambda: member.told("logout"))
        member.send(f"AB|11=LATE|54=1|38=1|40=2|44=0.90|9303=BL|{LEGS}")
        eventually(lambda: "LATE" in ids(member.told("sent")))
        (tmp_path / "more.txt").write_text(WHILE_CUT_OFF)
        strikelog.run(tmp_path / "more.txt", exchange.journal, append=True, project=False)
        exchange.start("all", "--fix", port)

        assert all(m.flag(43) for m in member.expect(MISSED))
        member.expect(["8|11=LATE|150=0"])
        member.send("F|11=END|7700=AB|7695=K")
        ended = member.expect(["8|150=4", "8|150=4", "8|150=4", "8|150=M|7695=K"])
        assert sorted(ids(ended)) == ["END", "LATE", "Q", "Q"]
        assert not [m for m in member.told("received") if b"FRMB" in m.body or b"MMKB" in m.body]
    entered = strikelog.events(exchange.journal, inputs=True, types="complex")
    assert [e["id"] for e in entered] == ["X", "Y", "S3", "LATE"]


def ids(messages):
    return [m.get(11) for m in messages]


def test_its_validation_is_on(tmp_path, exchange, port):
    lacking = tmp_path / "lacking.xml"
    lacking.write_text(PATH.read_text().replace('<field name="GiveUp" required="N"/>', ""))
    exchange.start("all", "--fix", port)
    with closing(Initiator(tmp_path, port, lacking)) as member:
        eventually(lambda: member.told("logon"))
        member.send(order("A"))
        assert eventually(member.rejects)[0].get(371) == "20003"
