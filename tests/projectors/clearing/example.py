"""The day that docs/clearing.md shows, and a harder ending for it."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[3] / "docs" / "clearing.md").read_text(encoding="utf-8")
DAY = re.search(r"```text\n(# day.txt\n.*?)```", PAGE, re.DOTALL)[1]
CALL, PUT = "XYZ270319C00050000", "XYZ270319P00055000"
MORNING = DAY[: DAY.index("15:00")]
# Trade 5 is busted, reinstated and given up. Its series is then adjusted twice, and trade 1 busted.
TANGLED = f"""{MORNING}
10:00 order id=B5 member=CUST side=buy qty=7 price=1.10
10:01 error_claim id=E2 member=CUST trade_id=5 theoretical=0.20
10:02 error_appeal member=MMKA trade_id=5
10:40 appeal_ruling trade_id=5 outcome=restore
10:41 give_up member=MMKA trade_id=5 clearing=00999 account=MA2
10:42 give_up member=CUST trade_id=3 cmta=""
10:43 position member=CUST qty=30
10:44 exercise id=N1 member=CUST qty=9
10:45 exercise id=N1 member=CUST kind=cancel
10:46 exercise id=N1 member=CUST qty=1
10:47 exercise id=G1 member=MMKA qty=2 kind=assignment
11:00 adjust series={CALL} new_symbol=XYZ270319C00025000
11:01 adjust series=XYZ270319C00025000 new_symbol=XYZ270319C00012500
11:02 error_agreement member=CUST trade_id=1
11:02 error_agreement member=MMKA trade_id=1
"""


def cells(rows, names):
    return [" ".join(str(row[name]) for name in names.split()) for row in rows]
