from datetime import date

import pytest

from strikelog.intake.day import next_trading_day, start_day
from strikelog.values.times import eastern
from strikelog_schemas.enums import RuleSet
from strikelog_schemas.groups import Rulebook

DAY = date(2026, 12, 14)


def test_the_current_rules_are_the_schemas_defaults():
    session = eastern(DAY, 7, 30), eastern(DAY, 9, 30), eastern(DAY, 16)
    following = date(2026, 12, 15)
    deadlines = {
        "next_date": "2026-12-15",
        "claim_deadline": eastern(following, 8, 30),
        "expiry_claim_deadline": eastern(DAY, 17),
        "premium_deadline": eastern(following, 10),
        "late_premium_deadline": eastern(date(2026, 12, 16), 10),
    }
    assert start_day(0, DAY).settings == Rulebook(*session, **deadlines)


def test_the_launch_rules_and_an_override():
    rules = start_day(0, DAY, RuleSet.LAUNCH, allow_fok=True).settings
    assert rules.entry_time == eastern(DAY, 9, 30)
    assert (rules.allow_fok, rules.min_qty_needs_ioc) == (True, True)
    assert not any([rules.opening_auction, rules.halt_cancels_orders, rules.post_only_removes])
    assert not any([rules.allow_stops, rules.allow_gtc, rules.allow_opg, rules.allow_price_adjust])


@pytest.mark.parametrize(
    ("text", "holiday", "close"),
    [
        ("2026-11-26", True, 16),
        ("2026-11-27", False, 13),
        ("2026-12-24", False, 13),
        ("2025-07-03", False, 13),
        ("2026-07-03", True, 16),
        ("2026-04-03", True, 16),
        ("2026-12-12", True, 16),
        ("2026-10-12", False, 16),
    ],
)
def test_the_calendar(text, holiday, close):
    day = date.fromisoformat(text)
    rules = start_day(0, day).settings
    assert (rules.holiday, rules.close_time) == (holiday, eastern(day, close))


def test_the_next_trading_day():
    assert next_trading_day(DAY) == date(2026, 12, 15)
    assert next_trading_day(date(2026, 12, 31)) == date(2027, 1, 4)
