"""Divides a folder's files among tasks, and reads the share of one task. This needs no Spark."""

import heapq
import math
import os
import pathlib
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyarrow

from . import _native
from ._errors import Diagnostic, InvalidValueError
from ._reading import reader

LIMITS = ("nesting", "record_size", "inflation_ratio", "repeats")
OPTIONS = ("partitions", "relative_to", "schema", "strict", "encoding", *LIMITS)

# The fixed cost of a file, as the number of bytes that take as long to read.
BYTES_PER_FILE = 32 << 10
# By default there is one share for each SMALL_SHARE bytes, up to SMALL_SHARES of them. Beyond that,
# there are as many as it takes to keep each under LARGE_SHARE bytes.
LARGE_SHARE, SMALL_SHARE = 1 << 30, 16 << 20
SMALL_SHARES = 64


@dataclass(frozen=True)
class Share:
    """The files of one task."""

    number: int
    compressed_paths: bytes
    """Compressed, since the driver holds the paths of all shares and sends each to its task."""
    faults: tuple[Diagnostic, ...]
    """Folders that were not listed. The first share has them all."""

    @property
    def paths(self) -> list[str]:
        """Its files, in order."""
        names = zlib.decompress(self.compressed_paths).split(b"\0")
        return [os.fsdecode(name) for name in names if name]


def balance(files: Sequence[tuple[str, int]], count: int) -> list[list[str]]:
    """Divides (path, size) pairs into shares: the largest first, each to the emptiest share."""
    shares: list[list[str]] = [[] for _ in range(max(1, min(count, len(files))))]
    loads = [(0, number) for number in range(len(shares))]
    for path, size in sorted(files, key=lambda file: file[1], reverse=True):
        load, number = loads[0]
        shares[number].append(path)
        heapq.heapreplace(loads, (load + size + BYTES_PER_FILE, number))
    return [sorted(share) for share in shares]


def schema_of(table: str) -> pyarrow.Schema:
    """The columns of a table, with signed instance numbers."""
    return pyarrow.schema(_native.Table.empty(table))


def _local_path(path: str) -> str:
    if re.match(r"(?!file:)[a-z][a-z0-9+.-]+:/", path):
        raise InvalidValueError(f"{path} is not a local path: mount it on every machine")
    return os.path.abspath(re.sub(r"^file:(//)?", "", path))


class Vault:
    """Folders of exchange files, with the options for reading them. It can be pickled."""

    def __init__(self, paths: Sequence[str], options: Mapping[str, str]) -> None:
        if unknown := sorted(set(options) - set(OPTIONS)):
            raise InvalidValueError(f"`{unknown[0]}` is none of the options {', '.join(OPTIONS)}")
        if not paths:
            raise InvalidValueError("name a folder of exchange files")
        self._paths = [_local_path(path) for path in paths]
        self._options = dict(options)
        for name in {"relative_to", "schema"} & set(options):
            self._options[name] = _local_path(options[name])
        # A wrong option fails here once, and not in every task.
        self._reader([], [])
        if base := self._options.get("relative_to"):
            for path in self._paths:
                if not pathlib.Path(path).resolve().is_relative_to(os.path.realpath(base)):
                    raise InvalidValueError(f"{path} is not inside {base}")

    def _reader(self, tables: list[str], paths: list[str]) -> _native.TableReader:
        get = self._options.get
        limits = {name: int(self._options[name]) for name in LIMITS if name in self._options}
        strict = get("strict", "false").lower()
        if strict not in ("true", "false"):
            raise InvalidValueError(f"the option `strict` is true or false, not `{strict}`")
        options = reader(strict == "true", True, get("encoding"), get("schema"), limits)
        return _native.TableReader(tables, paths, options, get("relative_to"))

    def shares(self) -> list[Share]:
        """Lists the files, and balances them by size."""
        for path in self._paths:
            os.stat(path)
        files, faults = _native.find_files(self._paths)
        total = sum(size + BYTES_PER_FILE for _, size in files)
        usual = math.ceil(max(total / LARGE_SHARE, min(total / SMALL_SHARE, SMALL_SHARES)))
        shares = balance(files, int(self._options.get("partitions", usual)))
        lists = (zlib.compress(os.fsencode("\0".join(paths))) for paths in shares)
        return [Share(at, paths, () if at else faults) for at, paths in enumerate(lists)]

    def read(self, tables: list[str], share: Share) -> Iterator[tuple[str, pyarrow.RecordBatch]]:
        """The batches of these tables, mixed, from one pass over the files of a share."""
        for table, rows in self._reader(tables, share.paths):
            for batch in pyarrow.RecordBatchReader.from_stream(rows):
                yield table, batch
        if share.faults and "diagnostics" in tables:
            rows_of_faults = [self._row(fault) for fault in share.faults]
            schema = schema_of("diagnostics")
            yield "diagnostics", pyarrow.RecordBatch.from_pylist(rows_of_faults, schema)

    def _row(self, fault: Diagnostic) -> dict[str, object]:
        path, base = fault.file or "", self._options.get("relative_to")
        path = os.path.relpath(path, os.path.realpath(base)) if path and base else path
        return {
            "path": os.fsencode(path).decode(errors="replace"),
            "severity": fault.severity,
            "code": fault.code,
            "message": fault.message,
            "omitted": fault.omitted,
        }
