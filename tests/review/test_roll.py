"""Rolling a closed day into the next."""

import io
import sqlite3
from collections import Counter
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

import strikelog
from strikelog.sequencer import run_inputs
from tests.matcher.disputed_day import DisputedDay
from tests.review.test_replay import events_of, journal_of

VENUE = (Path(__file__).parents[1] / "scenarios" / "venue.scenario").read_text()
C50, C55, C60 = (f"XYZ270319C000{strike}000" for strike in (50, 55, 60))
OPEN, CLOSE = "09:30:01 underlying symbol=XYZ price=50\n", "16:00:00 tick\n"


def run(folder, name, text, **options):
    (folder / f"{name}.txt").write_text(text)
    strikelog.run(folder / f"{name}.txt", folder / name, **{"project": False} | options)
    return folder / name


def rolled(journal):
    out = io.StringIO()
    strikelog.roll(journal, out)
    return out.getvalue()


def lines(text, kind):
    words = (line.split(" ", 2) for line in text.splitlines())
    return [rest for _, name, rest in words if name == kind]


def found(journal, kind, *names):
    return [tuple(event[name] for name in names) for event in strikelog.events(journal, types=kind)]


def trade(at, n, price, series=C50, buyer="FRMB"):
    return (
        f"{at} order id=S{n} series={series} side=sell qty=10 price={price}\n"
        f"{at} order id=B{n} member={buyer} series={series} side=buy qty=10 price={price}\n"
    )


def test_orders_keep_their_priority_and_what_is_left(tmp_path):
    spread = f"legs=-2:{C50},+2:{C55} tif=gtc coa=false side=buy"
    day = f"""{VENUE}{OPEN}
10:00:00 order id=A side=buy qty=5 price=1.00 tif=gtc
10:00:01 order id=B side=buy qty=5 price=1.00 tif=gtc iso=true
10:00:02 order id=C side=buy qty=5 price=1.00 tif=gtc
10:00:03 order id=DAY side=buy qty=5 price=1.00
10:00:04 replace id=A new_id=A2 qty=6
10:00:05 order id=UP side=buy qty=1 stop=1.00 price=0.50 tif=gtc
10:00:05 order id=DOWN side=sell qty=1 stop=0.40 tif=gtc
10:00:06 order id=S member=FRMB side=sell qty=2 price=1.00
10:00:07 complex id=K1 {spread} qty=2 price=-1.00
10:00:08 complex id=K2 {spread} qty=2 price=-1.00
10:00:09 replace id=K1 qty=3
10:00:10 away series={C55} venue=EXA bid=0.50 ask=0.60
10:00:10 complex id=K3 member=FRMB legs=+1:{C50},-1:{C55} side=buy qty=1 price=0.50 coa=false
{CLOSE}"""
    opening = rolled(run(tmp_path, "one", day))
    flow = f"""07:00:00 order id=EARLY member=FRMC series={C50} side=buy qty=1 price=1.00
07:30:00 order id=NEW member=FRMC series={C50} side=buy qty=1 price=1.00
{OPEN}
10:00:00 complex id=K member=FRMB legs=+1:{C50},-1:{C55} side=buy qty=20 price=0.50 coa=false
10:00:01 cancel id=K member=FRMB
10:00:02 order id=S member=FRMB series={C50} side=sell qty=16 price=0.50
10:00:03 last_sale series={C50} price=0.40 qty=1
"""
    two = run(tmp_path, "two", opening + flow)
    assert found(two, "rejected", "id") == [("EARLY",)]
    assert found(two, "complex_trade", "sell", "qty") == [("K2", 3), ("K1", 6)]
    simple = [row[:2] for row in found(two, "trade", "buy", "qty", "parent") if row[2] is None]
    assert simple == [("B", 3), ("C", 5), ("A2", 6), ("NEW", 1), ("UP", 1)]
    assert found(two, "released", "id") == [("DOWN",)]
    assert "iso=" not in "".join(lines(opening, "order"))
    assert f"legs=-2:{C50},+2:{C55} side=buy qty=3 price=-1.00" in lines(opening, "complex")[1]


def test_previous_closes_and_series_that_are_gone(tmp_path):
    saturday = "XYZ261219C00050000"
    day = f"""{VENUE.replace("2026-12-14", "2026-12-18")}
08:00:00 series symbol={C55} previous_close=0.75
08:00:00 series symbol=XYZ261218C00050000
08:00:00 series symbol={saturday}
08:00:00 position series={saturday} qty=4
08:00:00 order id=G series={saturday} side=buy qty=1 price=1.00 tif=gtc
08:00:00 delist series=XYZ270319P00050000
{OPEN}{trade("10:00", 1, "1.00")}{trade("10:00", 2, "2.00")}{trade("10:00", 3, "3.00")}
{trade("10:00", 4, "1.00", C55)}{trade("10:00", 5, "1.00", C60)}
11:00:00 error_agreement trade_id=2 price=1.50
11:00:00 error_agreement member=FRMB trade_id=2 price=1.50
11:00:00 error_agreement trade_id=3
11:00:00 error_agreement member=FRMB trade_id=3
11:00:00 error_agreement trade_id=4
11:00:00 error_agreement member=FRMB trade_id=4
12:00:00 adjust series={C60} multiplier=150 previous_close=0.66
{CLOSE}"""
    out = io.StringIO()
    assert strikelog.roll(run(tmp_path, "one", day), out) == [
        "2026-12-21 opens with series: 3, positions: 4, GTC orders: 0",
        "Positions left out, in expired or delisted series: 1",
    ]
    assert lines(out.getvalue(), "series") == [
        f"symbol={C50} previous_close=1.50 multiplier=100",
        f"symbol={C55} previous_close=0.75 multiplier=100",
        f"symbol={C60} previous_close=0.66 multiplier=150",
    ]


@pytest.mark.parametrize("units", [1, 3])
def test_settings_and_limits_carry_but_not_session_times(tmp_path, units):
    day = f"""{VENUE.replace("2026-12-14", "2026-11-27 rules=launch")}
08:00:00 settings collar=0.75 allow_stops=true open_time=10:00
08:00:00 member id=FRMC firm=FRMB suspended=true credit_limit=500 fat_finger=0
08:00:00 venue id=EXA rank=2 accessible=false self_help=true
08:00:00 register member=FRMA
08:00:00 register member=FRMA class=XYZ active=false
08:00:00 register member=FRMA series={C55}
08:00:00 register member=MMKB series={C50} active=false
08:00:00 risk member=MMKA volume=9
08:00:00 risk member=MMKA class=XYZ count=3 window_ms=50 program=fast
13:00:00 tick
"""
    opening = rolled(run(tmp_path, "one", day, units=units))
    wanted = "date=2026-11-30 rules=launch collar=0.75 allow_stops=true allow_fok=false"
    times = "open_time=09:30:00.000000000 close_time=16:00:00.000000000 next_date=2026-12-01"
    assert set(f"{wanted} {times}".split()) <= set(lines(opening, "day")[0].split())
    assert "firm=FRMB suspended=true credit_limit=500.00 fat_finger=0.00" in opening
    assert lines(opening, "venue") == ["id=EXA rank=2 accessible=false"]
    assert lines(opening, "register") == [
        "member=FRMA",
        "member=FRMA class=XYZ active=false",
        *(f"member=MMK{letter} class=XYZ" for letter in "ABC"),
        f"member=MMKB series={C50} active=false",
        f"member=FRMA series={C55}",
    ]
    assert sorted(lines(opening, "risk")) == [
        "member=MMKA class=XYZ count=3 window_ms=50 program=fast",
        "member=MMKA volume=9",
    ]


def test_a_later_default_does_not_fill_a_blank(tmp_path):
    day = f"""{VENUE}{OPEN}{trade("10:00", 1, "1.00")}
10:01:00 order id=G side=buy qty=1 price=0.50 tif=gtc
11:00:00 member id=FRMA cmta=00999
11:00:00 member id=FRMB cmta=00999
{CLOSE}"""
    flow = f"08:00:00 order id=N member=FRMA series={C50} side=buy qty=1 price=0.50\n"
    two = run(tmp_path, "two", rolled(run(tmp_path, "one", day)) + flow)
    assert found(two, "position_opened", "cmta") == [(None,), (None,)]
    assert found(two, "accepted", "id", "cmta") == [("G", None), ("N", "00999")]


def test_those_who_share_an_account_keep_their_own_positions(tmp_path):
    day = f"""{VENUE}07:00:00 class root=XYZ position_limit=25
07:00:00 member id=BRKR clearing=00104 capacity=customer account=ALL
{OPEN}{trade("10:00", 1, "1.00", buyer="BRKR customer=ANN")}
{trade("10:00", 2, "1.00", buyer="BRKR customer=BOB")}
{trade("10:00", 3, "1.00", buyer="BRKR customer=BOB")}
{trade("10:00", 4, "1.00", buyer="BRKR")}{trade("10:00", 5, "1.00", buyer="BRKR capacity=firm")}
{trade("10:00", 6, "1.00", C55, "BRKR customer=ANN")}
11:00:00 exercise id=X member=BRKR customer=BOB qty=1
11:00:00 exercise id=Y member=BRKR series={C55} qty=4
12:00:00 member id=BRKR customer=LATER
{CLOSE}"""
    flow = f"default member=FRMA\n{OPEN}{trade('10:00', 1, '1.00', buyer='BRKR customer=BOB')}"
    two = run(tmp_path, "two", rolled(run(tmp_path, "one", day)) + flow)
    assert found(two, "position_opened", "series", "customer", "capacity", "qty")[2:] == [
        (C50, None, "customer", 10),
        (C50, None, "firm", 10),
        (C50, "ANN", "customer", 10),
        (C50, "BOB", "customer", 19),
        (C55, "ANN", "customer", 6),
    ]
    net = strikelog.clearing(two, report="positions", member="BRKR")
    assert [(row["opening"], row["closing"]) for row in net] == [(49, 59), (6, 6)]
    alerts = strikelog.surveil(two, kind="position_limit", member="BRKR")
    assert [(alert["holder"], alert["qty"]) for alert in alerts] == [("customer BOB", 29)]
    assert strikelog.reconcile(two).breaks == []


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        ("", "has not closed: append a `tick` at 2026-12-14T16:00:00"),
        (
            f"{trade('15:55', 1, '2.00')}15:56 error_claim id=E trade_id=1 theoretical=1\n{CLOSE}",
            "trade 1 is pending: append a `tick` at 2026-12-14T16:06:00",
        ),
        (
            "15:00 away venue=EXA ask=1.00 ask_qty=5\n"
            f"15:00 order id=R side=buy qty=1 price=1.00 tif=gtc route=parallel_d\n{CLOSE}",
            "'R' of 'FRMA' is at another exchange",
        ),
    ],
)
def test_an_unfinished_day_is_refused(tmp_path, flow, message):
    out = io.StringIO()
    with pytest.raises(strikelog.InputError, match=message):
        strikelog.roll(run(tmp_path, "one", VENUE + OPEN + flow), out)
    assert out.getvalue() == ""


def test_every_carried_order_is_accepted_and_rolls_again_unchanged(tmp_path):
    carried = 0
    for seed in range(8):
        events = [e for e in DisputedDay(seed, 300) if not routes(e)]
        run_inputs([events], tmp_path / f"one{seed}")
        first = rolled(tmp_path / f"one{seed}")
        two = run(tmp_path, f"two{seed}", first + CLOSE)
        assert found(two, "rejected", "id", "reason") == []
        if not found(two, "cancelled", "id") + found(two, "trade", "qty"):
            assert rolled(two).splitlines()[1:] == first.splitlines()[1:]
            carried += len(lines(first, "order") + lines(first, "complex"))
    assert carried > 10


def routes(event):
    return getattr(getattr(event, "handling", None), "route", "none") != "none"


def net(rows):
    """By member, carrying clearing member, account and series, without the flat ones."""
    totals = Counter()
    for *key, qty in rows:
        totals[tuple(key)] += qty
    return {key: qty for key, qty in totals.items() if qty}


def standing(journal):
    """Each trade's last terms, read from the journal alone."""
    trades = {}
    for e in strikelog.events(journal, types="trade,busted,adjusted,reinstated,give_up_changed"):
        trades[e["trade_id"]] = None if e["type"] == "busted" else e
    return [e for e in trades.values() if e]


def positions(journal):
    rows = found(
        journal, "position_opened", "member", "cmta", "clearing", "account", "series", "qty"
    )
    return [(member, cmta or clearing, *rest) for member, cmta, clearing, *rest in rows]


def moves(journal):
    for e in standing(journal):
        for side, sign in (("buy", 1), ("sell", -1)):
            carrier = e[f"{side}_cmta"] or e[f"{side}_clearing"]
            yield e[f"{side}_member"], carrier, e[f"{side}_account"], e["series"], sign * e["qty"]
    for e in strikelog.events(journal, types="exercise_recorded"):
        if e["effective"] and e["kind"] in ("notice", "assignment"):
            qty = e["qty"] if e["kind"] == "assignment" else -e["qty"]
            yield e["member"], e["cmta"] or e["clearing"], e["account"], e["series"], qty


def test_three_simulated_days_reconcile_to_the_contract_and_the_cent(tmp_path):
    database = tmp_path / "days.sqlite"
    opening, ledger, premiums, carried = "", [], {}, 0
    for seed, day in enumerate(["2026-03-19", "2026-03-20", "2026-03-23"]):
        out = io.StringIO()
        strikelog.simulate(out, events=2500, seed=seed, date=day)
        own = ("day", "position") if opening else ()
        flow = [line for line in out.getvalue().splitlines(True) if line.split()[1] not in own]
        journal = run(
            tmp_path, day, opening + "".join(flow), project=True, db=f"sqlite:///{database}"
        )
        assert found(journal, "day_started", "date") == [(day,)]
        assert all(seq > opening.count("\n") for (seq,) in found(journal, "rejected", "seq"))
        if opening:
            assert net(positions(journal)) == net(ledger)
        else:
            ledger = positions(journal)
        ledger += moves(journal)
        trades = standing(journal)
        cents = sum(Decimal(e["price"]) * 100 * e["qty"] * e["multiplier"] for e in trades)
        premiums[day] = (sum(e["qty"] for e in trades), cents)
        opening = rolled(journal)
        listed = {line.split()[0].removeprefix("symbol=") for line in lines(opening, "series")}
        ledger = [row for row in ledger if row[3] in listed]
        carried += len(lines(opening, "order"))
    assert net(positions(run(tmp_path, "fourth", opening))) == net(ledger)
    assert len(net(ledger)) > 100
    assert carried
    query = """SELECT day, sum(qty), sum(price_e4 * qty * multiplier) / 100
        FROM clearing_sides WHERE side = ? GROUP BY day"""
    with closing(sqlite3.connect(database)) as connection:
        for side in ("buy", "sell"):
            assert {day: (q, c) for day, q, c in connection.execute(query, [side])} == premiums


def test_a_journal_that_the_matcher_does_not_reproduce_is_refused(tmp_path):
    journal = run(tmp_path, "one", VENUE + CLOSE)
    asked, answered = events_of(journal, "inputs"), events_of(journal, "outputs")
    with pytest.raises(strikelog.InputError, match="did not finish"):
        rolled(journal_of(tmp_path / "short", {"inputs": asked, "outputs": answered[:3]}))
    for name, kept in [("gaps", answered[::2]), ("more", answered + answered[-1:])]:
        with pytest.raises(strikelog.DamageError, match="not what its inputs give"):
            rolled(journal_of(tmp_path / name, {"inputs": asked, "outputs": kept}))
