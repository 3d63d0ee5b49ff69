"""EXPRESS schemas."""

import os
from typing import TypeAlias

from . import _native

Path: TypeAlias = str | os.PathLike[str]


class Schema:
    """An EXPRESS file, or a folder of them from which each file gets the schema it names.

    Any call that takes a `Schema` also takes a path, but then loads the schema again each time.
    `short_names` is a table of the short names of entities.
    """

    def __init__(self, path: Path, *, short_names: Path | None = None) -> None:
        self._path = os.fspath(path)
        self._schemas = _native.Schemas(path, short_names)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the schemas in it, in lower case."""
        return tuple(self._schemas.names())

    def __repr__(self) -> str:
        return f"Schema({self._path!r})"


def schemas_of(schema: Schema | Path) -> _native.Schemas:
    """The native schemas for a `Schema` or a path."""
    return (schema if isinstance(schema, Schema) else Schema(schema))._schemas
