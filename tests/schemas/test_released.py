"""Today's schemas can read all that any release wrote, and give it the same meaning."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

SCHEMAS = Path(__file__).parents[2] / "schemas"
RELEASED = sorted(SCHEMAS.glob("released/*/*.avsc"))


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def by_name(schema):
    """Its records and enums. Each is spelled out at its first use, which a new field may move."""
    found = {}

    def collect(node):
        if node.get("type") not in ("record", "enum"):
            return node
        found[node["name"]] = node
        return node["name"]

    json.loads(json.dumps(schema), object_hook=collect)
    return found


def breaks(then, now):
    """Each way in which `now` is more than `then` with additions."""
    old, new = by_name(then), by_name(now)
    for name, was in old.items():
        if name not in new or new[name]["type"] != was["type"]:
            yield f"{name} is gone"
        elif was.get("namespace") != new[name].get("namespace"):
            yield f"{name} has another namespace"
        elif was["type"] == "record":
            yield from _record_breaks(name, was["fields"], new[name]["fields"])
        elif not _starts_with(new[name]["symbols"], was["symbols"]):
            yield f"{name} has changed other than by symbols at its end"
    # The journal finds the event, and adds its checkpoint, in a log's last field.
    if then["fields"][-1]["name"] == "event" != now["fields"][-1]["name"]:
        yield f"{then['name']} has a field after its event"


def _starts_with(longer, start):
    return longer[: len(start)] == start


def _record_breaks(record, then, now):
    old, new = ({field["name"]: field for field in fields} for fields in (then, now))
    if [name for name in new if name in old] != [name for name in old if name in new]:
        yield f"{record} has its fields in another order"
    for name, field in new.items():
        if name not in old and "default" not in field:
            yield f"{record}.{name} is new and has no default"
    for name, was in old.items():
        if name not in new:
            yield f"{record}.{name} is gone"
        elif not _type_holds(was["type"], new[name]["type"]):
            yield f"{record}.{name} has another type"
        else:
            # A day older than the field is read with its default, and `kind` says what it measures.
            for key in ("default", "kind"):
                if was.get(key, ...) != new[name].get(key, ...):
                    yield f"{record}.{name} has another {key}"


def _type_holds(then, now):
    if isinstance(then, list) and isinstance(now, list):
        return _starts_with(now, then)
    return then == now


def test_the_first_release_is_kept():
    assert [path.stem for path in RELEASED if path.parent.name == "1"] == [
        "inputs",
        "outputs",
        "trades",
    ]


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_todays_schema_only_adds_to_a_released_one(path):
    assert list(breaks(load(path), load(SCHEMAS / "strikelog_schemas" / path.name))) == []


def edited(edit):
    then = load(SCHEMAS / "released/1/inputs.avsc")
    now = deepcopy(then)
    types = now["fields"][-1]["type"]
    order = types[0]["fields"]
    named = {field["name"]: field for field in order}
    edit({"top": now["fields"], "types": types, "order": order, **named})
    return list(breaks(then, now))


NEW = {"name": "new", "type": "long"}
NEW_TYPE = {"type": "record", "name": "New", "fields": [NEW]}


@pytest.mark.parametrize(
    "edit",
    [
        lambda s: s["order"].insert(2, NEW | {"default": 0}),
        lambda s: s["types"].append(NEW_TYPE),
        lambda s: s["side"]["type"]["symbols"].append("short"),
        lambda s: s["qty"].update(doc="Said better."),
    ],
)
def test_an_addition_passes(edit):
    assert edited(edit) == []


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda s: s["order"].append(NEW), "Order.new is new and has no default"),
        (lambda s: s["order"].remove(s["qty"]), "Order.qty is gone"),
        (lambda s: s["qty"].update(name="size", default=0), "Order.qty is gone"),
        (lambda s: s["qty"].update(type="int"), "Order.qty has another type"),
        (lambda s: s["qty"].update(type=["long", "null"]), "Order.qty has another type"),
        (lambda s: s["qty"].update(kind="price"), "Order.qty has another kind"),
        (lambda s: s["price"]["type"].reverse(), "Order.price has another type"),
        (lambda s: s["tif"].update(default="gtc"), "Order.tif has another default"),
        (lambda s: s["price"].pop("default"), "Order.price has another default"),
        (lambda s: s["order"].insert(0, s["order"].pop(1)), "Order has its fields in another"),
        (lambda s: s["types"].insert(1, NEW_TYPE), "Input.event has another type"),
        (lambda s: s["types"].pop(), "Exercise is gone"),
        (lambda s: s["types"][1].update(name="Withdraw"), "Cancel is gone"),
        (lambda s: s["types"][1].update(namespace="other"), "Cancel has another namespace"),
        (lambda s: s["side"]["type"]["symbols"].insert(0, "short"), "Side has changed"),
        (lambda s: s["side"]["type"]["symbols"].pop(), "Side has changed"),
        (lambda s: s["top"].append(NEW | {"default": 0}), "Input has a field after its event"),
    ],
)
def test_any_other_change_is_named(edit, said):
    assert said in "\n".join(edited(edit))
