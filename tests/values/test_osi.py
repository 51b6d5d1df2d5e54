import pytest

from strikelog.values.osi import Contract, format_symbol, parse_symbol


@pytest.mark.parametrize(
    ("symbol", "contract"),
    [
        ("XYZ270319C00050000", Contract("XYZ", "2027-03-19", "C", 500_000)),
        ("BABA2280229P00000125", Contract("BABA2", "2028-02-29", "P", 1_250)),
    ],
)
def test_a_symbol_and_its_contract(symbol, contract):
    assert parse_symbol(symbol) == contract
    assert format_symbol(contract) == symbol


@pytest.mark.parametrize(
    "text", ["", "270319C00050000", "XYZ270229C00050000", "TOOLONG270319C00050000", "XYZ270319C50"]
)
def test_other_text_names_no_contract(text):
    assert parse_symbol(text) is None
