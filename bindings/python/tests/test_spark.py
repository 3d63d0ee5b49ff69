"""The data source on a real Spark with two executor processes, against `p21 import`."""

import functools
import os
import runpy
import shutil
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import part21.spark
import pyarrow
import pyarrow.parquet
import pyspark
import pytest
from pyspark.sql import DataFrame, SparkSession
from samples import DATA, examples, exchange, p21

LOOPBACK = "127.0.0.1"


@pytest.fixture(scope="module")
def spark(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", LOOPBACK)
        patch.setenv("SPARK_LOCAL_HOSTNAME", "localhost")
        patch.setenv("SPARK_HOME", os.path.dirname(pyspark.__file__))
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        # The executors import this module, for the functions below.
        patch.setenv("PYTHONPATH", os.path.dirname(__file__))
        # The optimizing compiler would take more time than it saves here.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        patch.chdir(tmp_path_factory.mktemp("spark"))
        session = (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config("spark.driver.host", LOOPBACK)
            .config("spark.driver.bindAddress", LOOPBACK)
            .config("spark.ui.enabled", "false")
            .config("spark.sql.shuffle.partitions", "2")
            .config("spark.scheduler.minRegisteredResourcesRatio", "1")
            .getOrCreate()
        )
        part21.spark.register(session)
        yield session
        session.stop()


@pytest.fixture(scope="module")
def vault(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Good files, compressed ones, one that is cut short, and one in another format."""
    folder = tmp_path_factory.mktemp("vault")
    for name in ("a", "b"):
        shutil.copytree(DATA / "import-v1" / "vault", folder / name)
        for path in DATA.glob("*.stp"):
            shutil.copy(path, folder / name)
    return folder


@pytest.fixture(scope="module")
def imported(vault: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("imported")
    p21("import", vault, "-o", folder, "--relative-to", vault, "--instances")
    return folder


def rows(table: pyarrow.Table) -> Counter[str]:
    # That column tells whether `instances` was read in the same pass.
    kept = [name for name in table.column_names if name != "with_instances"]
    return Counter(map(repr, table.select(kept).to_pylist()))


def stored(folder: Path) -> Counter[str]:
    return rows(pyarrow.parquet.read_table(folder))


def read(spark: SparkSession, vault: Path, table: str) -> DataFrame:
    options = {"table": table, "relative_to": str(vault), "partitions": "4"}
    return spark.read.format("part21").options(**options).load(str(vault))


def own_executor(_: object = None) -> int:
    """In a task: the process of the executor that runs it."""
    process = Path("/proc/self")
    while b"CoarseGrainedExecutorBackend" not in (process / "cmdline").read_bytes():
        parent = (process / "stat").read_text().rpartition(")")[2].split()[1]
        process = Path("/proc", parent)
    return int(process.name)


def kill_executor_once(note: Path, batches: Iterator[Any]) -> Iterator[Any]:
    """In the first attempt at the third partition: passes a batch on, and kills the executor."""
    task = pyspark.TaskContext.get()
    for batch in batches:
        yield batch
        if task and (task.partitionId(), task.attemptNumber()) == (2, 0):
            note.write_text(str(own_executor()))
            os.kill(own_executor(), signal.SIGKILL)


def test_two_executors_give_the_rows_of_the_import(
    spark: SparkSession, vault: Path, imported: Path
) -> None:
    # Between them, these have every type of column.
    for table in ("files", "diagnostics", "products", "placements", "tolerances"):
        frame = read(spark, vault, table)
        assert rows(frame.toArrow()) == stored(imported / table) != Counter(), table
    assert dict(frame.dtypes)["instance"] == "bigint"
    assert dict(frame.dtypes)["items"] == "array<bigint>"
    assert frame.rdd.getNumPartitions() == 4
    assert len(set(spark.sparkContext.parallelize(range(8), 8).map(own_executor).collect())) == 2
    statuses = pyarrow.parquet.read_table(imported / "files")["status"].to_pylist()
    assert set(statuses) == {"ok", "partial", "refused"}


def test_several_paths_and_a_number_that_does_not_fit(spark: SparkSession, tmp_path: Path) -> None:
    paths = [tmp_path / "a.stp", tmp_path / "b.stp"]
    for path, number in zip(paths, (2**63 - 1, 2**63), strict=True):
        path.write_bytes(exchange(f"#{number}=A();"))
    frame = spark.read.format("part21").option("table", "instances").load(list(map(str, paths)))
    assert {row.instance for row in frame.collect()} == {2**63 - 1, None}


def test_the_examples_of_the_manual(
    spark: SparkSession, vault: Path, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    script = tmp_path / "examples.py"
    script.write_text(examples("docs/spark.md").replace('"/vault"', repr(str(vault))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["import_vault.py", str(vault), str(tmp_path / "tables")])
        runpy.run_path(str(script))
    assert "wheel nut" in capsys.readouterr().out
    assert (tmp_path / "tables" / "_SUCCESS").exists()
    assert spark.read.parquet(str(tmp_path / "tables" / "references")).count() > 0
    with pytest.raises(FileExistsError):
        part21.spark.write_tables(spark, vault, tmp_path / "tables")


def test_a_read_survives_a_killed_executor(
    spark: SparkSession, vault: Path, imported: Path, tmp_path: Path
) -> None:
    frame, note = read(spark, vault, "instances"), tmp_path / "killed"
    frame = frame.mapInArrow(functools.partial(kill_executor_once, note), frame.schema)
    assert rows(frame.toArrow()) == stored(imported / "instances")
    assert not Path("/proc", note.read_text()).exists()


def test_one_pass_writes_all_tables_and_survives_a_killed_executor(
    spark: SparkSession, vault: Path, imported: Path, tmp_path: Path
) -> None:
    [executor] = spark.sparkContext.parallelize([0], 1).map(own_executor).collect()
    tables, write = part21.spark.TABLES, part21.spark.write_tables
    with ThreadPoolExecutor() as pool:
        job = pool.submit(
            write, spark, vault, tmp_path, tables=tables, relative_to=vault, partitions=16
        )
        while not job.done() and not any(tmp_path.glob("_temporary/*")):
            time.sleep(0.002)
        os.kill(executor, signal.SIGKILL)
        assert len(list(tmp_path.glob("files/*"))) < 16, "the job had ended before the kill"
        counts = job.result()
    assert {path.name for path in tmp_path.iterdir()} == {*tables, "_SUCCESS"}
    for table in tables:
        expected = stored(imported / table)
        assert (stored(tmp_path / table), counts[table]) == (expected, expected.total()), table
