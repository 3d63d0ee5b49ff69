"""What the tables hold."""

import json
import re
import shutil
import subprocess

import duckdb
from importing import (
    COLUMNS,
    FORMAT_VERSION,
    MANUAL,
    P21,
    ROOT,
    TABLES,
    TRAILER,
    VERSION_1,
    contents,
    counts,
    query,
    run,
)


def test_files_and_modules(tables):
    path = VERSION_1 / "vault/trailer.stp"
    run(tables, path)

    def rows(columns, table, where="true"):
        return query(tables, f"SELECT {columns} FROM {{{table}}} WHERE {where}")

    instances = len(re.findall(r"(?m)^#\d+=", TRAILER))
    assert rows("path, size, status, instances, format_version", "files") == [
        (str(path), len(TRAILER), "ok", instances, FORMAT_VERSION)
    ]
    schema = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"
    assert rows("schema, schemas, description, authors, time_stamp", "files") == [
        (schema, [schema], ["A tandem trailer"], [], "2024-03-28T09:00:00")
    ]
    assert rows("count(*)", "products") == [(TRAILER.count("=PRODUCT("),)]
    assert rows(
        "instance, name, version, external_files", "products", "id = 'CO-60'"
    ) == [(56, "coupling", "C", ["coupling.stp"])]
    columns = "id, kind, assembly, derived_from, quantity, max_quantity, unit"
    assert rows(columns, "occurrences", "kind <> 'single'") == [
        ("nuts", "quantified", 20, 38, 10, 10, None),
        ("shims", "selected", 20, 50, 1, 3, None),
        ("harness", "quantified", 8, 44, 6.5, 6.5, "m"),
        ("odometer wheel", "specified", 8, 32, None, None, None),
    ]
    assert rows("id", "occurrences", "occurrence_of = 'function'") == [
        ("overrun braking",)
    ]
    assert rows(
        "instance, id, name, membership_meaning", "groups", "type = 'GROUP'"
    ) == [
        (391, "G-1", "spares", "group membership"),
        (396, "G-2", "wear parts", "inspect yearly"),
    ]
    assert rows("group_instance, member", "group_members") == [
        (391, 44),
        (396, 32),
        (396, 38),
    ]
    assert rows("identifier, role, item, item_type", "identifications") == [
        ("INV-0042", "inventory", 8, "PRODUCT_DEFINITION"),
        ("155/80R13", "supplier code", 32, "PRODUCT_DEFINITION"),
    ]
    assert rows("relationship_end, min, max, counts", "cardinalities") == [
        ("relating", 2, 3, None),
        ("related", 0, 1, [0, 1]),
    ]
    columns = "name, kind, value, number, min, max, unit, factor_to_si"
    assert rows(columns, "properties", "item <> 362") == [
        ("mass", "number", "118 kg", 118, 118, 118, "kg", 1),
        ("mass", "range", "41.5 .. 43 kg", None, 41.5, 43, "kg", 1),
        ("payload", "range", "≤ 750 kg", None, None, 750, "kg", 1),
        ("material", "text", "S355 steel", None, None, None, None, None),
        ("tyre pressure", "number", "250 kPa", 250, 250, 250, "kPa", 1000),
    ]
    assert rows("*", "instances") == rows("*", "diagnostics") == []


def test_instances_and_references_agree_with_the_text(tables):
    run(tables, VERSION_1 / "vault/trailer.stp", "--instances")
    records = [(int(n), text) for n, text in re.findall(r"(?m)^#(\d+)=(.*);$", TRAILER)]
    assert query(tables, "SELECT instance, record FROM {instances}") == records
    assert query(tables, "SELECT instance, target FROM {references}") == [
        (number, int(it))
        for number, text in records
        for it in re.findall(r"#(\d+)", text)
    ]
    sql = "SELECT parameter, attribute, target FROM {references} WHERE instance = 8"
    assert query(tables, sql) == [(2, "formation", 6), (3, "frame_of_reference", 7)]


def test_many_row_groups_and_large_numbers_survive_a_rewrite(vault, tables):
    first, count = 2**63 - 5, 60_000
    records = "".join(f"#{first + n}=A((B(#{first})),'{n}');" for n in range(count))
    (vault / "a/big.stp").write_text(
        f"ISO-10303-21;DATA;{records}ENDSEC;END-ISO-10303-21;"
    )
    run(tables, vault, "--instances", "--threads", "1")
    (vault / "a/0.stp").unlink()
    run(tables, vault)
    sql = "SELECT count(*), max(instance), min(target) FROM {references} WHERE path LIKE '%big%'"
    assert query(tables, sql) == [(count, first + count - 1, first)]
    sql = f"SELECT max(row_group_id) FROM parquet_metadata('{tables}/instances/*.parquet')"
    assert query(tables, sql)[0][0] > 0


def test_numbers_that_jump_by_any_amount_are_read_back(tmp_path, tables):
    numbers = [it for bits in range(8, 65) for it in (bits, 2**bits - 1)]
    records = "".join(f"#{it}=A();" for it in numbers)
    path = tmp_path / "jumps.stp"
    path.write_text(f"ISO-10303-21;DATA;{records}ENDSEC;END-ISO-10303-21;")
    run(tables, path, "--instances")
    assert query(tables, "SELECT instance FROM {instances}") == [(n,) for n in numbers]
    # A filter relies on the least and the greatest number that the footer states.
    for number in (8, 2**64 - 1):
        sql = f"SELECT count(*) FROM {{instances}} WHERE instance = {number}"
        assert query(tables, sql) == [(1,)]


def test_every_table_exists_when_there_is_no_file(tmp_path, tables):
    assert counts(run(tables, tmp_path)) == (0, 0, 0)
    assert contents(tables) == {table: [] for table in TABLES}


def test_a_folder_of_schemas_reveals_subtypes(tmp_path, tables):
    schemas = tmp_path / "schemas"
    schemas.mkdir()
    (schemas / "other.exp").write_text("SCHEMA other; END_SCHEMA;")
    (schemas / "kits.exp").write_text(
        "SCHEMA kits; ENTITY group; name: STRING; description: OPTIONAL STRING; END_ENTITY;"
        "ENTITY kit SUBTYPE OF (group); END_ENTITY; END_SCHEMA;"
    )
    for name in ("kits", "unknown"):
        (tmp_path / f"{name}.stp").write_text(
            f"ISO-10303-21;HEADER;FILE_SCHEMA(('{name}'));ENDSEC;"
            "DATA;#1=KIT('tools',$);ENDSEC;END-ISO-10303-21;"
        )
    run(tables, tmp_path)
    assert query(tables, "FROM {groups}") == []
    missed = "SELECT list_contains(incomplete, 'groups'), complete FROM {files} ORDER BY path"
    assert query(tables, missed) == [(True, False)] * 2
    assert counts(run(tables, tmp_path, "--schema", schemas)) == (2, 0, 0)
    assert query(tables, "SELECT type, name FROM {groups}") == [("KIT", "tools")]
    assert query(tables, missed) == [(False, True), (True, False)]


def test_the_tables_hold_what_the_commands_show(tables):
    path = VERSION_1 / "vault/trailer.stp"
    run(tables, path)

    def shown(command, key):
        done = subprocess.run(
            [P21, command, path, "--json"], capture_output=True, check=True
        )
        assert json.loads(done.stdout)[key]
        return json.loads(done.stdout)[key]

    def same(objects, table, *keys):
        rows = query(tables, f"SELECT DISTINCT {', '.join(keys)} FROM {{{table}}}")
        assert set(rows) == {tuple(it[key] for key in keys) for it in objects}

    same(shown("bom", "parts"), "parts", "instance", "label", "quantity", "unit")
    nodes = shown("tree", "nodes") + shown("tree", "functions")
    same(nodes, "nodes", "instance", "label", "is_part")
    components = [each for it in nodes for each in it["components"]]
    same(components, "components", "usage", "quantity", "max_quantity")
    same(shown("groups", "relationships"), "group_relationships", "relating", "related")
    same(shown("occurrences", "occurrences"), "occurrences", "instance", "encoding")
    properties = shown("props", "properties")
    independent = [it for it in properties if it["kind"] == "independent"]
    same(independent, "independent_properties", "instance", "name")
    assignments = {
        (it["instance"], it["item"], it["kind"], it["value"])
        for each in properties
        for it in each["assignments"]
    }
    stored = query(tables, "SELECT instance, item, kind, value FROM {assignments}")
    assert set() < assignments < set(stored)


def test_the_manual_lists_every_column(tmp_path, tables):
    run(tables, tmp_path)
    assert {it.name for it in tables.iterdir()} == {".import", *TABLES}
    for table in TABLES:
        like = table.replace("independent_", "")
        section = COLUMNS.split(f"## `{like}`\n")[1].split("\n#")[0]
        cells = re.findall(r"(?m)^\| (`.*?) \|", section)
        listed = [name for cell in cells for name in re.findall(r"`(\w+)`", cell)]
        columns = [row[0] for row in query(tables, f"DESCRIBE FROM {{{table}}}")]
        assert columns == ["path", *listed]


def copy_vault_of_manual(vault):
    shutil.copytree(VERSION_1 / "vault", vault)
    shutil.copy(ROOT / "test-data/cover.stp", vault)


def test_the_output_of_the_manual_is_real(tmp_path):
    copy_vault_of_manual(tmp_path / "vault")
    command, shown = MANUAL.split("$ p21 ")[1].split("```")[0].split("\n", 1)
    done = subprocess.run(
        [P21, *command.split(), "--threads", "1"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    output = done.stderr.replace(str(tmp_path.resolve()), "/data") + done.stdout
    seconds = re.compile(r"in [\d.]+ s")
    assert seconds.sub("", output) == seconds.sub("", shown)


def test_the_queries_of_the_manual_give_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy_vault_of_manual("vault")
    run("tables", "vault", "--relative-to", "vault", "--instances", status=1)
    check_queries(MANUAL)


def test_the_query_of_the_column_reference_gives_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("tables", ROOT / "test-data/table.stp", "--relative-to", ROOT / "test-data")
    check_queries(COLUMNS)


def check_queries(page):
    examples = re.findall(r"(?s)```sql\n(.*?)```\n\n(\|.*?)\n\n", page)
    assert len(examples) == page.count("```sql") > 0
    for sql, shown in examples:
        rows = [" | ".join(map(str, row)) for row in duckdb.sql(sql).fetchall()]
        assert [f"| {row} |" for row in rows] == shown.splitlines()[2:]
