"""The report of Rule 21.13(b) as OCC-style trade capture, in FIXML 5.0 SP2.

A change to a trade cancels the report that stood and, unless it is a bust, adds a new one.
"""

import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO

from lxml import etree

from strikelog.days import day_of, open_day, read_outputs
from strikelog.projectors.clearing.stream import Record, after, before, trade_records
from strikelog.values.osi import parse_symbol
from strikelog.values.prices import format_price
from strikelog.values.times import SECOND
from strikelog_schemas.enums import ClassKind
from strikelog_schemas.outputs import ClassListed, Output, SeriesListed

NAMESPACE = "http://www.fixprotocol.org/FIXML-5-0-SP2"

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
ACCOUNT_TYPES = {
    "customer": "C", "professional": "C", "broker_dealer": "C", "firm": "F", "market_maker": "M",
}  # fmt: skip
_EFFECTS = {"open": "O", "close": "C"}
# Party roles
_EXECUTING, _ENTERING, _GIVEN_UP_TO, _CUSTOMER_ACCOUNT, _POSITION_ACCOUNT = 1, 7, 14, 24, 38
_ACCOUNT_TYPE = 26


def write_fixml(
    location: str | Path,
    out: BinaryIO,
    clearing_member: str | None = None,
    ends: Mapping[int, int] | None = None,
) -> int:
    """Writes the day's reports, or those that a clearing member is party to. Returns how many.

    `ends` says how many of each unit's outputs to report, if not all.
    """
    journal = open_day(location)
    day = day_of(journal).date
    sent = max(journal.log(unit, "outputs").last_time for unit in range(journal.units))
    count = 0
    # The batch opens with its count, so the reports wait on disk.
    with TemporaryFile() as waiting:
        for unit in range(journal.units):
            outputs = chain.from_iterable(read_outputs(journal, unit))
            wanted = outputs if ends is None else islice(outputs, ends.get(unit, 0))
            for report in _Unit(day, unit, clearing_member).reports(wanted):
                waiting.write(etree.tostring(report, encoding="utf-8") + b"\n")
                count += 1
        waiting.seek(0)
        with etree.xmlfile(out, encoding="utf-8") as xml:
            xml.write_declaration()
            with (
                xml.element(f"{{{NAMESPACE}}}FIXML", nsmap={None: NAMESPACE}),
                xml.element("Batch", ID=f"B{day.replace('-', '')}", TotMsg=str(count)),
            ):
                xml.write(etree.Element("Hdr", SID="STRIKELOG", TID="OCC", Snt=_utc(sent)), "\n")
                xml.flush()
                shutil.copyfileobj(waiting, out)
    out.write(b"\n")
    return count


class _Unit:
    def __init__(self, day: str, unit: int, clearing_member: str | None) -> None:
        self.day, self.unit, self.clearing_member = day, unit, clearing_member
        self.prefix = f"{day.replace('-', '')}-{unit}"
        self.versions: dict[int, int] = {}  # of the trades that have changed
        self.indexes: set[str] = set()
        self.adjusted: set[str] = set()

    def reports(self, outputs: Iterable[Output]) -> Iterator[etree._Element]:
        for e in outputs:
            if isinstance(e, ClassListed):
                (self.indexes.add if e.kind is ClassKind.INDEX else self.indexes.discard)(e.class_)
            elif isinstance(e, SeriesListed) and e.adjusted_from not in (None, e.series):
                self.adjusted.add(e.series)
            else:
                for record in trade_records((e,), self.day, self.unit):
                    yield from self._of_record(record)

    def _of_record(self, record: Record) -> Iterator[etree._Element]:
        trade_id = record["trade_id"]
        version = self.versions.get(trade_id, 1)
        old, new = before(record), after(record)
        if old is not None and self._wanted(old):
            stood = f"{self.prefix}-{trade_id}-{version}"
            yield self._report(old, RptID=f"{stood}X", RptRefID=stood, TransTyp=1)
        if record["type"] != "trade":
            version = self.versions[trade_id] = version + 1
        if new is not None and self._wanted(new):
            yield self._report(new, RptID=f"{self.prefix}-{trade_id}-{version}", TransTyp=0)

    def _wanted(self, terms: Record) -> bool:
        return self.clearing_member is None or any(
            self.clearing_member in (side["clearing_member"], side["cmta"])
            for side in (terms["buy"], terms["sell"])
        )

    def _report(self, terms: Record, **identity: object) -> etree._Element:
        package = terms["package"]
        report = _element(
            None, "TrdCaptRpt", **identity, TrdID=f"{self.prefix}-{terms['trade_id']}",
            ExecID=terms["trade_id"], RptTyp=0, TrdTyp=0, MtchStat=0,
            MLegRptTyp=1 if package is None else 2,
            LinkID=None if package is None else f"{self.prefix}-{package}",
            LastQty=terms["qty"], LastPx=format_price(terms["price"]),
            TrdDt=self.day, BizDt=self.day, TxnTm=_utc(terms["traded_at"]),
        )  # fmt: skip
        self._instrument(report, terms["series"], terms["multiplier"])
        _side(report, 1, terms["buy"])
        _side(report, 2, terms["sell"])
        return report

    def _instrument(self, report: etree._Element, series: str, multiplier: int) -> None:
        contract = parse_symbol(series)
        assert contract is not None  # only listed series trade
        style = "EIC" if contract.root in self.indexes else "ASP"
        standard = "S" if multiplier == 100 and series not in self.adjusted else "N"
        _element(
            report, "Instrmt", Sym=contract.root, CFI=f"O{contract.put_call}{style}{standard}",
            MMY=contract.expiration.replace("-", ""), MatDt=contract.expiration,
            StrkPx=format_price(contract.strike).rstrip("0").rstrip("."), StrkCcy="USD",
            Mult=multiplier, PutCall=int(contract.put_call == "C"),
        )  # fmt: skip


def _side(report: etree._Element, code: int, side: Record) -> None:
    element = _element(report, "RptSide", Side=code, PosEfct=_EFFECTS.get(side["open_close"]))
    account_type = ACCOUNT_TYPES.get(side["capacity"])
    for role, name in (
        (_EXECUTING, side["clearing_member"]),
        (_GIVEN_UP_TO, side["cmta"]),
        (_POSITION_ACCOUNT if account_type == "M" else _CUSTOMER_ACCOUNT, side["account"]),
        (_ENTERING, side["member"]),
    ):
        if name:
            party = _element(element, "Pty", ID=name, R=role)
            if role == _EXECUTING and account_type:
                _element(party, "Sub", ID=account_type, Typ=_ACCOUNT_TYPE)
    _element(element, "TrdRptOrdDetl", OrdID=side["order_id"], ClOrdID=side["client_id"])


def _element(parent: etree._Element | None, tag: str, /, **values: object) -> etree._Element:
    attributes = {name: xml_text(str(value)) for name, value in values.items() if value is not None}
    if parent is None:
        return etree.Element(tag, attributes)
    return etree.SubElement(parent, tag, attributes)


def xml_text(text: str) -> str:
    """XML has no way to write most control characters, so they are spelled as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def _utc(time_ns: int) -> str:
    seconds, nanos = divmod(time_ns, SECOND)
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S}.{nanos // 1000:06}Z"
