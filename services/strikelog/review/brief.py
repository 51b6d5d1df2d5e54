"""An output in a few words: what happened, without what the exchange numbered."""

from collections.abc import Iterable
from datetime import date
from typing import Final

from strikelog.intake.writing import spell_value
from strikelog_schemas import catalog
from strikelog_schemas.records import Event

_TELLING: Final = (
    "id", "member", "buy", "sell", "buy_member", "sell_member", "series", "side", "venue", "qty",
    "filled", "price", "state", "reason",
)  # fmt: skip


def spelled(event: Event, names: Iterable[str], day: date | None = None) -> str:
    """Its type and those fields, as in an event file."""
    fields, values = catalog.type_of(event).fields, catalog.flatten(event)
    words = [f"{name}={spell_value(fields[name], values[name], day)}" for name in names]
    return " ".join([event.TYPE, *words])


def brief(event: Event, also: Iterable[str] = (), day: date | None = None) -> str:
    values = catalog.flatten(event)
    names = [name for name in _TELLING if values.get(name) is not None]
    if "price" in values and values.get("display_price", values["price"]) != values["price"]:
        names += ["display_price"] if event.TYPE == "booked" else []
    return spelled(event, dict.fromkeys([*names, *also]), day)
