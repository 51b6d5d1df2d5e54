"""Splits a text line or a JSON line into its fields' texts. Faults are ValueErrors."""

import json
import re
from collections.abc import Iterable
from typing import Any, Final

from strikelog.intake.fields import Quoted, plain_name
from strikelog.values.spelling import normal_symbol, shown

# Each field's text by name, `time` and `type` among them. None stands for a JSON null.
Texts = dict[str, str | None]

_HEAD: Final = re.compile(
    r"\s*(?:(\d\S*(?:\s+\d\d?:[^\s=]*)?(?:\s+[AP]M(?!\S))?)(?:\s+|$))?(?:([^\s=#]+)(?!\S))?",
    re.IGNORECASE,
)
_WORD: Final = re.compile(
    r"""([^\s="]+)=(?:("(?:[^"\\]|\\.)*+")|'([^']*+)'|(?!["'])(\S*+))(?!\S)|\S+""", re.DOTALL
)
_SYMBOL_WORDS: Final = 3  # at most this many follow the root: XYZ 3/19/2027 50 Call


def is_remark(line: str) -> bool:
    """Whether a line is blank, a comment or an expectation."""
    line = line.lstrip()
    return not line or line.startswith(("#", "=>"))


def split_line(line: str) -> Texts:
    line = line.strip()
    if line.startswith("["):
        raise ValueError("a JSON array is not JSON Lines: write one object on each line")
    return _split_json(line) if line.startswith("{") else _split_text(line)


def gather(pairs: Iterable[tuple[str, str | None]]) -> Texts:
    texts: Texts = {}
    for key, text in pairs:
        name = plain_name(key)
        if name in texts:
            raise ValueError(f"the field {shown(name)} is given twice")
        texts[name] = text
    return texts


def _split_text(line: str) -> Texts:
    head = _HEAD.match(line)
    assert head is not None  # both of its parts are optional
    pairs = [(name, text) for name, text in (("time", head[1]), ("type", head[2])) if text]
    loose: list[str] = []
    for word in _WORD.finditer(line, head.end()):
        if word[0].startswith("#"):
            break
        if word[1] is None:
            loose.append(word[0])
        else:
            _join_symbol(pairs, loose)
            pairs.append((word[1], _word_text(word)))
    _join_symbol(pairs, loose)
    return gather(pairs)


def _word_text(word: re.Match[str]) -> str:
    name, escaped, literal, bare = word.groups()
    if escaped is not None:
        try:
            return Quoted(json.loads(escaped, strict=False))
        except ValueError:
            raise ValueError(f"{shown(word[0])} has a bad escape: write \\\\ for \\") from None
    if bare == "":
        raise ValueError(f'{shown(name)} has no value: leave it out, or write none or ""')
    return bare or Quoted(literal)


def _join_symbol(pairs: list[tuple[str, str]], loose: list[str]) -> None:
    """Words with no name are a fault, unless they finish a symbol that was pasted with spaces."""
    if not loose:
        return
    if pairs and len(loose) <= _SYMBOL_WORDS:
        name, start = pairs[-1]
        spaced = " ".join([start, *loose])
        if name.lower().endswith(("series", "symbol")) and normal_symbol(spaced) != spaced:
            pairs[-1] = name, spaced
            loose.clear()
            return
    if re.search("=[\"']", loose[0]):
        raise ValueError(f"the quotation marks in {shown(loose[0])} do not enclose the value")
    raise ValueError(f"{shown(loose[0])} is not a field: a line reads TIME TYPE NAME=VALUE ...")


# Numbers stay as they were written, so that no price passes through a float.
_JSON: Final = json.JSONDecoder(
    object_pairs_hook=list, parse_float=str, parse_int=str, parse_constant=str
)


def _split_json(line: str) -> Texts:
    try:
        pairs = _JSON.decode(line)
    except json.JSONDecodeError as error:
        where = f"{error.msg.removesuffix(' at').lower()} at column {error.colno}"
        raise ValueError(f"the line is not one whole JSON object: {where}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply: an event is one flat object") from None
    return gather((key, _json_text(key, value)) for key, value in pairs)


def _json_text(key: str, value: Any) -> str | None:
    if isinstance(value, list):
        raise ValueError(f"{shown(key)} holds nested JSON: an event is one flat object")
    if isinstance(value, bool):
        return "true" if value else "false"
    return None if value is None else Quoted(value)
