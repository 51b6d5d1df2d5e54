"""What must stay true of the schemas as they grow."""

import json
import runpy
from pathlib import Path

import pytest

from strikelog_schemas import catalog, enums, groups, inputs

SCHEMAS = Path(__file__).parents[2] / "schemas"


@pytest.mark.parametrize("script", ["generate.py", "reference.py"])
def test_generated_files_are_fresh(script):
    assert runpy.run_path(str(SCHEMAS / script))["main"](["--check"]) == 0


def test_staleness_is_noticed(tmp_path, capsys):
    for script, name, place in [
        ("generate.py", "PACKAGE", tmp_path),
        ("reference.py", "PAGE", tmp_path / "page.md"),
    ]:
        main = runpy.run_path(str(SCHEMAS / script))["main"]
        main.__globals__[name] = place
        assert main(["--check"]) == 1
        assert f"Run python schemas/{script}" in capsys.readouterr().err


@pytest.mark.parametrize("path", sorted(SCHEMAS.glob("*.avsc")), ids=lambda path: path.name)
def test_every_type_and_field_is_documented(path):
    named = []
    json.loads(path.read_text(encoding="utf-8"), object_hook=lambda d: named.append(d) or d)
    assert named
    assert [d["name"] for d in named if "name" in d and not d.get("doc")] == []


def test_every_reason_has_a_sentence():
    assert [reason for reason in enums.Reason if not enums.MEANINGS[reason].sentence] == []


def test_settings_can_change_every_field_of_the_rulebook():
    types = catalog.event_types("inputs")
    day, settings = types["day"].fields, types["settings"].fields.values()
    assert [(f.name, f.kind, f.doc) for f in settings] == [
        (name, day[name].kind, day[name].doc) for name in groups.Rulebook.ATTRIBUTES
    ]
    assert all(f.nullable and f.default is None for f in settings)


def leaf_names(parts):
    for part in parts:
        yield from [part.name] if isinstance(part, catalog.Field) else leaf_names(part.parts)


@pytest.mark.parametrize("log", ["inputs", "outputs"])
def test_no_two_fields_of_a_type_share_a_flat_name(log):
    for event_type in catalog.event_types(log).values():
        names = ["type", *leaf_names(event_type.envelope + event_type.parts)]
        assert len(names) == len(set(names)), event_type.name


def test_flat_fields_build_the_nested_records():
    order = inputs.Order(5, "A", "M", "S", enums.Side.BUY, 1, party=groups.Party(account="X"))
    flat = catalog.flatten(order)
    assert (flat["account"], flat["reprice"]) == ("X", enums.Reprice.SLIDE)
    assert catalog.build(catalog.type_of(order), flat | {"time": 5}) == order
