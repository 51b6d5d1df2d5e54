"""Messages from text, and the shipped dictionary as a check on them."""

import re
from functools import cache
from importlib.resources import files
from xml.etree import ElementTree

from strikelog.fix import wire

PATH = files("strikelog.fix") / "dictionary.xml"
FORMATS = {
    "INT": r"-?\d+",
    "QTY": r"-?\d+",
    "PRICE": r"-?\d+(\.\d+)?",
    "CHAR": ".",
    "UTCTIMESTAMP": r"\d{8}-\d\d:\d\d:\d\d\.\d{3}",
}


def message(text):
    return wire.Message(f"35={text}|".replace("|", "\x01").encode())


@cache
def layout(kind):
    """Each tag of a message type: whether it is required, its format and its values."""
    root = ElementTree.fromstring(PATH.read_bytes())
    fields = {field.get("name"): field for field in root.find("fields")}
    found = {}
    for part in root.iterfind(f"messages/message[@msgtype='{kind}']//*"):
        field = fields[part.get("name")]
        pattern = re.compile(FORMATS.get(field.get("type"), ".+"), re.S)
        values = {value.get("enum") for value in field}
        found[int(field.get("number"))] = part.get("required") == "Y", pattern, values
    return found


def checked(kind, fields):
    """The fields as a member reads them off the wire, once the dictionary has passed them."""
    read = wire.Message(wire.encode(fields))
    tags, rules = dict(read.fields), layout(kind)
    assert read.fault is None
    assert len(tags) == len(read.fields)
    assert {tag for tag, rule in rules.items() if rule[0]} <= set(tags) <= set(rules), tags
    for tag, value in tags.items():
        _, pattern, values = rules[tag]
        assert pattern.fullmatch(value), (tag, value)
        assert not values or value in values, (tag, value)
    return tags
