import inspect
import io
import pkgutil
import subprocess
import sys
from datetime import UTC, date, datetime, time
from decimal import Decimal
from pathlib import Path

import pytest

import strikelog

DAY = Path(__file__).parent / "cli" / "day.txt"
SERIES = "XYZ270319C00050000"
# Programs depend on these. Add to them, but never rename or remove one.
FUNCTIONS = [
    "archive(source, target, *, progress)",
    "audit(journal, *, report, member, account, customer, order, series, since, until, db)",
    "book(journal, series, *, at, db)",
    "book_orders(journal, series, *, at, progress)",
    "check(files, *, after)",
    "clearing(journal, *, clearing_member, totals, db, report, member, carrying)",
    "convert(kind, file, out, *, date, ticker, progress)",
    "credential(file, session, password, *, members, drop_copy, cancel_on_disconnect, rate)",
    "diff(first, second, *, progress)",
    "events(journal, *, inputs, since, until, seq, types, series, member, order)",
    "explain(journal, *, member, order, trade, at, unit, progress)",
    "extract(journal, out, *, member, order, at, anonymize, progress)",
    "feed(journal, kind, *, out, udp, follow, rate, stop, progress)",
    "feed_messages(file, *, kind)",
    "fixml(journal, out, *, clearing_member)",
    "project(journal, *, db, rebuild, progress)",
    "reconcile(journal, file, *, clearing_member, member, carrying, db)",
    "replay(journal, *, since, until, unit, progress)",
    "roll(journal, out, *, progress)",
    "run(files, journal, *, units, append, project, db, progress)",
    "run_recording(kind, file, journal, *, date, ticker, units, project, db, progress)",
    "serve(service, journal, *, units, clock, db, http, stop, sessions, fix, comp_id, state, "
    "tls_cert, tls_key, venues)",
    "serve_console(journal, *, listen, token, db, stop, ready, progress)",
    "simulate(out, *, events, seed, date, chain, plant, progress)",
    "steps(journal, *, since, until, unit)",
    "submit(files, journal, *, client, timeout)",
    "surveil(journal, *, kind, status, rule, member, underlying, series, since, until, db)",
    "trade_stream(journal, *, start, unit, follow)",
    "verify(journal, *, progress)",
    "verify_tables(journal, *, db, progress)",
    "whatif(journal, *, drop, change, add, add_files, settings, rules, progress)",
]
OTHERS = ["Book", "DamageError", "InputError", "Level", "StrikelogError", "__version__"]


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    journal = tmp_path_factory.mktemp("api") / "day"
    strikelog.run(DAY, journal)
    return journal


def spelled(name):
    value = getattr(strikelog, name)
    if not inspect.isfunction(value):
        return name
    parameters = inspect.signature(value).parameters.values()
    return f"{name}{inspect.Signature([inspect.Parameter(p.name, p.kind) for p in parameters])}"


def test_no_submodule_hides_a_public_name_once_it_is_imported():
    submodules = {module.name for module in pkgutil.iter_modules(strikelog.__path__)}
    assert submodules & set(strikelog.__all__) == set()


def test_the_api_is_pinned_and_documented():
    assert [spelled(name) for name in strikelog.__all__] == OTHERS + FUNCTIONS
    manual = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
    assert [entry for entry in OTHERS + FUNCTIONS if f"{entry}`" not in manual] == []
    assert not hasattr(strikelog, "audit_table")


def test_importing_the_package_loads_no_service():
    program = "import sys, strikelog; print(*sorted(m for m in sys.modules if 'strikelog.' in m))"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "strikelog.errors\n"


def test_run_replay_and_verify_agree(tmp_path):
    calls = []
    ran = strikelog.run([DAY], str(tmp_path), project=False, progress=lambda *c: calls.append(c))
    assert (ran.inputs, ran.added, ran.trades, ran.rejected) == (17, 17, 1, 1)
    assert calls[-1] == (DAY.stat().st_size,) * 2
    replayed = strikelog.replay(tmp_path)
    assert replayed.difference is None
    for result in (replayed, strikelog.verify(tmp_path)):
        assert (result.inputs, result.outputs, result.digest) == (17, ran.outputs, ran.digest)


@pytest.mark.parametrize(
    "at",
    [
        "10:00:02",
        time(10, 0, 2),
        datetime(2026, 12, 14, 10, 0, 2),
        datetime(2026, 12, 14, 15, 0, 2, tzinfo=UTC),
    ],
)
def test_book_at_any_kind_of_time(day, at):
    assert strikelog.book(day, SERIES, at=at) == strikelog.Book(
        bids=[(Decimal("1.10"), 3), (Decimal("1.00"), 10)], asks=[(Decimal("1.20"), 10)]
    )


def test_money_is_exact(day):
    (trade,) = strikelog.events(day, types=["trade"], seq=15)
    assert trade["price"] == "1.20"
    (order,) = strikelog.audit(day, member="CUST", order="A")
    (side,) = strikelog.clearing(day, clearing_member="00103")
    amounts = [order["price"], order["strike"], side["price"], side["premium"]]
    assert amounts == [Decimal("1.10"), 50, Decimal("1.20"), 360]
    assert {type(amount) for amount in amounts} == {Decimal}


@pytest.mark.parametrize("given", ["2026-12-15", date(2026, 12, 15), datetime(2026, 12, 15, 9)])
def test_simulate_on_a_date(given):
    out = io.StringIO()
    strikelog.simulate(out, events=1500, date=given)
    assert "day date=2026-12-15" in out.getvalue()


def test_a_bad_filter_is_refused_at_the_call(day):
    with pytest.raises(strikelog.InputError, match="no type 'trades'"):
        strikelog.events(day, types="trades")


def test_check_gives_failures_by_file():
    # The day trades, and has no `=>` line to say so.
    assert "got      trade" in strikelog.check(DAY)[DAY][0]
