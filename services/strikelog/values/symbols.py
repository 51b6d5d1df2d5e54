"""A typed series or strategy, as the outputs name it."""

from strikelog.errors import InputError
from strikelog.values.spelling import normal_symbol, parse_int, shown
from strikelog.values.strategies import format_legs, is_strategy, one_form
from strikelog_schemas.groups import Leg


def typed_legs(text: str) -> list[Leg]:
    legs = []
    for leg in text.split(","):
        ratio, _, symbol = leg.partition(":")
        try:
            legs.append(Leg(parse_int(ratio.strip()), normal_symbol(symbol.strip())))
        except ValueError:
            raise InputError(f"{shown(leg)} is not a leg: write +1:SYMBOL,-2:SYMBOL") from None
    return legs


def listed_name(text: str) -> str:
    """An OSI symbol, or a strategy's one form. Legs that have no such form stay as written."""
    return in_one_form(typed_legs(text)) if is_strategy(text) else normal_symbol(text)


def in_one_form(legs: list[Leg]) -> str:
    return format_legs(one_form(legs)[0] if legs and all(leg.ratio for leg in legs) else legs)


def names(text: str) -> list[str]:
    """What a search looks for. A rejected order keeps its legs, or its bad symbol, as written."""
    try:
        if is_strategy(text):
            return [listed_name(text), format_legs(typed_legs(text)), text]
    except InputError:
        return [text]
    return [normal_symbol(text)]
