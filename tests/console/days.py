"""A short day in two units, whose names are all that a page must not take for markup."""

import json
import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import strikelog

CALL, HIGHER, PUT = "XYZ270319C00050000", "XYZ270319C00055000", "ABC270319P00090000"
SPREAD = f"+1:{CALL},-1:{HIGHER}"
MEMBER = "<img src=x onerror=alert(1)>"
ORDER = "<script>alert(2)</script>"
VENUE = "<a href='/x'>V</a>"
ODD_IDS = ["../a/b?c=d&e#f", 'it\'s "so"', "=1+1", "..", "end.", "a\u202eb", "&lt;%41+"]


def quoted(text):
    return json.dumps(text, ensure_ascii=False)


ODD_ORDERS = "\n".join(
    f"10:03:0{i} order id={quoted(name)} member=CUST side=buy qty=1 price=0.50"
    for i, name in enumerate(ODD_IDS)
)
DAY = f"""
07:00:00 day date=2026-12-14
07:00:00 member id=MMKA clearing=00201 capacity=market_maker account=MA1
07:00:00 member id=CUST clearing=00103 capacity=customer account=CU1
07:00:00 member id={quoted(MEMBER)} clearing=00101 capacity=firm account=FA1
07:00:00 class root=XYZ
07:00:00 class root=ABC
07:00:00 series symbol={CALL}
07:00:00 series symbol={HIGHER}
07:00:00 series symbol={PUT}
07:00:00 register member=MMKA
09:30:01 underlying symbol=XYZ price=50.00
09:30:01 underlying symbol=ABC price=90.00
default series={CALL}
10:00:00 away venue={quoted(VENUE)} bid=1.05 bid_qty=7 ask=2.00 ask_qty=7
10:00:01 quote id=Q1 member=MMKA bid=1.00 bid_qty=10 ask=1.20 ask_qty=10
10:00:02 order id={quoted(ORDER)} member={quoted(MEMBER)} side=sell qty=30 price=1.30 display=5
10:00:03 order id=STOP member=CUST side=buy qty=4 price=1.30 stop=1.20
10:01:00 order id=SWEEP member=CUST side=buy qty=10 price=1.20
10:02:00 order id=SELF member={quoted(MEMBER)} side=buy qty=1 price=1.30
{ODD_ORDERS}
10:04:00 order id=P1 member=CUST series={PUT} side=buy qty=2 price=2.00
10:04:01 order id=P2 member=MMKA series={PUT} side=sell qty=2 price=2.00
10:05:00 quote id=Q2 member=MMKA series={HIGHER} bid=0.40 bid_qty=10 ask=0.90 ask_qty=10
10:05:01 complex id=C1 member=CUST legs={SPREAD} side=buy qty=3 price=0.60 coa=false
10:05:02 complex id=C2 member=MMKA legs={SPREAD} side=sell qty=1 price=0.60 coa=false
10:06:00 order id=BAD member=CUST series={quoted(ORDER)} side=buy qty=1 price=1.00
10:07:00 halt class=ABC
10:09:00 resume class=ABC
10:10:00 error_claim id=CLAIM member=CUST trade_id=999 unit=0
"""


@contextmanager
def serving(journal, **options):
    """Gives the URL of a console on a free loopback port."""
    urls, stop = queue.Queue(), threading.Event()
    options = {"listen": 0, **options}
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(
            strikelog.serve_console, journal, stop=stop, ready=urls.put, **options
        )
        running.add_done_callback(lambda _: urls.put(None))
        try:
            yield (urls.get() or running.result()).rstrip("/")
        finally:
            stop.set()
        running.result()
