#!/usr/bin/env python3
"""Check that the time and memory of each p21 command grow no faster than its input and output.

Runs every command on a small and a ten times larger input of several shapes, which it generates.
Prints a line for each, and exits with 1 if any has a fault. Times are CPU times, so the machine
need not be idle. A whole run takes about four minutes of CPU time. Runs on Linux.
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
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

MB = 1_000_000
# For ten times the input, a quadratic cost grows 10 times too fast. Processor caches and sorting
# can explain a factor of 2.
TOLERANCE = 3.0
# Shorter runs are too noisy to compare.
NOISE_SECONDS = 0.25
# A run is stopped at these limits.
CPU_SECONDS = 20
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

SCHEMA = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"
HEADER = f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('{SCHEMA}'));
ENDSEC;
DATA;
"""


@dataclass
class Input:
    """A file, and the values of the other placeholders of the commands."""

    path: Path
    size: int
    words: dict[str, str] = field(default_factory=dict)
    products: list[str] = field(default_factory=list)


@dataclass
class Product:
    """The instances of a product that others refer to, and the items of its shape."""

    definition: str
    shape: str
    context: str
    representation: str
    items: list[str]
    product: str


class StepWriter:
    """Writes an AP242 file record by record. Methods return references, such as `#12`."""

    def __init__(self, out: TextIO) -> None:
        self.out = out
        self.count = 0
        self.nests_groups = False
        self.products: dict[str, Product] = {}
        add = self.add
        application = add("APPLICATION_CONTEXT('mechanical design')")
        add(
            f"APPLICATION_PROTOCOL_DEFINITION('','{SCHEMA.lower()}',2014,{application})"
        )
        self.product_context = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        self.view_context = add(
            f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        )
        self.mm = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        self.kg = add("(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.))")
        self.role = add("IDENTIFICATION_ROLE('inventory',$)")
        self.group = add("GROUP('all',$)")

    def reserve(self) -> str:
        self.count += 1
        return f"#{self.count}"

    def add(self, record: str, reference: str | None = None) -> str:
        reference = reference or self.reserve()
        self.out.write(f"{reference}={record};\n")
        return reference

    def point(self) -> str:
        n = self.count
        return self.add(f"CARTESIAN_POINT('',({n % 997 / 7},{n % 991 / 3},{n}.))")

    def axes(self) -> str:
        z = self.add("DIRECTION('',(0.,0.,1.))")
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point()},{z},$)")

    def product(self, name: str, label: str | None = None) -> Product:
        """Adds a product with a mass, a material, an identifier and a group."""
        add = self.add
        product = add(
            f"PRODUCT('{label or name}','{label or name}',$,({self.product_context}))"
        )
        version = add(f"PRODUCT_DEFINITION_FORMATION('A',$,{product})")
        view = add(f"PRODUCT_DEFINITION('design',$,{version},{self.view_context})")
        shape = add(f"PRODUCT_DEFINITION_SHAPE('',$,{view})")
        context = add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({self.mm}))REPRESENTATION_CONTEXT('{name}','3D'))"
        )
        mass = f"MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE({self.count}.),{self.kg})"
        steel = "DESCRIPTIVE_REPRESENTATION_ITEM('steel','steel')"
        for kind, title, value in [
            ("mass", "mass", mass),
            ("material property", "material name", steel),
        ]:
            definition = add(f"PROPERTY_DEFINITION('{kind}','{title}',{view})")
            values = add(f"REPRESENTATION('{title}',({add(value)}),{context})")
            add(f"PROPERTY_DEFINITION_REPRESENTATION({definition},{values})")
        add(f"APPLIED_IDENTIFICATION_ASSIGNMENT('I-{name}',{self.role},({view}))")
        group = add(f"GROUP('{name}',$)")
        add(f"APPLIED_GROUP_ASSIGNMENT({group},({view}))")
        add(f"GROUP_RELATIONSHIP('hierarchy',$,{self.group},{group})")
        if self.nests_groups:
            self.group = group
        made = Product(view, shape, context, self.reserve(), [self.axes()], product)
        self.products[name] = made
        return made

    def style(self) -> str:
        style = self.add(f"COLOUR_RGB('',{self.count % 101 / 100},0.5,0.5)")
        for wrapper in [
            "FILL_AREA_STYLE_COLOUR('',{})",
            "FILL_AREA_STYLE('',({}))",
            "SURFACE_STYLE_FILL_AREA({})",
            "SURFACE_SIDE_STYLE('',({}))",
            "SURFACE_STYLE_USAGE(.BOTH.,{})",
            "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        ]:
            style = self.add(wrapper.format(style))
        return style

    def face(self) -> str:
        corners = ",".join(self.point() for _ in range(4))
        loop = self.add(f"POLY_LOOP('',({corners}))")
        bound = self.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        plane = self.add(f"PLANE('',{self.axes()})")
        return self.add(f"FACE_SURFACE('',({bound}),{plane},.T.)")

    def pmi(self, part: Product, face: str) -> None:
        """Adds a datum, a tolerance and a dimension to a face."""
        add, shape = self.add, part.shape
        feature = add(f"DATUM_FEATURE('',$,{shape},.T.)")
        add(
            f"GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,{feature},{part.representation},{face})"
        )
        datum = add(f"DATUM('',$,{shape},.F.,'A{self.count}')")
        add(f"SHAPE_ASPECT_RELATIONSHIP('',$,{feature},{datum})")
        compartment = add(f"DATUM_REFERENCE_COMPARTMENT('',$,{shape},.F.,{datum},$)")
        system = add(f"DATUM_SYSTEM('{self.count}',$,{shape},.F.,({compartment}))")
        width = add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),{self.mm})")
        add(f"PARALLELISM_TOLERANCE('',$,{width},{feature},({system}))")
        size = add(f"DIMENSIONAL_SIZE({feature},'diameter')")
        value = add(
            f"MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(8.),{self.mm})"
        )
        values = add(f"SHAPE_DIMENSION_REPRESENTATION('',({value}),{part.context})")
        add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({size},{values})")

    def part(self, name: str, face_count: int = 1) -> Product:
        """Adds a product with a solid. Every tenth face has PMI and a colour of its own."""
        add, part = self.add, self.product(name)
        faces = [self.face() for _ in range(face_count)]
        shell = add(f"CLOSED_SHELL('',({','.join(faces)}))")
        solid = add(f"FACETED_BREP('',{shell})")
        part.items.append(solid)
        styled = [add(f"STYLED_ITEM('',({self.style()}),{solid})")]
        for face in faces[9::10]:
            self.pmi(part, face)
            styled.append(
                add(f"OVER_RIDING_STYLED_ITEM('',({self.style()}),{face},{styled[0]})")
            )
        add(
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
            f"('',({','.join(styled)}),{part.context})"
        )
        add(f"PRESENTATION_LAYER_ASSIGNMENT('{name}','',({solid}))")
        return part

    def use(self, assembly: Product, component: Product) -> str:
        """Places a component in an assembly, and returns the relationship of their shapes."""
        add, axes = self.add, self.axes()
        assembly.items.append(axes)
        usage = add(
            f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{self.count}','',$,"
            f"{assembly.definition},{component.definition},$)"
        )
        shape = add(f"PRODUCT_DEFINITION_SHAPE('',$,{usage})")
        move = add(f"ITEM_DEFINED_TRANSFORMATION('',$,{component.items[0]},{axes})")
        relationship = add(
            f"(REPRESENTATION_RELATIONSHIP('',$,{component.representation},"
            f"{assembly.representation})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})"
            "SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{shape})")
        return relationship

    def finish(self) -> None:
        """Writes the shapes, whose items are only known at the end."""
        for product in self.products.values():
            self.add(
                f"SHAPE_REPRESENTATION('',({','.join(product.items)}),{product.context})",
                product.representation,
            )
            self.add(
                f"SHAPE_DEFINITION_REPRESENTATION({product.shape},{product.representation})"
            )


@contextmanager
def step_file(path: Path) -> Iterator[StepWriter]:
    with path.open("w") as out:
        out.write(HEADER)
        writer = StepWriter(out)
        yield writer
        writer.finish()
        out.write("ENDSEC;\nEND-ISO-10303-21;\n")


def geometry(step: StepWriter, scale: int) -> None:
    """Parts of 200 faces under one root: 10 and 100 MB."""
    root = step.product("root")
    for index in range(68 * scale):
        step.use(root, step.part(f"P{index}", 200))


def one_part(step: StepWriter, scale: int) -> None:
    """One part of 4,000 and 40,000 faces."""
    step.use(step.product("root"), step.part("P", 4000 * scale))


def deep(step: StepWriter, scale: int) -> None:
    """A chain of 1,000 and 10,000 assemblies, with one part at its end."""
    assembly = step.product("root")
    for level in range(1000 * scale):
        below = step.product(f"A{level}")
        step.use(assembly, below)
        assembly = below
    step.use(assembly, step.part("P"))


def comb(step: StepWriter, scale: int) -> None:
    """A chain of 500 and 5,000 assemblies, each with a part of its own, and nested groups."""
    step.nests_groups = True
    assembly = step.product("root")
    for level in range(500 * scale):
        below = step.product(f"A{level}")
        step.use(assembly, below)
        step.use(below, step.part(f"P{level}"))
        assembly = below


def shared(step: StepWriter, scale: int) -> None:
    """1,000 and 10,000 parts of one name, which are all in the same few lists."""
    add, root, style = step.add, step.product("root"), step.style()
    parts, solids = [], []
    for index in range(1000 * scale):
        part = step.product(f"P{index}", label="Solid")
        part.context = root.context
        shell = add(f"CLOSED_SHELL('',({step.face()}))")
        solids.append(add(f"FACETED_BREP('',{shell})"))
        part.items.append(solids[-1])
        step.use(root, part)
        parts.append(part)
    styled = ",".join(add(f"STYLED_ITEM('',({style}),{solid})") for solid in solids)
    products = ",".join(part.product for part in parts)
    views = ",".join(part.definition for part in parts)
    add(
        f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styled}),{root.context})"
    )
    add(f"PRESENTATION_LAYER_ASSIGNMENT('all','',({','.join(solids)}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({products}))")
    add(f"APPLIED_GROUP_ASSIGNMENT({step.group},({views}))")
    add(f"APPLIED_IDENTIFICATION_ASSIGNMENT('lot 1',{step.role},({views}))")
    status = add("APPROVAL_STATUS('approved')")
    approval = add(f"APPROVAL({status},'release')")
    add(f"APPLIED_APPROVAL_ASSIGNMENT({approval},({views}))")


def wide(step: StepWriter, scale: int) -> None:
    """1,000 and 10,000 different parts under one root."""
    root = step.product("root")
    for index in range(1000 * scale):
        step.use(root, step.part(f"P{index}"))


def repeated(step: StepWriter, scale: int) -> None:
    """One part that is used 2,000 and 20,000 times, each time with a colour and a cardinality."""
    root, part = step.product("root"), step.part("P", 20)
    add, style = step.add, step.style()
    plain = add(f"STYLED_ITEM('',({style}),{part.items[-1]})")
    counts = add("FINITE_INTEGER_INTERVAL(2,3)")
    for _ in range(2000 * scale):
        usage = step.use(root, part)
        add(
            "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"
            f"('',({style}),{part.items[-1]},{plain},({usage}))"
        )
        relationship = add(f"GENERAL_PROPERTY('R{step.count}','has',$)")
        add(f"CARDINALITY_OF_RELATING_CLASS('','',$,{counts},{relationship})")


def linked(step: StepWriter, scale: int) -> None:
    """300 and 3,000 parts, each in a file of its own."""
    root, kind = step.product("root"), step.add("DOCUMENT_TYPE('geometry')")
    for index in range(300 * scale):
        name = f"P{index}"
        with step_file(Path(step.out.name).with_name(f"{name}.stp")) as other:
            other.part(name)
        part = step.product(name)
        file = step.add(f"DOCUMENT_FILE('{name}.stp','',$,{kind},'',$)")
        step.add(f"DOCUMENT_REPRESENTATION_TYPE('digital',{file})")
        step.add(f"APPLIED_DOCUMENT_REFERENCE({file},'',({part.definition}))")
        step.use(root, part)


def diamonds(step: StepWriter, scale: int) -> None:
    """5 and 50 levels of two assemblies, which both use both of the next level."""
    above = [step.product("root")]
    for level in range(5 * scale):
        pair = [step.product(f"L{level}"), step.product(f"R{level}")]
        for assembly in above:
            for component in pair:
                step.use(assembly, component)
        above = pair
    part = step.part("P")
    for assembly in above:
        step.use(assembly, part)


Builder = Callable[[StepWriter, int], None]
BUILDERS: dict[str, Builder] = {
    build.__name__: build
    for build in [
        geometry,
        one_part,
        deep,
        comb,
        wide,
        shared,
        repeated,
        linked,
        diamonds,
    ]
}


def generate(shape: str, scale: int, folder: Path) -> Input:
    if shape == "schema":
        return generate_schema(200 * scale, folder)
    path = folder / "input.stp"
    with step_file(path) as step:
        BUILDERS[shape](step, scale)
    products = list(step.products)
    if shape == "shared":  # Its parts have one name, so only a number tells them apart.
        products = [product.definition for product in step.products.values()]
    words = {"SHARED": "#1", "ROOT": products[0], "LEAF": products[-1]}
    return Input(path, size_of(folder), words, products)


def generate_schema(count: int, folder: Path) -> Input:
    """An EXPRESS schema of families of ten entities, each with a rule and a select."""
    path = folder / "input.exp"
    with path.open("w") as out:
        out.write("SCHEMA generated;\n")
        for n in range(count):
            supertype = f" SUBTYPE OF (e{n - 1})" if n % 10 else ""
            out.write(
                f"TYPE s{n} = SELECT (e{n}, e{n // 2 - 1 if n > 1 else n + 1}); END_TYPE;\n"
                f"ENTITY e{n}{supertype}; a{n} : REAL; b{n} : OPTIONAL s{n // 2};\n"
                f"WHERE wr1 : a{n} > 0.0; END_ENTITY;\n"
            )
        out.write("END_SCHEMA;\n")
    return Input(path, size_of(path))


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


def size_of(path: Path) -> int:
    """Bytes in a file, or in all files below a folder."""
    return sum(p.stat().st_size for p in [path, *path.rglob("*")] if p.is_file())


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
        needed = {word for word in command.split() if word.isupper()}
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
