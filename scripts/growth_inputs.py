"""Generates the inputs of growth.py, at a scale of 1 or 10."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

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


def size_of(path: Path) -> int:
    """Bytes in a file, or in all files below a folder."""
    return sum(p.stat().st_size for p in [path, *path.rglob("*")] if p.is_file())
