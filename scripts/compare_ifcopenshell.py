#!/usr/bin/env python3
"""Compare the rule violations that p21 and IfcOpenShell find in IFC files, and the time each takes.

Usage: compare_ifcopenshell.py P21 SCHEMA FILE...
Needs `pip install ifcopenshell pytest`. Exits 1 if the verdicts differ.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import ifcopenshell
import ifcopenshell.validate

# An instance and a rule. A global rule has only its name, which is all that IfcOpenShell gives.
Violation = tuple[int, str]


def by_ifcopenshell(file: str) -> set[Violation]:
    logger = ifcopenshell.validate.json_logger()  # type: ignore[no-untyped-call, unused-ignore]
    ifcopenshell.validate.validate(ifcopenshell.open(file), logger, express_rules=True)
    found = set()
    for entry in logger.statements:
        kind, rule = entry.get("type", ""), str(entry.get("attribute")).lower()
        if kind == "global_rule":
            found.add((0, rule))
        elif kind.endswith("_rule") and entry["level"] == "error":
            found.add((entry["instance"].id(), rule))
    return found


def by_p21(p21: str, schema: str, file: str) -> set[Violation]:
    command = [p21, "validate", file, "--schema", schema, "--json"]
    report = json.loads(
        subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout
    )
    found = set()
    for entry in report["diagnostics"]:
        if entry["code"] == "global-rule":
            found.add((0, entry["rule"].split(".")[0]))
        elif entry["code"] == "where-rule":
            found.add((entry["instance"], entry["rule"]))
    return found


def timed(validate: Callable[[], set[Violation]]) -> tuple[set[Violation], float]:
    start = time.perf_counter()
    return validate(), time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("p21")
    parser.add_argument("schema", help="an EXPRESS file, or a folder of them")
    parser.add_argument("files", nargs="+")
    args = parser.parse_args()
    differences = 0
    for file in args.files:
        ours, our_time = timed(partial(by_p21, args.p21, args.schema, file))
        theirs, their_time = timed(partial(by_ifcopenshell, file))
        print(f"{file}: both find {len(ours & theirs)} violations")
        for instance, rule in sorted(ours ^ theirs):
            finder = "p21" if (instance, rule) in ours else "IfcOpenShell"
            print(f"  only {finder}: #{instance} {rule}")
        print(
            f"  p21 {our_time:.3f} s, IfcOpenShell {their_time:.3f} s: {their_time / our_time:.0f} times as fast"
        )
        differences += len(ours ^ theirs)
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
