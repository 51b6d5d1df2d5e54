"""Whether a request's bytes may become an input. What is journalled must suit every reader."""

import re
from functools import cache
from typing import Any, Final

from strikelog.intake.fields import MAX_FIELD
from strikelog_schemas import catalog, inputs
from strikelog_schemas.inputs import Input
from strikelog_schemas.wire import DecodeError

MAX_REQUEST_BYTES: Final = 65_536
LAST_TIME_NS: Final = 2**62 - 1
REF: Final = re.compile(r"([A-Za-z0-9_.@/-]{1,64}):([1-9][0-9]{0,17})")


def admit(data: bytes) -> Input:
    """Raises DecodeError, with the cause."""
    if len(data) > MAX_REQUEST_BYTES:
        raise DecodeError(f"it is longer than {MAX_REQUEST_BYTES:,} bytes")
    events = inputs.decode(data)
    if len(events) != 1:
        raise DecodeError(f"it holds {len(events)} records, not one")
    event = events[0]
    if event.ref is not None and REF.fullmatch(event.ref) is None:
        raise DecodeError("its ref is not written CLIENT:NUMBER")
    for path, kind in _checked(event.TYPE):
        value: Any = event
        for attribute in path:
            value = None if value is None else getattr(value, attribute)
        if value is None:
            continue
        if kind == "time":
            if not 0 <= value <= LAST_TIME_NS:
                raise DecodeError(f"its {path[-1]} is no time")
            continue
        text = ",".join([leg.series for leg in value]) if kind == "legs" else value
        if len(text) > MAX_FIELD or "\0" in text:
            raise DecodeError(f"its {path[-1]} holds a NUL, or over {MAX_FIELD:,} characters")
    return event


@cache
def _checked(type_name: str) -> list[tuple[tuple[str, ...], str]]:
    fields = catalog.event_types("inputs")[type_name].fields.values()
    kinds = ("text", "series", "date", "legs", "time")
    return [(("time",), "time")] + [(f.path, f.kind) for f in fields if f.kind in kinds]
