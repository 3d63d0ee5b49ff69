"""A run into tables of format version 1.

Never regenerate that fixture: it represents the imports that users already have.
"""

import shutil
import signal

import pytest
from importing import (
    FORMAT_VERSION,
    VERSION_1,
    attempt,
    contents,
    counts,
    digest,
    fresh,
    query,
    run,
    steps_to_disturb,
)

OLD = VERSION_1 / "tables"
OLD_TABLES = [it.name for it in OLD.iterdir() if it.name != ".import"]
OLD_COLUMNS = {
    table: ", ".join(f'"{row[0]}"' for row in query(OLD, f"DESCRIBE FROM {{{table}}}"))
    for table in OLD_TABLES
}


@pytest.fixture
def old(tmp_path):
    shutil.copytree(VERSION_1, tmp_path / "v1")
    return tmp_path / "v1/vault", tmp_path / "v1/tables"


def as_version_1(tables, where="true"):
    """What queries that name the columns of version 1 see."""
    return {
        table: query(
            tables, f"SELECT {columns} FROM {{{table}}} WHERE {where} ORDER BY ALL"
        )
        for table, columns in OLD_COLUMNS.items()
    }


def test_a_run_brings_the_tables_up_to_date(old):
    vault, tables = old
    arguments = [vault, "--relative-to", vault]
    assert counts(run(tables, *arguments, status=1)) == (4, 0, 0)
    assert contents(tables) == fresh(*arguments, "--instances")
    assert counts(run(tables, *arguments, status=1)) == (0, 4, 0)
    assert (tables / ".import/format").read_text() == f"{FORMAT_VERSION}\n"
    before, after = as_version_1(OLD), as_version_1(tables)
    assert all(before.values())
    # The last column of `files` was the format version.
    assert [row[:-1] for row in after.pop("files")] == [
        row[:-1] for row in before.pop("files")
    ]
    assert after == before


def test_files_out_of_reach_keep_their_rows_and_are_marked(old):
    vault, tables = old
    (vault / "trailer.stp").unlink()
    assert counts(run(tables, vault / "bracket.stp", "--relative-to", vault)) == (
        1,
        0,
        0,
    )
    others = "path <> 'bracket.stp'"
    assert as_version_1(tables, others) == as_version_1(OLD, others)
    marks = "SELECT path, format_version, complete, list_contains(incomplete, 'parts') FROM {files}"
    assert sorted(query(tables, marks)) == [
        ("bracket.stp", FORMAT_VERSION, True, False),
        ("cut.stp", 1, False, True),
        ("mesh.stp", 1, False, True),
        ("trailer.stp", 1, False, True),
    ]
    assert query(tables, "SELECT DISTINCT meanings FROM {group_members}") == [(None,)]


def test_a_kill_at_any_step_loses_no_row(old, saboteur):
    vault, tables = old
    arguments = [vault / "bracket.stp", "--relative-to", vault, "--threads", "1"]
    steps = steps_to_disturb(tables, *arguments, saboteur=saboteur)
    assert len(steps) > 30
    expected = digest(tables)
    for step in steps:
        shutil.rmtree(tables)
        shutil.copytree(OLD, tables)
        done = attempt(tables, *arguments, env=saboteur(KILL_AT=str(step)))
        assert done.returncode == -signal.SIGKILL, step
        run(tables, *arguments)
        assert digest(tables) == expected, step
