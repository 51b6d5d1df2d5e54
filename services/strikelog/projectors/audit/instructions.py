"""An order's special instructions as text, Rule 20.7(b)(16)."""

from functools import cache

from strikelog.values.prices import format_price
from strikelog.values.times import format_time
from strikelog_schemas.catalog import Field, event_types
from strikelog_schemas.groups import Handling
from strikelog_schemas.outputs import ComplexAccepted


def describe(handling: Handling) -> str:
    """The instructions that differ from the defaults, spelt as in an event file."""
    words = []
    for field in _fields():
        value = getattr(handling, field.path[-1])
        if value == field.default:
            continue
        if value is True:
            words.append(field.name)
        elif field.kind == "price":
            words.append(f"{field.name}={format_price(value)}")
        elif field.kind == "time":
            words.append(f"{field.name}={format_time(value)}")
        else:
            words.append(f"{field.name}={'false' if value is False else value}")
    return " ".join(words)


def describe_complex(e: ComplexAccepted) -> str:
    """What only a complex order or a response can say."""
    if e.auction is not None:
        return f"response auction={e.auction}"
    words = ["coa" if e.coa else "coa=false"]
    if e.complex_only:
        words.append("complex_only")
    if e.drill_through is not None:
        words.append(f"drill_through={format_price(e.drill_through)}")
    if e.scale != 1:
        words.append(f"scale={e.scale}")
    return " ".join(words)


@cache
def _fields() -> list[Field]:
    fields = event_types("outputs")["accepted"].fields.values()
    return [field for field in fields if field.path[0] == "handling"]
