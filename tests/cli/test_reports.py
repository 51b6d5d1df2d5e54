import csv
import json

import pytest


def columns(done, *names):
    assert done.status == 0, done.err
    return [tuple(row[name] for name in names) for row in csv.DictReader(done.out.splitlines())]


@pytest.mark.parametrize(
    ("options", "bids", "asks"),
    [
        ("--at 10:00", [], []),
        ("--at 10:00:02", [("1.10", 3), ("1.00", 10)], [("1.20", 10)]),
        ("", [("1.00", 10)], [("1.20", 7)]),
    ],
)
def test_book_as_json(cli, digest, options, bids, asks):
    assert json.loads(cli(f"book day --format json {options}", "XYZ   270319C00050000").out) == {
        "bids": [{"price": price, "qty": qty} for price, qty in bids],
        "asks": [{"price": price, "qty": qty} for price, qty in asks],
    }


def test_book_as_a_table(cli, digest):
    assert cli("book day XYZ270319C00050000 --at 10:00:02").out.splitlines() == [
        "XYZ270319C00050000 at 10:00:02",
        "bid_qty   bid   ask  ask_qty",
        "-------  ----  ----  -------",
        "      3  1.10  1.20       10",
        "     10  1.00",
    ]


def test_audit_filters(cli, digest):
    def found(options):
        return columns(cli(f"audit day --format CSV {options}"), "member", "client_id")

    assert found("") == [("CUST", "A"), ("FIRM", "A"), ("CUST", "C")]
    assert found("--member CUST --order A") == [("CUST", "A")]
    assert found("--series BABA2270319P00090000") == [("FIRM", "A")]
    assert set(found("--member CUST --order B --history")) == {("CUST", "A"), ("CUST", "B")}


def test_clearing(cli, digest):
    trades = cli("clearing day --format csv --clearing-member 00103")
    assert columns(trades, "side", "qty", "price") == [("buy", "3", "1.20")]
    totals = cli("clearing day --format csv --totals")
    assert columns(totals, "clearing_member", "bought") == [("00103", "3"), ("00201", "0")]
