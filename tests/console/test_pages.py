import csv
import io
import json
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from lxml import etree, html
from openpyxl import load_workbook

import strikelog
from tests.console.days import CALL, DAY, MEMBER, ODD_IDS, ORDER, PUT, SPREAD, VENUE, serving


def read(client, path, **parameters):
    answer = client.get(path, params=parameters or None)
    assert answer.status_code == 200, answer.text
    return html.fromstring(answer.text)


def texts(page, path):
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]


def rows(page):
    names = texts(page, "//thead//th")
    found = page.xpath("//tbody/tr[not(@class)]")
    return [dict(zip(names, texts(row, "td"), strict=True)) for row in found]


def test_every_link_leads_to_a_page_that_has_only_its_own_markup(client):
    waiting = ["/", "/audit?report=history", "/audit?report=reviews", "/input?seq=1"]
    # A claim named this trade, which the day does not have.
    seen, paths, orders = {("/trade", ("id", "999"), ("unit", "0"))}, set(), set()
    while waiting:
        address = waiting.pop()
        page = read(client, address)
        paths.add(urlsplit(address).path)
        assert not page.xpath("//img | //*[@onerror] | //body//script[not(@id='points')]"), address
        for href in page.xpath("//a/@href"):
            parts = urlsplit(href)
            query = {name: value for name, (value,) in parse_qs(parts.query).items()}
            if parts.path == "/order":
                orders.add(query["id"])
            # One visit for each thing that is named, at whatever moment.
            moments = ("at", "output", "seq") if parts.path in ("/order", "/series") else ()
            key = parts.path, *[item for item in query.items() if item[0] not in moments]
            if key not in seen and "format" not in query and parts.path != "/clearing/fixml":
                seen.add(key)
                waiting.append(href)
    views = "/ /listed /series /order /trade /input /audit /alerts /clearing"
    assert paths == set(views.split())
    assert orders >= {ORDER, "BAD", "C1", *ODD_IDS}


def test_the_day_sums_its_units_and_marks_halts_and_alerts(client, journal):
    page = read(client, "/")
    chart = json.loads(page.get_element_by_id("points").text)
    traded = {minute[11:]: n for minute, n in zip(chart["minutes"], chart["volume"], strict=True)}
    assert {minute: n for minute, n in traded.items() if n} == {
        "10:01": 14, "10:02": 1, "10:04": 2, "10:05": 2,
    }  # fmt: skip
    assert traded["08:00"] == 0
    assert sum(chart["outputs"]) == len(list(strikelog.events(journal)))
    (halt,) = chart["halts"]
    assert halt["text"] == "ABC halted from 10:07:00 until 10:09:00"
    assert [row["root"] for row in rows(read(client, halt["href"]))] == ["ABC"]
    (marks,) = [each for each in chart["alerts"] if each["kind"] == "self trade"]
    assert [row["member"] for row in rows(read(client, marks["hrefs"][0]))] == [MEMBER]


def test_the_ladder_has_queues_hidden_size_away_quotes_and_stops(client):
    page = read(client, "/series", name=CALL.lower(), at="10:00:30")
    assert [texts(row, "*") for row in page.xpath("//table[@class='ladder']/tbody/tr")] == [
        ["", "", "", "2.00", "", "", f"{VENUE} (7)"],
        ["", "", "", "1.30", "5", f"{MEMBER} {ORDER} (5) {MEMBER} {ORDER} (25 reserve)", ""],
        ["", "", "", "1.20", "10", "MMKA Q1 (10)", ""],
        [f"{VENUE} (7)", "", "", "1.05", "", "", ""],
        ["", "MMKA Q1 (10)", "10", "1.00", "", "", ""],
    ]
    stop = ["CUST STOP", "buy", "4", "1.30", "awaiting stop (stop 1.20)"]
    assert texts(page, "//*[@id='waiting']//td") == stop


def test_a_chart_opens_with_the_prices_that_stood(client):
    window = {"name": CALL, "from": "10:00:30", "until": "10:01:30"}
    points = client.get("/series/prices", params=window).json()
    assert [time[11:19] for time in points["times"]] == ["10:00:30", "10:01:00", "10:01:30"]
    assert points["lines"] == {
        "bid": ["1.00"] * 3,
        "ask": ["1.20", "1.30", "1.30"],
        "nbb": ["1.05"] * 3,
        "nbo": ["1.20", "1.30", "1.30"],
    }
    assert [each["price"] for each in points["prints"]] == ["1.20", "1.30"]


def test_a_strategy_has_its_own_book_and_its_legs_prices(client):
    points = client.get("/series/prices", params={"name": SPREAD}).json()
    assert (list(points["lines"]), points["lines"]["bid"][-1]) == (["bid", "ask"], "0.60")
    assert [each["price"] for each in points["prints"]] == ["0.60"]
    page = read(client, "/series", name=SPREAD)
    assert texts(page, "//td[@class='queue']/a") == ["CUST C1 (2)"]
    assert "SBBO 0.10 to 0.90" in page.text_content()


def test_a_story_is_that_of_explain_and_links_to_whom_it_names(client, journal):
    (story,) = strikelog.explain(journal, member="CUST", order="STOP")
    page = read(client, "/order", member="CUST", id="STOP")
    assert texts(page, "//p[@class='what']") == [step.text for step in story.steps]
    named = page.xpath("//p[@class='what']/a[contains(., 'script')]/@href")
    assert texts(read(client, named[0]), "//h1")[0].startswith(f"'{MEMBER}''s order {ORDER}: sell")


def test_each_unit_has_its_own_trades(client):
    titles = texts(read(client, "/trade", id=1), "//h1")
    assert titles == [
        f"Trade 1 of unit 0: 2 {PUT} at 2.00",
        f"Trade 1 of unit 1: 10 {CALL} at 1.20",
    ]
    trail = read(client, "/audit", report="trade_data", order="SWEEP")
    (href,) = trail.xpath("//a[starts-with(@href, '/trade')]/@href")
    assert texts(read(client, href), "//h1") == titles[1:]


def test_control_characters_are_spelled_out(client):
    ids = [row["client id"] for row in rows(read(client, "/audit", **{"from": "10:03"}))]
    assert ids[: len(ODD_IDS)] == [name.replace("\u202e", "\\u202e") for name in ODD_IDS]


def test_pages_hold_every_row_once(client, journal, monkeypatch):
    monkeypatch.setattr("strikelog.console.grid.PAGE_ROWS", 4)
    found, following = [], ["/audit?member=CUST&account=&from="]
    while following:
        page = read(client, following[0])
        found.append([row["received at"] for row in rows(page)])
        following = page.xpath("//a[@rel='next']/@href")
    every = [row["received_at"][11:29] for row in strikelog.audit(journal, member="CUST")]
    assert len(every) > 8
    assert found == [every[i : i + 4] for i in range(0, len(every), 4)]


def test_downloads_are_whole_and_hold_no_formula(client, journal, monkeypatch):
    monkeypatch.setattr("strikelog.console.grid.PAGE_ROWS", 1)
    files = {
        link.text: client.get(link.get("href"))
        for link in read(client, "/clearing").xpath("//span/a[@class='button'][not(@rel)][@href]")
    }
    assert files["CSV"].headers["content-disposition"].endswith('"totals-2026-12-14.csv"')
    totals = [{k: str(v) for k, v in r.items()} for r in strikelog.clearing(journal, totals=True)]
    assert list(csv.DictReader(io.StringIO(files["CSV"].text))) == totals
    sheet = load_workbook(io.BytesIO(files["Excel"].content)).active
    assert [cell.value for cell in sheet["A"]] == ["clearing_member", "00101", "00103", "00201"]
    count = strikelog.fixml(journal, io.BytesIO())
    assert len(etree.fromstring(files["FIXML"].content).findall(".//{*}TrdCaptRpt")) == count > 0
    assert ",'=1+1," in client.get("/audit", params={"order": "=1+1", "format": "csv"}).text


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        ("xyz 270319 c 50", f"/series?name={CALL}"),
        ("Trade 2", "/trade?id=2"),
        ("seq 12", "/input?seq=12"),
        ("CUST's STOP", "/order?member=CUST&id=STOP"),
        ("CUST", "/audit?member=CUST"),
        ("abc", "/listed?q=abc"),
        ("//a/b", "/audit?report=history&order=%2F%2Fa%2Fb"),
    ],
)
def test_the_search_box(client, typed, address):
    assert client.get("/find", params={"q": typed}).headers["location"] == address


@pytest.mark.parametrize(
    ("address", "status", "cause"),
    [
        ("/nowhere", 404, "no such page"),
        ("/static/%2e%2e/app.py", 404, "no such page"),
        ("/static/%00", 404, "no such page"),
        ("/series", 400, "'name' is missing"),
        ("/series?name=<b>", 400, "'<b>' is not an OSI option symbol"),
        ("/series?name=XYZ270319C00099000", 404, "is not listed on 2026-12-14"),
        ("/series/prices?name=XYZ270319C00099000", 404, "is not listed"),
        (f"/series?name={CALL}&seq=x", 400, "'seq' is 'x', and should be a valid integer"),
        (f"/series?name={CALL}&seq={10**30}", 400, "should be less than"),
        (f"/series?name={CALL}&seq=1&at=10:00", 400, "not both"),
        (f"/series?name={CALL}&from=noon", 400, "'noon' is not a time"),
        ("/?from=noon", 400, "'noon' is not a time"),
        ("/order?member=CUST&id=%00%ff", 404, "sent no order"),
        ("/trade?id=99", 404, "no trade 99"),
        ("/input?seq=999", 404, "no input 999"),
        ("/input?seq=1&unit=2", 404, "no unit 2"),
        ("/audit?membre=CUST", 400, "does not take the parameter 'membre'"),
        ("/audit?from=11:00&until=10:00", 400, "runs backwards"),
        ("/audit?report=x", 400, "choose from orders, history"),
        ("/audit?page=0", 400, "'page' is '0'"),
        ("/audit?page=9", 404, "no page 9"),
        ("/audit?format=pdf", 400, "should be 'csv' or 'xlsx'"),
        ("/alerts?kind=x", 400, "no kind 'x'"),
        ("/clearing?report=fees&carrying=true", 400, "only totals and trades"),
        pytest.param(f"/audit?order={'x' * 9000}", 414, "8,192 characters", id="long"),
    ],
)
def test_a_bad_address_gets_its_cause(client, address, status, cause):
    answer = client.get(address)
    assert answer.status_code == status
    assert cause.lower() in html.fromstring(answer.text).get_element_by_id("problem").text.lower()


def test_a_day_is_shown_from_its_first_input_and_as_it_grows(tmp_path):
    first, rest = DAY.lstrip().split("\n", 1)
    (tmp_path / "first.txt").write_text(first)
    (tmp_path / "rest.txt").write_text(rest, encoding="utf-8")
    strikelog.run(tmp_path / "first.txt", tmp_path / "day", project=False)
    with serving(tmp_path / "day") as url, httpx.Client(base_url=url, trust_env=False) as client:
        client.timeout = None
        assert texts(read(client, "/"), "//*[@class='figures']//b") == list("011000")
        assert rows(read(client, "/clearing")) == []
        strikelog.run(tmp_path / "rest.txt", tmp_path / "day", append=True, project=False)
        figures = texts(read(client, "/"), "//*[@class='figures']//b")
        alerts = len(list(strikelog.surveil(tmp_path / "day")))
        assert (figures[0], figures[4]) == ("19", str(alerts))
        assert len(rows(read(client, "/clearing"))) == 3
