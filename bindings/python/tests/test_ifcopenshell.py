"""Values against those of IfcOpenShell, instance by instance."""

from pathlib import Path
from typing import Any

import ifcopenshell
import part21
import pytest
from samples import SHARED, needs_shared

pytestmark = needs_shared
FILES = sorted((SHARED / "corpus").glob("*/*.ifc*"))

# IfcOpenShell does not open these: it lacks their schema, or stops at a fault.
REFUSED = {
    "FJK-Project-Final.ifc",
    "FormallyIllegalFile.ifc",
    "InvalidMultiByte.ifc",
    "KIT-Simple-Road-Test-Web-IFC4x3_RC2.ifc",
    "Large_entity_label.ifc",
    "SectionedSolidHorizontal-1.ifc",
    "foum.ifc",
    "ramp.ifc",
}

# Faulty records that the two readers interpret differently.
DIFFERENT = {
    # IfcOpenShell pads a short record, and empties lists that are in the wrong place.
    "example.ifc": {9989, 14315},
    # It drops the item `.architect.`, which is in lower case.
    "InvalidType.ifc": {2},
    # It keeps a line break inside a string, which the standard says to ignore.
    "NewlinesInStrings.ifc": {323449},
}


def theirs(value: Any) -> object:
    if isinstance(value, ifcopenshell.entity_instance):
        if value.is_entity():
            return part21.Reference(value.id())
        return part21.Typed(value.is_a(), theirs(value.wrappedValue))
    return tuple(map(theirs, value)) if isinstance(value, tuple) else value


def ours(value: Any) -> object:
    if isinstance(value, part21.Instance):
        return part21.Reference(value.id())
    if isinstance(value, part21.Typed):
        return part21.Typed(value.type, ours(value.value))
    if value is part21.DERIVED:
        return None
    return tuple(map(ours, value)) if isinstance(value, tuple) else value


def without_replacement_characters(value: object) -> object:
    if isinstance(value, part21.Typed):
        return part21.Typed(value.type, without_replacement_characters(value.value))
    if isinstance(value, tuple):
        return tuple(map(without_replacement_characters, value))
    return value.replace("\ufffd", "") if isinstance(value, str) else value


def differences(path: Path) -> dict[int, tuple[object, object]]:
    """The instances that differ, or that only one reader has."""
    file = ifcopenshell.open(str(path))
    expected = {it.id(): (it.is_a().upper(), theirs(tuple(it))) for it in file}
    found = {it.id(): (it.is_a(), ours(tuple(it))) for it in part21.open(path, recover=True)}
    pairs = {id: (found.get(id), expected.get(id)) for id in found | expected}
    return {id: pair for id, pair in pairs.items() if pair[0] != pair[1]}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_values(path: Path) -> None:
    if path.name in REFUSED:
        with pytest.raises(ifcopenshell.Error):
            ifcopenshell.open(str(path))
        assert all(len(tuple(it)) == len(it) for it in part21.open(path, recover=True))
        return
    different = differences(path)
    if path.name == "ac16_bimserver.ifc":
        # Its escapes have two digits too many. IfcOpenShell drops them, and part21 shows U+FFFD.
        assert len(different) == 31
        for found, expected in different.values():
            assert without_replacement_characters(found) == expected
    else:
        assert set(different) == DIFFERENT.get(path.name, set())


def test_names_subtypes_and_inverse_attributes() -> None:
    [path] = [path for path in FILES if path.name == "IfcOpenHouse_IFC4.ifc"]
    file, model = ifcopenshell.open(str(path)), part21.open(path, schema=SHARED / "schemas")
    for entity in ("IfcRoot", "IfcElement", "IfcWall", "IfcRepresentationItem"):
        assert {it.id() for it in model.by_type(entity)} == {it.id() for it in file.by_type(entity)}
    for other in file:
        instance = model[other.id()]
        for name, value in other.get_info(include_identifier=False).items():
            if name != "type" and instance[name] is not part21.DERIVED:
                assert ours(getattr(instance, name)) == theirs(value)
        for name in other.get_inverse_attribute_names():
            assert set(map(ours, instance[name])) == set(map(theirs, getattr(other, name)))
        assert set(map(ours, instance.referrers())) == set(map(theirs, file.get_inverse(other)))
    for other in file.by_type("IfcProduct"):
        reached = {it.id() for it in file.traverse(other) if it.is_entity()}
        assert {it.id() for it in model[other.id()].traverse()} == reached
