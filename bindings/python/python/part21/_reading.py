"""The functions that open, stream or create a file."""

import builtins
import contextlib
import io
import os
from collections.abc import Iterable, Mapping
from typing import Protocol, TypeAlias

from . import _native
from ._model import Model, Progress
from ._schema import Path, Schema, schemas_of
from ._stream import Stream
from ._values import Header


class Readable(Protocol):
    """A file object in binary mode."""

    def read(self, size: int = ..., /) -> bytes: ...


Source: TypeAlias = Path | bytes | bytearray | memoryview | Readable


def reader(
    strict: bool,
    recover: bool,
    encoding: str | None,
    schema: Schema | Path | None,
    limits: Mapping[str, int] | None,
) -> _native.Reader:
    """A native reader with these options."""
    schemas = None if schema is None else schemas_of(schema)
    return _native.Reader(strict, recover, encoding, schemas, dict(limits or {}))


def _binary_file(source: Readable) -> Readable:
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file is open in text mode: open it with 'rb'")
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or a binary file, not {type(source).__name__}")
    return source


def open(
    source: Source,
    *,
    strict: bool = False,
    recover: bool = False,
    encoding: str | None = None,
    schema: Schema | Path | None = None,
    limits: Mapping[str, int] | None = None,
    progress: Progress | None = None,
) -> Model:
    """Loads a path, bytes or a binary file object, which may be compressed with gzip or ZIP.

    A file that would lose data raises `InvalidFileError`. Warnings are in `Model.diagnostics`.

    >>> part21.open("test-data/bracket.stp")[3].name
    'Bracket'

    Args:
        strict: Makes every deviation from the standard an error.
        recover: Loads the readable part of a file that has errors.
        encoding: The encoding of non-ASCII bytes in strings, such as `gbk`, instead of a guess.
        schema: An EXPRESS file or a folder of them. IFC needs one for names and subtypes.
        limits: Any of `nesting`, `record_size`, `inflation_ratio`, `rule_steps` and `repeats`.
        progress: Called with the bytes that are parsed and their total. An exception cancels.
    """
    options = reader(strict, recover, encoding, schema, limits)
    if isinstance(source, str | os.PathLike):
        return Model(options.open(source, progress), os.fspath(source))
    if not isinstance(source, bytes | bytearray | memoryview):
        source = _binary_file(source).read()
    return Model(options.parse(bytes(source), progress))


def stream(
    source: Source,
    *,
    types: str | Iterable[str] | None = None,
    strict: bool = False,
    recover: bool = False,
    encoding: str | None = None,
    schema: Schema | Path | None = None,
    limits: Mapping[str, int] | None = None,
) -> Stream:
    """Reads one instance at a time, in memory that does not grow with the file.

    With `types`, it gives only the instances of those entities and of their known subtypes. The
    other arguments are those of `open`.

    >>> with part21.stream("test-data/bracket.stp", types="product") as records:
    ...     [record.name for record in records]
    ['Bracket']
    """
    options = reader(strict, recover, encoding, schema, limits)
    entities = None if types is None else [types] if isinstance(types, str) else list(types)
    with contextlib.ExitStack() as opened:
        if isinstance(source, str | os.PathLike):
            if os.path.isfile(source):
                return Stream(_native.Stream.of_path(options, source, entities), opened)
            # A pipe may block, and Python's own files then release the GIL and handle Ctrl-C.
            source = opened.enter_context(builtins.open(source, "rb", buffering=0))
        elif isinstance(source, bytes | bytearray | memoryview):
            source = io.BytesIO(source)
        started = _native.Stream.of_file(options, _binary_file(source), entities)
        return Stream(started, opened.pop_all())


def read_header(
    source: Source,
    *,
    strict: bool = False,
    recover: bool = False,
    encoding: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> Header:
    """Reads only the header of a file. The arguments are those of `open`.

    >>> part21.read_header("test-data/bracket.stp").name
    'bracket.stp'
    """
    with stream(source, strict=strict, recover=recover, encoding=encoding, limits=limits) as opened:
        return opened.header


def new(schema: str) -> Model:
    """A model without instances, whose FILE_SCHEMA is `schema`.

    `AP203`, `AP203E2`, `AP214`, `AP242E1`, `AP242` and `IFC4X3` expand to their full identifiers.

    >>> model = part21.new("AP242")
    >>> model.add_product("BR-40", "bracket").is_a()
    'PRODUCT_DEFINITION'
    """
    return Model(_native.Document.blank(schema))
