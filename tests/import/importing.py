"""Runs `p21 import`, which the variable P21 names, and queries its tables with DuckDB."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parents[2]
P21 = Path(os.environ.get("P21", ROOT / "target/debug/p21")).resolve()
VERSION_1 = ROOT / "test-data/import-v1"
# A copy that never changes, so that the expected values need not either.
TRAILER = (VERSION_1 / "vault/trailer.stp").read_text()
COLUMNS = (ROOT / "docs/tables.md").read_text()
MANUAL = (ROOT / "docs/import.md").read_text()
FORMAT_VERSION = int(re.findall(r"The format version is (\d+)", MANUAL)[0])
TABLES = re.findall(r"(?m)^## `(\w+)`", COLUMNS)
DATABASE = duckdb.connect(config={"threads": 1, "enable_external_file_cache": False})


def trailer(number):
    """A file with rows in most tables, a warning included, and a part number of its own."""
    return TRAILER.replace("TR-750", f"TR-{number}").replace("DATA;", "DATA;;")


def command(tables, *arguments):
    return [P21, "import", "--json", "-o", tables, *map(os.fspath, arguments)]


def attempt(tables, *arguments, **options):
    return subprocess.run(
        command(tables, *arguments),
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
        **options,
    )


def run(tables, *arguments, status=0, **options):
    done = attempt(tables, *arguments, **options)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def counts(summary):
    return summary["read"], summary["unchanged"], summary["removed"]


def query(tables, sql):
    """`{files}` in the query is replaced by the glob of that table."""
    globs = {table: f"'{tables}/{table}/*.parquet'" for table in TABLES}
    return DATABASE.execute(sql.format(**globs)).fetchall()


def contents(tables):
    return {it: query(tables, f"FROM {{{it}}} ORDER BY ALL") for it in TABLES}


def fresh(*arguments):
    """What one undisturbed run into an empty folder gives."""
    with tempfile.TemporaryDirectory() as tables:
        assert attempt(tables, *arguments).returncode in (0, 1)
        return contents(tables)


def digest(tables):
    """A hash of each table: a quicker way than `contents` to compare imports."""
    selects = [
        f"SELECT '{it}', count(*), sum(hash(t)) FROM {{{it}}} t" for it in TABLES
    ]
    return sorted(query(tables, " UNION ALL ".join(selects)))


def steps_to_disturb(tables, *arguments, saboteur):
    """Traces an import, and gives the numbers of the system calls at which to interrupt it.

    A commit repeats most calls for each table. Of each such series, only the first, the middle
    and the last call are taken. Of a series of `fsync`s only the middle one is, since they leave
    the same state for the next run.
    """
    done = attempt(tables, *arguments, env=saboteur(TRACE="1"))
    assert done.returncode == 0, done.stderr
    calls = re.findall(r"(?m)^step (\d+) (.*)$", done.stderr)
    names = re.compile(rf"p21-\w+|\b({'|'.join(TABLES)})\b")
    commits, all_series = 0, {}
    for step, call in sorted((int(step), call) for step, call in calls):
        commits += call.startswith("rename") and call.endswith("commit")
        all_series.setdefault((commits, names.sub("*", call)), []).append(step)
    steps = set()
    for (_, call), series in all_series.items():
        steps.add(series[len(series) // 2])
        if not call.startswith("fsync"):
            steps.update([series[0], series[-1]])
    return sorted(steps)


def parquet_files(tables):
    return {path: path.read_bytes() for path in tables.rglob("*.parquet")}
