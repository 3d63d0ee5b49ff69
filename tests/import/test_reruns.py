"""After any change, a run leaves what a first run would have made."""

import os
import random
import shutil
import time

import pytest
from importing import (
    DATABASE,
    attempt,
    contents,
    counts,
    fresh,
    parquet_files,
    query,
    run,
    trailer,
)


def test_nothing_is_written_for_unchanged_or_touched_files(vault, tables):
    assert counts(run(tables, vault, "--threads", "1")) == (12, 0, 0)
    before = parquet_files(tables)
    assert len([path for path in before if path.parent.name == "files"]) == 2
    (vault / "a/1.stp").touch()
    assert counts(run(tables, vault)) == (0, 12, 0)
    assert parquet_files(tables) == before


def test_a_change_that_keeps_size_and_time_is_seen(vault, tables):
    time.sleep(2.1)  # Only then are the times of a file trusted.
    run(tables, vault)
    assert (tables / ".import/stamps").stat().st_size == 12 * 8
    path = vault / "a/1.stp"
    old = path.stat()
    path.write_text(trailer(7))
    os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))
    assert counts(run(tables, vault)) == (1, 11, 0)
    assert contents(tables) == fresh(vault)


def test_each_spelling_of_a_path_is_the_same_file(vault, tables):
    (vault.parent / "link").symlink_to(vault)
    assert counts(run(tables, vault, vault / "a", vault / "a/1.stp", vault)) == (
        12,
        0,
        0,
    )
    assert counts(run(tables, "../b/../", cwd=vault / "a")) == (0, 12, 0)
    assert counts(run(tables, "link", "link/a/1.stp", cwd=vault.parent)) == (0, 12, 0)
    assert counts(run(tables, "1.stp", cwd=vault / "a")) == (0, 1, 0)


def test_rows_outside_the_paths_stay_unless_their_file_moved_in(vault, tables):
    run(tables, vault)
    (vault / "b/6.stp").unlink()
    (vault / "b/7.stp").rename(vault / "a/moved.stp")
    shutil.copy(vault / "b/8.stp", vault / "a/copied.stp")
    assert counts(run(tables, vault / "a")) == (2, 6, 1)
    assert query(tables, "SELECT count(*) FROM {files}") == [(13,)]
    assert counts(run(tables, vault)) == (0, 12, 1)
    renamed = vault.rename(vault.with_name("renamed"))
    assert counts(run(tables, renamed)) == (12, 0, 12)
    assert contents(tables) == fresh(renamed)


def test_a_folder_that_became_a_link_is_not_there_twice(vault, tables):
    run(tables, vault)
    (vault / "a").rename(vault / "c")
    (vault / "a").symlink_to("c")
    assert counts(run(tables, vault)) == (6, 6, 6)


def test_relative_paths_let_the_vault_move_and_never_mix(vault, tables):
    run(tables, vault, "--relative-to", vault)
    moved = vault.rename(vault.with_name("moved"))
    assert counts(run(tables, moved, "--relative-to", moved)) == (0, 12, 0)
    assert query(tables, "SELECT min(path) FROM {files}") == [("a/0.stp",)]
    for arguments, cause in [
        ([], "holds relative"),
        (["--relative-to", moved / "a"], "not inside"),
    ]:
        done = attempt(tables, moved, *arguments)
        assert (done.returncode, cause in done.stderr) == (2, True)


def test_instances_are_added_later_and_then_kept_up(vault, tables):
    run(tables, vault)
    assert counts(run(tables, vault, "--instances")) == (12, 0, 0)
    (vault / "a/1.stp").write_text(trailer(99))
    assert counts(run(tables, vault)) == (1, 11, 0)
    assert contents(tables) == fresh(vault, "--instances")


def test_other_options_read_the_files_again(vault, tables):
    run(tables, vault)
    assert run(tables, vault, "--strict", status=1)["failed"] == 12
    assert counts(run(tables, vault)) == (12, 0, 0)
    assert contents(tables) == fresh(vault)


@pytest.mark.parametrize("table", ["files", "products"])
@pytest.mark.parametrize("whole", [False, True])
def test_deleted_output_is_made_again(vault, tables, table, whole):
    run(tables, vault, "--batch", "4", "--threads", "1")
    if whole:
        shutil.rmtree(tables / table)
    else:
        next(tables.glob(f"{table}/p21-*")).unlink()
    assert run(tables, vault)["read"] == (12 if whole else 4)
    assert contents(tables) == fresh(vault)


def test_two_imports_copied_into_one_folder_are_repaired(vault, tables, tmp_path):
    run(tables, vault)
    run(tmp_path / "other", vault / "a")
    shutil.copytree(tmp_path / "other", tables, dirs_exist_ok=True)
    assert counts(run(tables, vault)) == (6, 6, 0)
    assert contents(tables) == fresh(vault)


@pytest.mark.parametrize("seed", range(3))
def test_random_changes_and_shard_counts(vault, tables, seed):
    dice = random.Random(seed)
    for _ in range(5):
        for _ in range(4):
            one, other = (vault / "a" / f"{dice.randrange(8)}.stp" for _ in range(2))
            action = dice.choice(["delete", "rename", "damage", "write"])
            if action == "delete":
                one.unlink(missing_ok=True)
            elif action == "rename" and one.exists():
                one.replace(other)
            else:
                one.write_text(
                    trailer(dice.randrange(3))[: 5000 if action == "damage" else None]
                )
        count = dice.randint(1, 3)
        for index in range(count):
            attempt(tables, vault, "--shard", f"{index}/{count}", "--batch", "3")
        assert contents(tables) == fresh(vault)


@pytest.mark.parametrize(
    ("metadata", "cause"),
    [
        (None, "format version 999"),
        ("{'part21.format_version': '999'}", "format version 999"),
        ("{'made_by': 'another program'}", "not from an import"),
    ],
)
def test_newer_and_foreign_tables_are_refused_untouched(vault, tables, metadata, cause):
    run(tables, vault / "a")
    if metadata:
        target = tables / "files/p21-0.parquet"
        DATABASE.execute(f"COPY (SELECT 1) TO '{target}' (KV_METADATA {metadata})")
    else:
        (tables / ".import/format").write_text("999\n")
    before = parquet_files(tables)
    done = attempt(tables, vault)
    assert (done.returncode, cause in done.stderr) == (2, True)
    assert parquet_files(tables) == before
