import itertools

import pytest

import strikelog

SERIES = {
    "C50": "XYZ270319C00050000",
    "C55": "XYZ270319C00055000",
    "C60": "XYZ270319C00060000",
    "P50": "XYZ270319P00050000",
}
VENUE = """
07:00:00 member id=FRMA clearing=101 capacity=firm account=FA1 open_close=open
07:00:00 member id=FRMB clearing=102 capacity=broker_dealer account=FB1 open_close=open
07:00:00 member id=CUST clearing=103 capacity=customer account=CU1 customer=C77 open_close=open
07:00:00 member id=MMKA clearing=201 capacity=market_maker account=MA1 open_close=open
07:00:00 member id=MMKB clearing=202 capacity=market_maker account=MB1 open_close=open
07:00:00 class root=XYZ position_limit=1000
07:00:00 series symbol=C50
07:00:00 series symbol=C55
07:00:00 series symbol=C60
07:00:00 series symbol=P50
07:00:00 register member=MMKA class=XYZ
default series=C50 member=FRMA
09:30:00 underlying symbol=XYZ price=50
"""


@pytest.fixture
def day(tmp_path):
    """Runs a day of lines in the one database, and gives back a search of its alerts."""
    numbers, database = itertools.count(), str(tmp_path / "days.sqlite")

    def run(*lines, date="2026-12-14", units=None):
        text = "\n".join([f"07:00:00 day date={date}", VENUE, *lines, ""])
        for short, symbol in SERIES.items():
            text = text.replace(short, symbol)
        journal = tmp_path / f"watched{next(numbers)}"
        journal.with_suffix(".txt").write_text(text)
        strikelog.run(journal.with_suffix(".txt"), journal, units=units, project=False)

        def search(kind, *columns, **filters):
            found = strikelog.surveil(journal, kind=kind, db=database, **filters)
            return [tuple(row[column] for column in columns) for row in found]

        search.journal = journal
        return search

    return run
