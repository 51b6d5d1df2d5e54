import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikelog.values.cells import as_text, from_text


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", " =1", "'=1"])
def test_a_formula_is_guarded(cell):
    assert as_text(cell) == "'" + cell


@pytest.mark.parametrize("cell", ["", "A-1", "'tis", "00101"])
def test_other_text_is_untouched(cell):
    assert as_text(cell) == from_text(cell) == cell


@given(st.text("'=+-@ \ta"))
def test_the_guard_comes_off_exactly(cell):
    assert from_text(as_text(cell)) == cell
