#!/usr/bin/env python3
"""Check that the time and memory of each p21 command grow no faster than its input and output.

Runs every command on a small and a ten times larger input of several shapes, which it generates.
Prints a line for each, and exits with 1 if any has a fault. Times are CPU times, so the machine
need not be idle. A whole run takes about three minutes of CPU time. Runs on Linux.
"""

import argparse
import csv
import os
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from growth_inputs import BUILDERS, Input, generate, size_of

MB = 1_000_000
# For ten times the input, a quadratic cost grows 10 times too fast. Processor caches and sorting
# can explain a factor of 2.
TOLERANCE = 3.0
# Shorter runs are too noisy to compare.
NOISE_SECONDS = 0.25
# A run is stopped at these limits.
CPU_SECONDS = 60
WALL_SECONDS = 300
MEMORY_BYTES = 8 << 30
# What a command may spend on an assembly that expands exponentially.
EXPONENTIAL_SECONDS = 5.0
EXPONENTIAL_BYTES = 1000 * MB

# FILE is the input, and OUT a path that does not exist. EDITED is FILE renumbered, with one
# instance changed. CSV has a row for each product. SHARED is an instance that much of the file
# depends on, ROOT is the top product, and LEAF is a part.
FILE_COMMANDS = [
    "info FILE",
    "check FILE",
    "header FILE",
    "header FILE --author me -o OUT",
    "show FILE LEAF",
    "refs FILE SHARED --depth 1000000",
    "refs FILE SHARED --depth 1000000 --json",
    "list FILE",
    "list FILE --json",
    "rewrite FILE -o OUT",
    "rewrite FILE --normalize -o OUT",
    "rewrite FILE --renumber -o OUT",
    "rewrite FILE --dedupe -o OUT",
    "set FILE SHARED 0 changed --text -o OUT",
    "add FILE group spares --item LEAF -o OUT",
    "add FILE id X-1 --role inventory --item LEAF -o OUT",
    "add FILE property mass 4.5kg --item LEAF -o OUT",
    "add FILE table CSV -o OUT",
    "extract FILE ROOT -o OUT",
    "extract FILE LEAF -o OUT",
    "split FILE -o OUT",
    "merge FILE FILE -o OUT",
    "diff FILE EDITED",
    "tree FILE",
    "tree FILE --json",
    "tree FILE --dot",
    "tree FILE --follow",
    "bom FILE",
    "bom FILE --follow --csv",
    "bom FILE --levels",
    "bom FILE --levels --json",
    "placements FILE",
    "placements FILE --follow --json",
    "occurrences FILE",
    "props FILE",
    "props FILE --json",
    "groups FILE",
    "ids FILE",
    "cardinalities FILE",
    "pmi FILE",
    "pmi FILE --json",
    "styles FILE",
    "styles FILE --json",
    "materials FILE",
    "validate FILE",
    "import FILE -o OUT",
    "import FILE --instances -o OUT",
]
SCHEMA_COMMANDS = ["schema FILE", "codegen FILE -o OUT"]


def describe_real(path: Path) -> Input:
    """Finds the products of a file whose records each start a line."""
    pattern = re.compile(rb"(#\d+) *= *(PRODUCT_DEFINITION|APPLICATION_CONTEXT) *\(")
    found: dict[bytes, list[str]] = {}
    with path.open("rb") as lines:
        for match in filter(None, map(pattern.match, lines)):
            found.setdefault(match[2], []).append(match[1].decode())
    products, words = found.get(b"PRODUCT_DEFINITION", []), {}
    if products:
        shared = found.get(b"APPLICATION_CONTEXT", products)[0]
        words = {"SHARED": shared, "ROOT": products[0], "LEAF": products[-1]}
    return Input(path, size_of(path), words, products)


def add_companions(p21: Path, given: Input, folder: Path) -> None:
    """Writes the CSV and EDITED files of an input that has products."""
    if not given.products:
        return
    table, edited = folder / "table.csv", folder / "edited.stp"
    with table.open("w", newline="") as out:
        rows = csv.writer(out)
        rows.writerow(["item", "weight (kg)", "supplier"])
        rows.writerows([name, n, f"S{n}"] for n, name in enumerate(given.products))
    change = [given.words["SHARED"], "0", "changed", "--text"]
    commands: list[list[str | Path]] = [
        [p21, "set", given.path, *change, "--force", "-o", edited],
        [p21, "rewrite", edited, "--renumber", "--force", "-i"],
    ]
    for command in commands:
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    given.words |= {"CSV": str(table), "EDITED": str(edited)}


@dataclass
class Run:
    """What one command cost, and how it ended. A negative status is a signal."""

    seconds: float
    memory: int
    input: int
    output: int
    status: int
    error: str


def set_limits() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def run(p21: Path, command: str, given: Input, folder: Path) -> Run:
    outputs = folder / "outputs"
    outputs.mkdir()
    words = given.words | {"FILE": str(given.path), "OUT": str(outputs / "out")}
    arguments = [words.get(word, word) for word in shlex.split(command)]
    with tempfile.TemporaryFile() as errors:
        child = subprocess.Popen(
            [p21, *arguments],
            stdout=subprocess.PIPE,
            stderr=errors,
            preexec_fn=set_limits,  # noqa: PLW1509 (no other thread runs at this point)
        )
        timer = threading.Timer(WALL_SECONDS, child.kill)
        timer.start()
        assert child.stdout is not None
        printed = 0
        with child.stdout as stdout:
            while block := stdout.read(1 << 16):
                printed += len(block)
        timer.cancel()
        timer.join()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        error = next((line for line in errors if b"error" in line), b"")
    output = printed + size_of(outputs)
    shutil.rmtree(outputs)
    return Run(
        seconds=usage.ru_utime + usage.ru_stime,
        # Linux starts a child's peak at the size of its parent, so this script is a lower bound.
        memory=usage.ru_maxrss * 1024,
        input=given.size,
        output=output,
        status=child.returncode,
        error=error.decode(errors="replace").strip(),
    )


def faults(shape: str, command: str, small: Run, large: Run) -> Iterator[str]:
    for one in [small, large]:
        # The status 1 means that a limit was reached, a file has errors, or two files differ.
        excused = shape in ["diamonds", "real"] or command.startswith("diff")
        if one.status not in ([0, 1] if excused else [0]):
            yield f"status {one.status}"
            return
    if shape == "diamonds":
        if large.seconds > EXPONENTIAL_SECONDS:
            yield "time"
        if max(large.memory, large.output) > EXPONENTIAL_BYTES:
            yield "size"
        return
    work = (large.input + large.output) / (small.input + small.output)
    if large.seconds > max(NOISE_SECONDS, small.seconds * work * TOLERANCE):
        yield "time"
    if large.memory > small.memory * work * TOLERANCE:
        yield "memory"
    # Each line of `placements` has the path from the root, and a comb has long paths to many parts.
    needs_more = shape == "comb" and command.startswith("placements")
    if work > large.input / small.input * TOLERANCE and not needs_more:
        yield "output"


def measure(
    p21: Path, shape: str, commands: Iterable[str], pair: list[Input], folder: Path
) -> int:
    """Prints a line for each command, and returns how many have a fault."""
    print(f"\n{shape}: {pair[0].size / MB:.2f} and {pair[1].size / MB:.2f} MB")
    print(f"{'':52}{'CPU ms':>14}{'peak MB':>14}{'output MB':>16}")
    count = 0
    for command in commands:
        needed = set(re.findall(r"\b[A-Z]{2,}\b", command))
        if any(needed - {"FILE", "OUT", *given.words} for given in pair):
            print(f"{command:52}skipped: no line starts a PRODUCT_DEFINITION")
            continue
        small, large = (run(p21, command, given, folder) for given in pair)
        found = ", ".join(faults(shape, command, small, large))
        count += bool(found)
        print(
            f"{command:52}{small.seconds * 1000:7.0f}{large.seconds * 1000:7.0f}"
            f"{small.memory / MB:7.0f}{large.memory / MB:7.0f}"
            f"{small.output / MB:8.2f}{large.output / MB:8.2f}",
            *([f" FAULT: {found}"] if found else []),
            *([f" ({large.error[:120]})"] if large.error else []),
            flush=True,
        )
    return count


def main() -> int:
    shapes = [*BUILDERS, "schema"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("p21", type=Path, help="a release build of the command")
    inputs = parser.add_mutually_exclusive_group()
    inputs.add_argument("--shapes", nargs="+", choices=shapes, default=shapes)
    inputs.add_argument(
        "--files",
        nargs=2,
        type=Path,
        metavar=("SMALL", "LARGE"),
        help="measure these instead of generated files",
    )
    parser.add_argument(
        "--only", default="", metavar="REGEX", help="run only the commands that match"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="leave the inputs in this new folder"
    )
    args = parser.parse_args()
    p21, count = args.p21.resolve(), 0
    for shape in ["real"] if args.files else args.shapes:
        with tempfile.TemporaryDirectory() as scratch:
            pair = []
            for index, scale in enumerate([1, 10]):
                folder = (args.keep or Path(scratch)) / f"{shape}-{scale}"
                folder.mkdir(parents=True)
                if args.files:
                    pair.append(describe_real(args.files[index]))
                else:
                    pair.append(generate(shape, scale, folder))
                add_companions(p21, pair[-1], folder)
            commands = SCHEMA_COMMANDS if shape == "schema" else FILE_COMMANDS
            chosen = filter(re.compile(args.only).search, commands)
            count += measure(p21, shape, chosen, pair, Path(scratch))
    print(f"\n{count} faults")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
