import pytest

from tests.projectors.surveillance.flow import CLOSE, bust, trade


@pytest.mark.parametrize(
    ("kind", "expiry", "strikes", "rule"),
    [
        ("equity", "270319", (22.5, 25), None),
        ("equity", "270319", (23, 25), "19.6(d)(1)"),
        ("equity", "270319", (25, 27.5), "19.6(d)(2)"),
        ("equity", "270319", (195, 200, 210), None),
        ("equity", "270319", (205, 200), "19.6(d)(3)"),
        ("etf", "270319", (199, 200, 205), None),
        ("etf", "270319", (200, 201), "19.6.01"),
        ("index", "270319", (200, 201), None),
        ("equity", "270917", (200, 201), None),
        ("equity", "300215", (200,), None),
        ("equity", "300315", (200,), "19.8(a)"),
        ("equity", "261218", (200,), "19.6(c)"),
        ("etf", "261218", (200,), None),
        ("equity", "270319", (), "19.6(e)"),
    ],
)
def test_listing_standards(day, kind, expiry, strikes, rule):
    series = [f"10:00:00 series symbol=ABC{expiry}P{int(each * 1000):08}" for each in strikes]
    found = day(f"10:00:00 class root=ABC kind={kind}", *series, CLOSE)("listing", "rule")
    assert found == ([(rule,)] if rule else [])


def test_a_series_is_new_if_the_day_before_lacked_it(day):
    old, new = (f"09:30:00 series symbol=XYZ261218P000{strike}000" for strike in (40, 45))
    assert day(old)("listing", "rule") == []
    found = day(old, new, date="2026-12-15")("listing", "rule", "series")
    assert found == [("19.6(c)", "XYZ261218P00045000")]


def test_average_volume_is_by_month_and_net_of_busts(day):
    def low(date, *lines):
        return day(*lines, CLOSE, date=date)(
            "low_volume", "qty", "status", series="XYZ270319C00050000"
        )

    assert low("2026-12-29", trade(100)) == []
    assert low("2026-12-30", trade(99), trade(5), bust(2, "FRMA", "FRMB")) == [(99, "provisional")]
    assert low("2026-12-31", trade(100)) == [(99, "open")]
    assert low("2027-01-04", trade(100)) == []
