"""Reads our FIXML report as its receiver would: the trades that stand once cancels are applied."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, BinaryIO

from lxml import etree

from strikelog.projectors.clearing.fixml import NAMESPACE
from strikelog.values.osi import Contract, format_symbol
from strikelog.values.prices import DOLLAR

FIELDS = (
    "series", "qty", "price", "multiplier", "package", "member", "client_id", "order_id",
    "clearing_member", "cmta", "account", "account_type", "open_close",
)  # fmt: skip

Side = tuple[Any, ...]  # trade id, side, then FIELDS

_WORDS = {"1": "buy", "2": "sell", "O": "open", "C": "close"}


class Batch:
    """Cancels are few, so they are read first and held, and then the reports are streamed."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._cancels: dict[str, list[Side]] = {}  # by the report that each refers to
        self.faults: list[str] = []
        count, stated = 0, 0
        for report in self._reports():
            count, stated = count + 1, int(next(report.iterancestors()).attrib["TotMsg"])
            if report.get("TransTyp") == "1":
                stood = report.get("RptRefID", "")
                if stood in self._cancels:
                    self.faults.append(f"report {stood} is cancelled twice")
                self._cancels[stood] = list(_sides(report))
        if count != stated:
            self.faults.append(f"TotMsg is {stated:,}, and the batch holds {count:,}")

    def standing(self) -> Iterator[tuple[int, Side]]:
        """Each side with its unit. `faults` is whole once this has ended."""
        for report in self._reports():
            if report.get("TransTyp") == "1":
                continue
            name, sides = report.get("RptID", ""), list(_sides(report))
            cancelled = self._cancels.pop(name, None)
            if cancelled is None:
                unit = int(report.get("TrdID", "").split("-")[1])
                yield from ((unit, side) for side in sides)
            elif cancelled != sides:
                self.faults.append(f"the cancel of report {name} has other terms than it")
        self.faults += [f"report {name} is cancelled, but was not sent" for name in self._cancels]

    def _reports(self) -> Iterator[etree._Element]:
        self._file.seek(0)
        for _, report in etree.iterparse(self._file, tag=f"{{{NAMESPACE}}}TrdCaptRpt"):
            yield report
            report.clear()
            del next(report.iterancestors())[:1]  # what came before it


def _sides(report: etree._Element) -> Iterator[Side]:
    instrument, *sides = report
    trade: Any = report.attrib  # lxml's stubs allow bytes, which it never gives
    option: Any = instrument.attrib
    put_call = "C" if option["PutCall"] == "1" else "P"
    contract = Contract(option["Sym"], option["MatDt"], put_call, _price(option["StrkPx"]))
    package = _last_number(trade["LinkID"]) if "LinkID" in trade else None
    terms = format_symbol(contract), int(trade["LastQty"]), _price(trade["LastPx"])
    for side in sides:
        *parties, order = side
        names = {party.get("R"): party.get("ID") for party in parties}
        account_type = next((sub.get("ID") for party in parties for sub in party), None)
        yield (
            _last_number(trade["TrdID"]), _WORDS[side.get("Side", "")], *terms, int(option["Mult"]),
            package, names.get("7"), order.get("ClOrdID"), int(order.attrib["OrdID"]),
            names.get("1"), names.get("14"), names.get("38" if account_type == "M" else "24"),
            account_type, _WORDS.get(side.get("PosEfct", "")),
        )  # fmt: skip


def _price(text: str) -> int:
    return int(Decimal(text) * DOLLAR)


def _last_number(name: str) -> int:
    return int(name.rpartition("-")[2])
