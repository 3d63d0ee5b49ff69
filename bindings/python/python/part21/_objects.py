"""The calls of a model that add the objects of the five application modules."""

import pathlib
from collections.abc import Iterable
from typing import Literal, SupportsIndex, TypeAlias

from . import _native
from ._native import Instance
from ._schema import Path

Item: TypeAlias = Instance | SupportsIndex | str
"""An instance, its number, or the id or name of a product, which means its definition."""

Items: TypeAlias = Item | Iterable[Item]


def listed(items: Items) -> list[Item]:
    """One item or several, as a list."""
    # Strings and instances can be iterated too.
    if isinstance(items, Iterable) and not isinstance(items, Instance | str):
        return list(items)
    return [items]


class Objects:
    """Each call adds all the instances of its object, or raises and adds none. It raises if the
    file's schema cannot represent the object."""

    _document: _native.Document

    def add_product(self, id: str, name: str, *, version: str = "") -> Instance:
        """Adds a part or an assembly, and gives its `product_definition`."""
        return self._document.add_product(id, name, version)

    def add_occurrence(
        self,
        id: str,
        *,
        assembly: Item,
        component: Item,
        count: int | None = None,
        reference_designator: str | None = None,
    ) -> Instance:
        """Adds a use of `component` in `assembly`: of one piece, or of `count` pieces."""
        return self._document.add_occurrence(id, assembly, component, count, reference_designator)

    def add_group(
        self, name: str, items: Items = (), *, id: str | None = None, description: str | None = None
    ) -> Instance:
        """Adds a group of items.

        >>> trailer.add_group("spares", ["WH-30", "NU-31"], id="G-3").name
        'spares'
        """
        return self._document.add_group(name, listed(items), id, description)

    def add_subgroup(self, group: Item, subgroup: Item) -> Instance:
        """Puts one group below another, and gives their relationship."""
        return self._document.add_subgroup(group, subgroup)

    def add_identifier(self, identifier: str, items: Items, *, role: str) -> Instance:
        """Assigns an identifier to items. `role` is its purpose, such as `inventory`."""
        return self._document.add_identifier(identifier, listed(items), role)

    def add_cardinality(
        self,
        counts: str,
        relationship: Item,
        *,
        end: Literal["relating", "related"],
        name: str = "",
    ) -> Instance:
        """States how often a member of the class at `end` takes part in a relationship, such as
        `2..3`, `1..*` or `{2, 4}`."""
        return self._document.add_cardinality(counts, relationship, end, name)

    def add_property(self, name: str, value: str, items: Items) -> tuple[Instance, ...]:
        """Adds a property to each item. The value is written as `p21 props` prints it, such as
        `steel`, `4.5 kg`, `41.5 .. 43 kg` or `10 ± 0.1 mm`.

        >>> [added] = trailer.add_property("width", "155 mm", "WH-30")
        >>> added.name
        'width'
        """
        return tuple(self._document.add_property(name, value, listed(items)))

    def add_property_table(self, csv: Path | bytes) -> tuple[Instance, ...]:
        """Adds a property for each cell of a CSV file. Its first column is the item, and each
        other header a name such as `mass (kg)`."""
        data = csv if isinstance(csv, bytes) else pathlib.Path(csv).read_bytes()
        return tuple(self._document.add_property_table(data))
