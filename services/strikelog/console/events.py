"""An input or an output as in an event file, with its ids, series and trades as links."""

from collections.abc import Container
from datetime import date
from typing import Any, Final

from strikelog.console import links
from strikelog.console.links import Text
from strikelog.console.source import Source
from strikelog.intake.writing import format_event, spell_value
from strikelog_schemas import catalog
from strikelog_schemas.inputs import Input
from strikelog_schemas.outputs import Output

_TELLING: Final = (
    "trade_id", "id", "member", "buy", "buy_member", "sell", "sell_member", "series", "side",
    "venue", "qty", "filled", "price", "bid", "bid_qty", "ask", "ask_qty", "state", "reason",
    "class", "symbol",
)  # fmt: skip
_OWNERS: Final = {"id": "member", "buy": "buy_member", "sell": "sell_member"}


def input_line(source: Source, e: Input) -> str:
    e.seq, e.ref = 0, None
    return format_event(e, day=date.fromisoformat(source.date)).partition(" ")[2]


def output_fields(
    source: Source, e: Output, unit: int, listed: Container[str], without: Container[str] = ()
) -> list[tuple[str, Text]]:
    """The fields that tell what happened."""
    fields, values = catalog.type_of(e).fields, catalog.flatten(e)

    def target(name: str, value: Any) -> str | None:
        if name in _OWNERS:
            return links.order(values.get(_OWNERS[name]), value, source.clock(e.time))
        if name == "series" and value in listed:
            return links.series(value, seq=e.seq)
        return links.trade(value, unit) if name == "trade_id" else None

    return [
        (name, Text(spell_value(fields[name], values[name]), target(name, values[name])))
        for name in _TELLING
        if values.get(name) is not None and name not in without
    ]
