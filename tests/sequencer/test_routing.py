import pytest

from strikelog import days
from strikelog.errors import InputError
from strikelog.sequencer import run_inputs
from strikelog_schemas import inputs, outputs
from strikelog_schemas.enums import Reason, Side
from tests.sequencer.flow import OPEN, ROOTS, day, events_of, opening, order, symbol

UNITS = 3
FAR, NEAR = "AAA", "BBB"  # in different units, and FAR is in neither unit 0 nor that of AAA1


def answers(folder, *events):
    """What the events bring about after the opening, with the units."""
    run_inputs([opening()], folder, units=UNITS)
    seen = []

    def note(unit, new):
        seen.extend((unit, event) for event in new)

    run_inputs([list(events)], folder, append=True, on_outputs=note)
    return seen


def only(kind, seen):
    return [(unit, event) for unit, event in seen if isinstance(event, kind)]


def homes(folder):
    listed = only(outputs.ClassListed, days.merged(days.open_day(folder), "outputs"))
    return {event.class_: unit for unit, event in listed}


def test_the_spread_of_classes_never_changes(tmp_path):
    run_inputs([opening()], tmp_path, units=UNITS)
    assert homes(tmp_path) == dict(zip(ROOTS, [1, 0, 0, 1, 0], strict=True))


def test_units_trade_as_one_would(tmp_path):
    def trades(folder, units):
        run_inputs([day(400)], folder, units=units)
        found = [e for e in events_of(folder, "outputs") if isinstance(e, outputs.Trade)]
        return sorted((e.time, e.series, e.buy, e.sell, e.qty, e.price) for e in found)

    assert trades(tmp_path / "many", UNITS) == trades(tmp_path / "one", 1) != []


def test_merged_inputs_run_again_to_the_same_digest(tmp_path):
    first = run_inputs([day(400)], tmp_path / "a", units=UNITS)
    assert run_inputs([events_of(tmp_path / "a", "inputs")], tmp_path / "b", units=UNITS) == first


@pytest.mark.parametrize("units", [1, UNITS])
def test_merged_from_a_time_or_a_number(tmp_path, units):
    run_inputs([day(900)], tmp_path, units=units)
    journal = days.open_day(tmp_path)
    every = list(days.merged(journal, "outputs"))
    late = list(days.merged(journal, "outputs", since=OPEN + 200))
    assert late == [pair for pair in every if pair[1].time >= OPEN + 200] != []
    late = list(days.merged(journal, "outputs", first_seq=200))
    assert late == [pair for pair in every if pair[1].seq >= 200] != []


def test_a_class_follows_its_underlying_and_stays_there(tmp_path):
    seen = answers(
        tmp_path,
        inputs.Class(OPEN, "AAA1", FAR),
        inputs.Class(OPEN, "AAA1", position_limit=5),
        inputs.Series(OPEN, symbol("AAA1")),
    )
    assert {unit for unit, _ in seen} == {homes(tmp_path)[FAR]}
    assert only(outputs.Rejected, seen) == []
    with pytest.raises(InputError, match="another unit"):
        run_inputs([[inputs.Class(OPEN, "AAA1", NEAR)]], tmp_path, append=True)


def test_an_order_is_found_by_its_id_and_its_new_id(tmp_path):
    replace = inputs.Replace(OPEN, "X", "A", "Y", 2)
    seen = answers(tmp_path, order(OPEN, "X", FAR), replace, inputs.Cancel(OPEN, "Y", "A"))
    assert [(e.id, e.qty) for _, e in only(outputs.Cancelled, seen)] == [("Y", 2)]


def test_a_live_id_is_unique_across_units(tmp_path):
    seen = answers(
        tmp_path,
        order(OPEN, "X", FAR),
        order(OPEN, "X", NEAR),
        order(OPEN, "S", FAR, Side.SELL, member="B"),
        order(OPEN, "X", NEAR),
    )
    assert [e.reason for _, e in only(outputs.Rejected, seen)] == [Reason.DUPLICATE_ID]
    accepted = [e.series for _, e in only(outputs.Accepted, seen) if e.id == "X"]
    assert sorted(accepted) == [symbol(FAR), symbol(NEAR)]


def test_a_new_id_is_unique_across_units(tmp_path):
    replace = inputs.Replace(OPEN, "X", "A", "Y")
    seen = answers(tmp_path, order(OPEN, "X", FAR), order(OPEN, "Y", NEAR), replace)
    assert [e.request for _, e in only(outputs.Rejected, seen)] == ["replace"]


def test_an_input_may_name_its_unit(tmp_path):
    halt, astray = inputs.Halt(OPEN), inputs.Tick(OPEN)
    halt.unit, astray.unit = 2, 3
    assert [unit for unit, _ in only(outputs.Halted, answers(tmp_path, halt))] == [2]
    with pytest.raises(InputError, match="unit 3, but the last is 2"):
        run_inputs([[astray]], tmp_path, append=True)
