import json

import pytest

CALL = "XYZ270319C00050000"


@pytest.mark.parametrize(
    ("line", "status", "text"),
    [
        ("explain day --member CUST --order B", 0, "Bought 3 at 1.20 from MMKA's Q1"),
        ("explain day --trade 1", 0, "CUST's B bought from MMKA's Q1."),
        ("whatif day --drop 13 15", 1, "0 gained, 1 lost, 0 repriced"),
        ("whatif day --set coa_ms=9", 0, "Nothing would have changed."),
        ("diff day day", 0, "The outputs are the same."),
        ("extract day --member CUST --order B", 0, "=> trade buy=B sell=Q1"),
        ("replay day --from 15 --until 15 --step", 0, "\n  10:00:04.000000000 trade seq=15"),
        (f"book day {CALL} --orders --at 10:00:02", 0, "CUST    A "),
    ],
)
def test_what_each_prints(cli, digest, line, status, text):
    done = cli(line)
    assert (done.status, text in done.out) == (status, True), done


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("explain day --member CUST", "name either a member and its order, or a trade"),
        ("explain day --member CUST --order Z", "sent no order or quote with the id 'Z'"),
        ("explain day --trade 9", "the day has no trade 9"),
        ("extract day --member NOBODY --order A", "member 'NOBODY' sent no order"),
        ("diff day nowhere", "there is no journal in nowhere"),
        ("book day XYZ270319C00099000 --orders", "is not listed on 2026-12-14"),
    ],
)
def test_mistakes(cli, digest, line, cause):
    done = cli(line)
    assert (done.status, cause in done.err, done.out) == (2, True, ""), done


def test_json(cli, digest):
    (story,) = json.loads(cli("explain day --trade 1 --format json").out)
    assert (story["steps"][0]["seq"], story["steps"][0]["rule"]) == (15, "21.8")
    found = json.loads(cli("whatif day --drop 15 --format json").out)
    assert found["members"][0] == {"member": "CUST", "bought": -3, "sold": 0, "premium": "360.00"}
    book = json.loads(cli(f"book day {CALL} --orders --format json").out)
    assert [(order["price"], order["qty"]) for order in book["asks"]] == [("1.20", 7)]


def test_a_part_of_a_day_prints_no_digest(cli, digest):
    done = cli("replay day --from 10:00:04")
    assert (done.status, done.out) == (0, "")
    assert "Replayed 3 inputs" in done.err
