"""The console in Chromium. Every wait is for a condition, and none is for a time."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import unavailable
from tests.console.days import CALL, MEMBER, ORDER, serving

pytestmark = pytest.mark.browser

PATIENCE_MS = 120_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SWEEP = f"/series?name={CALL}&at=10:01"


@pytest.fixture(scope="module")
def context():
    found = [*filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))]
    if not found:
        unavailable("these tests need Chromium on the path (Debian: apt install chromium)")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found[0], args=QUIET)
        # Far from Eastern time, which the charts must show all the same.
        opened = browser.new_context(
            timezone_id="Asia/Tokyo",
            viewport={"width": 1300, "height": 1000},
            http_credentials={"username": "me", "password": "token"},
        )
        opened.set_default_timeout(PATIENCE_MS)
        yield opened
        browser.close()


@pytest.fixture(scope="module")
def url(journal):
    with serving(journal, token="token") as found:
        yield found


@pytest.fixture
def page(context, url):
    """Fails on a script error, a breach of the policy, a dialog, or a request to another origin."""
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.startswith(f"{url}/") or faults.append(sent.url))
    yield page
    page.close()
    assert faults == []


def drawn(page, period=""):
    expect(page.locator("#chart")).to_have_attribute("data-drawn", period)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def hover(page, point):
    page.mouse.move(*centre(point))
    label = page.locator(".hoverlayer .hovertext")
    expect(label).to_be_visible()
    return label


def test_from_the_days_chart_to_an_alert_its_trade_and_an_order(page, url):
    page.goto(url)
    drawn(page)
    expect(page.locator(".shapelayer path")).to_have_count(1)
    expect(page.locator(".xtick", has_text="10:00")).to_have_count(1)
    label = hover(page, page.locator(".xy3 .trace").last.locator(".point"))
    expect(label).to_have_text("10:02  self trade: 1")
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"/alerts\?kind=self_trade&from=10:02"))
    page.locator("a[href^='/trade']").click()
    page.locator(".outcome").get_by_role("link", name=ORDER).click()
    expect(page.locator("h1")).to_contain_text(f"'{MEMBER}''s order {ORDER}: sell 30")


def test_keys_and_the_scrubber_move_the_ladder_and_the_address(page, url):
    page.goto(url + SWEEP)
    drawn(page)
    seq, offers = int(page.locator("#frame").get_attribute("data-seq")), page.locator(".size.ask")

    def reaches(place, sizes):
        expect(page).to_have_url(f"{url}/series?name={CALL}&seq={place}")
        expect(offers.filter(has_text=re.compile(r"\d"))).to_have_text(sizes)

    reaches(seq, ["1"])
    for key in ("ArrowLeft", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    reaches(seq - 3, ["10"])
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
    reaches(f"{seq}&output=2", ["5"])
    page.get_by_role("link", name="Previous output").click()
    reaches(f"{seq}&output=1", ["5", "10"])
    page.reload()
    drawn(page)
    expect(page.locator(".outputs .current")).to_contain_text("accepted id=SWEEP")
    scrubber = page.locator("#scrubber")
    scrubber.fill(str(int(scrubber.input_value()) - 2))
    reaches(seq - 2, ["5", "10"])


def test_zooming_and_hovering_on_a_trade(page, url):
    page.goto(url + SWEEP)
    drawn(page)
    page.get_by_role("button", name="1 min", exact=True).click()
    drawn(page, "2026-12-14T10:00:00.000 2026-12-14T10:02:00.000")
    expect(page).to_have_url(re.compile("from=2026-12-14T10:00:00.000&until=2026-12-14T10:02"))
    trades = page.locator(".scatterlayer .point")
    expect(trades).to_have_count(3)
    label = hover(page, trades.nth(1))
    expect(label).to_contain_text(f"CUST's STOP bought from '{MEMBER}''s {ORDER}")
    x, y = centre(trades.first)
    page.mouse.move(x - 100, y)
    page.mouse.down()
    page.mouse.move(x + 100, y, steps=3)
    page.mouse.up()
    drawn(page, re.compile(r"T10:00:[3-5]\d.* .*T10:01:[0-2]\d"))
    expect(trades).to_have_count(2)
    page.get_by_role("button", name="Whole day").click()
    drawn(page)
    expect(page).to_have_url(re.compile(r"seq=\d+$"))


def test_markup_that_plotly_knows_is_text_in_a_label(page, url):
    page.goto(url + SWEEP)
    drawn(page)
    text = "<b>x</b><a href='/x'>&amp;</a><br>%{y}"
    page.evaluate(
        """async (text) => {
          const { drawPrices } = await import("/static/prices.js");
          const time = "2026-12-14T10:01:00.000000000-05:00";
          const prints = [{ time, price: "1.20", kind: "trade", text: [text] }];
          await drawPrices(document.getElementById("chart"), { times: [time], lines: {}, prints });
        }""",
        text,
    )
    expect(hover(page, page.locator(".scatterlayer .point"))).to_contain_text(text)


def test_searching_the_audit_trail_and_downloading(page, url):
    page.goto(f"{url}/audit")
    page.get_by_label("member").fill(MEMBER)
    page.get_by_role("button", name="Search").click()
    expect(page.locator("a[href^='/order']")).to_have_text([ORDER, "SELF"])
    expect(page.get_by_label("member")).to_have_value(MEMBER)
    page.get_by_role("link", name="Clearing").click()
    page.get_by_role("link", name="00101").click()
    expect(page.locator("h1")).to_have_text("Matched trades")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    lines = download.value.path().read_text().splitlines()
    assert [line.split(",")[0] for line in lines[:2]] == ["clearing_member", "00101"]
