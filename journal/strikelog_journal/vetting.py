"""Whether a schema from a journal's header is safe to read records with.

A general Avro reader trusts its schema. With a value of no bytes, an array's count can take all
memory, and a record that holds itself overflows the stack. A log's schema has neither.
"""

from typing import Any, Final

from strikelog_schemas.wire import DecodeError

_PRIMITIVES: Final = ("boolean", "long", "string")
_DEEPEST: Final = 16


def vet(schema: Any) -> None:
    """Raises DecodeError, with the cause."""
    try:
        _depth(schema, {})
        if not all(branch["type"] == "record" for branch in schema["fields"][-1]["type"]):
            raise DecodeError("its last field is not a union of events")
    except (LookupError, TypeError, RecursionError):
        raise DecodeError("it is not laid out as a log's schema") from None


def _depth(node: Any, named: dict[str, int]) -> int:
    """How deep a value nests. `named` gains the types that may be used again by name."""
    if isinstance(node, str):
        if node not in _PRIMITIVES and node not in named:
            raise DecodeError(f"it uses the type {node[:40]!r}")
        return named.get(node, 0)
    if isinstance(node, list):
        # A union's number takes a byte, so a branch may be empty.
        parts = [branch for branch in node if not _is_empty(branch)]
    elif node["type"] == "array":
        parts = [node["items"]]
    elif node["type"] == "record" and node["fields"]:
        parts = [field["type"] for field in node["fields"]]
    elif node["type"] == "enum":
        parts = []
    else:
        raise DecodeError(f"it has a kind of {str(node['type'])[:40]!r} that no log has")
    depth = 1 + max([_depth(part, named) for part in parts], default=0)
    if depth > _DEEPEST:
        raise DecodeError(f"it nests more than {_DEEPEST} deep")
    if isinstance(node, dict) and node["type"] != "array":
        named[node["name"]] = depth
    return depth


def _is_empty(branch: Any) -> bool:
    if isinstance(branch, dict):
        return branch["type"] == "record" and not branch["fields"]
    return bool(branch == "null")
