"""The tables of the import on Spark, straight from folders of exchange files.

    part21.spark.register(spark)
    parts = spark.read.format("part21").option("table", "parts").load("/vault")

This needs the extra `part21[spark]`, on the driver and on every executor.
"""

import json
import os
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

try:
    import pyarrow
    import pyarrow.fs
    import pyarrow.parquet
    from pyspark.sql import SparkSession
    from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
    from pyspark.sql.pandas.types import from_arrow_schema
    from pyspark.sql.types import StructType
except ModuleNotFoundError as _missing:
    raise ModuleNotFoundError(f"{_missing}: install part21[spark]", name=_missing.name) from None

from . import _native
from ._errors import InvalidValueError
from ._schema import Path
from ._vault import Share, Vault, schema_of

__all__ = ["TABLES", "register", "write_tables"]

TABLES = tuple(_native.table_names())
"""The names of all tables."""

# A task buffers this many bytes of each table before it writes a row group.
_ROW_GROUP_BYTES = 16 << 20


def register(spark: SparkSession) -> None:
    """Adds the format `part21` to a session. It needs the option `table`."""
    spark.dataSource.register(_Source)


class _Source(DataSource):
    @classmethod
    def name(cls) -> str:
        return "part21"

    def _table(self) -> str:
        if "table" not in self.options:
            raise InvalidValueError(f"the option `table` must be one of {', '.join(TABLES)}")
        return self.options["table"]

    def schema(self) -> StructType:
        return from_arrow_schema(schema_of(self._table()))

    def reader(self, schema: StructType) -> DataSourceReader:
        if schema.simpleString() != self.schema().simpleString():
            raise InvalidValueError("a table has fixed columns: select them instead of a schema")
        options = dict(self.options)
        del options["table"]
        paths = json.loads(options.pop("paths", "[]"))
        paths += [options.pop("path")] if "path" in options else []
        return _Reader(self._table(), Vault(paths, options))


class _Reader(DataSourceReader):
    def __init__(self, table: str, vault: Vault) -> None:
        self._table = table
        self._vault = vault

    def partitions(self) -> Sequence[InputPartition]:
        return [InputPartition(share) for share in self._vault.shares()]

    def read(self, partition: InputPartition) -> Iterator[Any]:
        for _, batch in self._vault.read([self._table], partition.value):
            yield batch


def write_tables(
    spark: SparkSession,
    paths: Path | Sequence[Path],
    output: Path,
    *,
    tables: Sequence[str] | None = None,
    **options: object,
) -> dict[str, int]:
    """Writes tables to `output/<table>/*.parquet` in one pass over the files, and counts their rows.

    `output` is a new or empty folder that all executors reach, or a URI of PyArrow such as
    `s3://bucket/tables`. The file `_SUCCESS` in it is written last. The default is all tables but
    `instances` and `references`. The options are those of the data source.
    """
    usual = [table for table in TABLES if table not in ("instances", "references")]
    wanted = list(dict.fromkeys(usual if tables is None else tables))
    schemas = {table: schema_of(table) for table in wanted}
    roots = [paths] if isinstance(paths, str | os.PathLike) else paths
    vault = Vault(
        [os.fspath(root) for root in roots], {name: str(it) for name, it in options.items()}
    )
    shares = vault.shares()

    uri = os.fspath(output) if "://" in os.fspath(output) else os.path.abspath(output)
    store, folder = pyarrow.fs.FileSystem.from_uri(uri)
    if store.get_file_info(pyarrow.fs.FileSelector(folder, allow_not_found=True)):
        raise FileExistsError(f"{uri} is not empty, and old rows would be mixed with the new")
    for name in [*wanted, "_temporary"]:
        store.create_dir(f"{folder}/{name}")

    tasks = spark.sparkContext.parallelize(shares, len(shares))
    counts = tasks.map(lambda share: _write_share(vault, wanted, share, uri)).collect()
    rows = {table: sum(count[table] for count in counts) for table in wanted}
    for table in (table for table in wanted if not rows[table]):
        empty = schemas[table].empty_table()
        pyarrow.parquet.write_table(empty, f"{folder}/{table}/empty.parquet", filesystem=store)
    store.delete_dir(f"{folder}/_temporary")
    store.open_output_stream(f"{folder}/_SUCCESS").close()
    return rows


def _write_share(vault: Vault, tables: list[str], share: Share, uri: str) -> Counter[str]:
    """Output files are named after the share, so a retried task does not duplicate rows."""
    store, folder = pyarrow.fs.FileSystem.from_uri(uri)
    attempt = f"{folder}/_temporary/{uuid.uuid4().hex}"
    parts: dict[str, _Part] = {}
    rows = Counter[str]()
    for table, batch in vault.read(tables, share):
        if table not in parts:
            parts[table] = _Part(store, f"{attempt}-{table}", batch.schema)
        parts[table].add(batch)
        rows[table] += batch.num_rows
    for table, part in parts.items():
        part.close()
        store.move(f"{attempt}-{table}", f"{folder}/{table}/part-{share.number:06}.parquet")
    return rows


class _Part:
    """A Parquet file whose row groups gather several batches."""

    def __init__(self, store: pyarrow.fs.FileSystem, path: str, schema: pyarrow.Schema) -> None:
        self._writer = pyarrow.parquet.ParquetWriter(path, schema, filesystem=store)
        self._batches: list[pyarrow.RecordBatch] = []
        self._size = 0

    def add(self, batch: pyarrow.RecordBatch) -> None:
        self._batches.append(batch)
        self._size += batch.nbytes
        if self._size >= _ROW_GROUP_BYTES:
            self._flush()

    def _flush(self) -> None:
        if self._batches:
            self._writer.write_table(pyarrow.Table.from_batches(self._batches))
        self._batches, self._size = [], 0

    def close(self) -> None:
        self._flush()
        self._writer.close()
