"""The sessions file and the venues file: each is one JSON object, however it was saved."""

import json
import re
from pathlib import Path
from typing import Any, Final

from strikelog.errors import InputError
from strikelog.intake.decoding import open_text

MAX_CHARACTERS: Final = 4 << 20


def read_object(path: Path, entry: str) -> dict[str, Any]:
    """`entry` is what each key names. An empty file has none."""
    try:
        found = json.loads(_text(path).rstrip() or "{}", object_pairs_hook=_once_each)
        if not isinstance(found, dict):
            raise ValueError(f"it must be an object with a key for each {entry}")
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a {entry}s file: {error}") from None
    return found


def as_whole(value: Any) -> Any:
    """`"9879"` and `9879.0` as the number. Anything else is left for the caller to refuse."""
    found = re.fullmatch(r"\s*([0-9]{1,18})(\.0*)?\s*", str(value))
    return value if found is None else int(found[1])


def _text(path: Path) -> str:
    kept, size = [], 0
    with open_text(path.absolute()) as lines:  # never `-`: it is read again at each restart
        for line in lines:
            kept.append(line)
            size += len(line) + 1
            if size > MAX_CHARACTERS:
                raise ValueError(f"it is longer than {MAX_CHARACTERS:,} characters")
    return "\n".join(kept)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"{key!r} is given twice")
        found[key] = value
    return found
