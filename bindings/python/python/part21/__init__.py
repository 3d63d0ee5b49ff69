"""Reads, checks, edits and writes ISO 10303-21 (STEP, IFC) files.

Start with `open`, which returns a `Model` of `Instance`s:

>>> model = part21.open("test-data/bracket.stp")
>>> for product in model.by_type("product"):
...     print(product["id"], product.name)
BR-40 Bracket

The other examples in this package assume that `bracket` and `trailer` are the models of
`test-data/bracket.stp` and `test-data/trailer.stp`.
"""

import importlib
from typing import TYPE_CHECKING

from ._answers import Answer, Table, Tree, Validation
from ._errors import (
    Diagnostic,
    DiagnosticWarning,
    Error,
    IncompleteWarning,
    InternalError,
    InvalidFileError,
    InvalidSchemaError,
    InvalidValueError,
    LimitError,
    NotFoundError,
    StillReferencedError,
)
from ._model import Model
from ._native import Instance, __version__
from ._reading import new, open, read_header, stream
from ._schema import Schema
from ._stream import Record, Stream
from ._values import DERIVED, UNKNOWN, Binary, Enum, Header, Reference, Typed, Verbatim

__all__ = [
    "DERIVED",
    "UNKNOWN",
    "Answer",
    "Binary",
    "Diagnostic",
    "DiagnosticWarning",
    "Enum",
    "Error",
    "Header",
    "IncompleteWarning",
    "Instance",
    "InternalError",
    "InvalidFileError",
    "InvalidSchemaError",
    "InvalidValueError",
    "LimitError",
    "Model",
    "NotFoundError",
    "Record",
    "Reference",
    "Schema",
    "StillReferencedError",
    "Stream",
    "Table",
    "Tree",
    "Typed",
    "Validation",
    "Verbatim",
    "__version__",
    "new",
    "open",
    "read_header",
    "stream",
]

# Tracebacks and help() then show the public name, and not that of a private module.
for _public in map(globals().get, __all__):
    if isinstance(_public, type) and _public is not Instance:
        _public.__module__ = __name__
del _public

# Hidden from type checkers, which would otherwise accept any name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # `part21.spark` needs no import of its own, and PySpark is loaded only when it is used.
        if name == "spark":
            return importlib.import_module(".spark", __name__)
        raise AttributeError(f"module 'part21' has no attribute {name!r}")
