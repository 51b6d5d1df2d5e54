import pytest

from strikelog.errors import InputError
from strikelog.review.scenarios import Expectation, check_scenario, check_steps, read_scenario

CALL = "XYZ270319C00050000"
VENUE = f"""07:00:00 day date=2026-12-14
07:00:00 member id=A
07:00:00 member id=B
07:00:00 class root=XYZ
07:00:00 series symbol={CALL}
07:00:00 register member=A
09:30:00 underlying symbol=XYZ price=50
default series={CALL} member=A
"""
BOOK = """10:00:00 order id=S1 side=sell qty=5 price=1.10
10:00:01 order id=S2 side=sell qty=5 price=1.20
"""
SWEEP = "10:00:02 order id=B1 member=B side=buy qty=7 price=1.20\n"
TRADES = "=> trade sell=S1 qty=5 price=1.1\n=> trade sell=S2 qty=2\n"
CLEAR = "10:00:02 mass_cancel\n"


@pytest.fixture
def save(tmp_path):
    (tmp_path / "venue.scenario").write_text(VENUE)
    (tmp_path / "rules").mkdir()

    def write(text):
        (tmp_path / "rules" / "a.scenario").write_text(text)
        return tmp_path / "rules" / "a.scenario"

    return write


@pytest.mark.parametrize(
    "text",
    [
        SWEEP + TRADES + "=> top bid=none bid_qty=none ask=1.20 ask_qty=3",
        SWEEP + TRADES + "=> accepted id=B1 tif=day",
        CLEAR + "=> cancelled id=S2 reason=mass_cancel\n=> cancelled id=S1\n=> top ask=none",
        CLEAR + "=> cancelled qty=5\n=> cancelled id=S1",
        "10:00:02 replace id=S1 price=1.20\n=> top ask=1.20 ask_qty=10",
    ],
)
def test_what_holds_passes(save, text):
    assert check_scenario(save(BOOK + text)) == []


@pytest.mark.parametrize(
    "text",
    [
        SWEEP,
        SWEEP + "=> trade sell=S1",
        SWEEP + "=> trade sell=S2\n=> trade sell=S1",
        SWEEP + TRADES + "=> trade",
        SWEEP + TRADES + "=> top ask_qty=5",
        SWEEP + TRADES + "=> booked id=B1",
        SWEEP + "=> trade series=XYZ270319P50\n=> trade",
        CLEAR + "=> cancelled id=S1\n=> cancelled id=S1",
        CLEAR + "=> cancelled id=S1\n=> cancelled id=S2 reason=halt",
        CLEAR + "=> cancelled id=S1\n=> rejected id=S2",
    ],
)
def test_what_does_not_hold_fails(save, text):
    (failure,) = check_scenario(save(BOOK + text))
    assert "a.scenario:3: " in failure


def test_a_failure_shows_both_sides(save):
    (failure,) = check_scenario(save(BOOK + "10:00:02 cancel id=S1\n=> cancelled qty=4"))
    assert failure.splitlines()[1:] == [
        "  expected cancelled qty=4",
        f"  got      cancelled id=S1 member=A series={CALL} qty=5 reason=requested",
    ]


def test_a_file_with_a_day_or_a_prelude_does_without_the_venue(save, tmp_path):
    assert len(read_scenario(save("07:00:00 day date=2026-12-15"))) == 1
    (tmp_path / "other").write_text("07:00:00 day date=2026-12-15")
    assert len(read_scenario(save("10:00:00 tick"), prelude=[tmp_path / "other"])) == 2


def test_parsed_steps_can_be_changed_and_run(save):
    steps = read_scenario(save(BOOK + "=> top ask=1.10"))
    assert steps[-1].expected == [Expectation("top", {"series": CALL, "ask": 11_000})]
    steps[-1].input.price = 10_000
    assert len(check_steps(steps)) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("=> canceled id=S1", "did you mean cancelled"),
        ("=> trade prise=1", "did you mean price"),
        ("=> trade qty=x", "not a number"),
        ("=>", "unknown output type"),
    ],
)
def test_an_unreadable_expectation(save, line, cause):
    with pytest.raises(InputError, match=f"a.scenario:3: .*{cause}"):
        check_scenario(save(BOOK + line))


def test_an_expectation_needs_an_input(save):
    with pytest.raises(InputError, match=r"a\.scenario:1: .*must follow an input"):
        check_scenario(save("=> trade\n" + VENUE))


def test_an_empty_file_does_not_pass(tmp_path):
    (tmp_path / "empty.scenario").write_text("# nothing\n")
    with pytest.raises(InputError, match="no inputs"):
        check_scenario(tmp_path / "empty.scenario")
