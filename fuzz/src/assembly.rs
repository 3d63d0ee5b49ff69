//! Generates a well-formed assembly with colours and PMI, together with the answers that it must give.

use std::fmt::Display;

use arbitrary::Arbitrary;

const MOST_PRODUCTS: usize = 6;
const MOST_USAGES: usize = 9;
const MOST_TOLERANCES: usize = 3;
/// The directions of the coordinate axes. Frames made of them multiply without rounding.
const AXES: [[f64; 3]; 6] = [
    [1., 0., 0.],
    [0., 1., 0.],
    [0., 0., 1.],
    [-1., 0., 0.],
    [0., -1., 0.],
    [0., 0., -1.],
];

/// Three rows of four, with the translation in millimetres.
pub type Matrix = [f64; 12];

#[derive(Arbitrary, Debug)]
pub struct Design {
    root: Product,
    /// Each with the usage that attaches it, so that all belong to the root.
    components: Vec<(Product, Usage)>,
    more_usages: Vec<(u8, Usage)>,
    /// The seed of the order of the records.
    order: Option<u8>,
}

#[derive(Arbitrary, Debug)]
struct Product {
    unit: Unit,
    /// A product without components has a body in any case.
    has_body: bool,
    /// The body is in a second representation, which a relationship ties to the first.
    has_separate_body: bool,
    colour: Option<[u8; 3]>,
    tolerances: Vec<Tolerance>,
    /// The nominal value, and the offsets below and above it.
    diameter: Option<(u8, u8, u8)>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Unit {
    Millimetre,
    Metre,
    Inch,
}

#[derive(Arbitrary, Debug)]
struct Tolerance {
    kind: u8,
    width: u8,
    datum_count: u8,
}

#[derive(Arbitrary, Debug)]
struct Usage {
    assembly: u8,
    encoding: Encoding,
    in_component: Frame,
    in_assembly: Frame,
}

#[derive(Arbitrary, Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Relationship,
    ReversedRelationship,
    MappedItem,
    Unplaced,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Frame {
    origin: [i8; 3],
    axes: u8,
}

/// What the readers must find for one part.
#[derive(Debug)]
pub struct Expected {
    pub name: String,
    /// One for each piece; `None` if a usage on its path has no placement.
    pub matrices: Vec<Option<Matrix>>,
    pub colour: Option<[f64; 3]>,
    /// The kind, the width in millimetres, and the labels of the datums.
    pub tolerances: Vec<(&'static str, f64, Vec<String>)>,
    /// The least and the greatest, in millimetres.
    pub diameter: Option<(f64, f64)>,
}

impl Unit {
    fn millimetres(self) -> f64 {
        [1.0, 1000.0, 25.4][self as usize]
    }
}

impl Frame {
    fn z_and_x(self) -> [[f64; 3]; 2] {
        let (z, x) = (usize::from(self.axes % 6), usize::from(self.axes / 6 % 4));
        [AXES[z], AXES[(z + [1, 2, 4, 5][x]) % 6]]
    }

    fn matrix(self, unit: Unit) -> Matrix {
        let [z, x] = self.z_and_x();
        std::array::from_fn(|at| {
            let (row, next, last) = (at / 4, (at / 4 + 1) % 3, (at / 4 + 2) % 3);
            let y = z[next] * x[last] - z[last] * x[next];
            let origin = f64::from(self.origin[row]) * unit.millimetres();
            [x[row], y, z[row], origin][at % 4]
        })
    }
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    std::array::from_fn(|at| {
        let (row, column) = (at / 4 * 4, at % 4);
        let sum: f64 = (0..3).map(|k| a[row + k] * b[4 * k + column]).sum();
        sum + if column == 3 { a[at] } else { 0.0 }
    })
}

fn inverse(m: &Matrix) -> Matrix {
    std::array::from_fn(|at| match (at / 4, at % 4) {
        (row, 3) => -(0..3).map(|k| m[4 * k + row] * m[4 * k + 3]).sum::<f64>(),
        (row, column) => m[4 * column + row],
    })
}

/// The records of the file. Each is referred to by the text that `add` returns.
#[derive(Default)]
struct Records(Vec<String>);

/// Adds a record, written as for `format!`.
macro_rules! add {
    ($records:expr, $($format:tt)*) => {{
        let record = format!($($format)*);
        $records.add(record)
    }};
}

/// The instances of a product that others refer to.
#[derive(Clone)]
struct Written {
    definition: String,
    shape: String,
    representation: String,
    context: String,
    length_unit: String,
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|it| it.to_string()).collect();
    format!("({})", items.join(","))
}

fn reals(numbers: [f64; 3]) -> String {
    list(numbers.map(|number| format!("{number:?}")))
}

impl Records {
    fn add(&mut self, record: String) -> String {
        self.0.push(record);
        format!("#{}", self.0.len())
    }

    fn set(&mut self, name: &str, record: String) {
        self.0[name[1..].parse::<usize>().unwrap() - 1] = record;
    }

    fn frame(&mut self, frame: Frame) -> String {
        let origin = add!(
            self,
            "CARTESIAN_POINT('',{})",
            reals(frame.origin.map(f64::from))
        );
        let [z, x] = frame
            .z_and_x()
            .map(|it| add!(self, "DIRECTION('',{})", reals(it)));
        add!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    fn length_unit(&mut self, unit: Unit) -> String {
        let prefix = if matches!(unit, Unit::Metre) {
            "$"
        } else {
            ".MILLI."
        };
        let si = add!(
            self,
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"
        );
        if !matches!(unit, Unit::Inch) {
            return si;
        }
        let factor = self.length(25.4, &si);
        let exponents = add!(self, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
        add!(
            self,
            "(CONVERSION_BASED_UNIT('INCH',{factor})LENGTH_UNIT()NAMED_UNIT({exponents}))"
        )
    }

    fn length(&mut self, value: f64, unit: &str) -> String {
        add!(
            self,
            "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({value:?}),{unit})"
        )
    }

    /// Its representation is left empty until all its items are known.
    fn product(&mut self, name: &str, unit: Unit) -> Written {
        let product = add!(self, "PRODUCT('{name}','{name}','',(#2))");
        let version = add!(self, "PRODUCT_DEFINITION_FORMATION('A','',{product})");
        let definition = add!(self, "PRODUCT_DEFINITION('design','',{version},#3)");
        let shape = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
        let length_unit = self.length_unit(unit);
        let context = add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length_unit},#4))\
             REPRESENTATION_CONTEXT('{name}','3D'))"
        );
        let representation = self.add(String::new());
        add!(
            self,
            "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"
        );
        Written {
            definition,
            shape,
            representation,
            context,
            length_unit,
        }
    }

    /// Returns the items that the representations of the component and of the assembly get.
    fn usage(
        &mut self,
        usage: &Usage,
        component: &Written,
        assembly: &Written,
    ) -> [Vec<String>; 2] {
        let (whole, part, id) = (&assembly.definition, &component.definition, self.0.len());
        let link = add!(
            self,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','','',{whole},{part},$)"
        );
        if usage.encoding == Encoding::Unplaced {
            return Default::default();
        }
        let shape = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{link})");
        let (from, to) = (
            self.frame(usage.in_component),
            self.frame(usage.in_assembly),
        );
        if usage.encoding == Encoding::MappedItem {
            let map = add!(
                self,
                "REPRESENTATION_MAP({from},{})",
                component.representation
            );
            let item = add!(self, "MAPPED_ITEM('',{map},{to})");
            let holder = add!(
                self,
                "SHAPE_REPRESENTATION('',({item}),{})",
                assembly.context
            );
            add!(self, "SHAPE_DEFINITION_REPRESENTATION({shape},{holder})");
            return [vec![from], vec![to, item]];
        }
        let mut ends = [
            (&component.representation, &from),
            (&assembly.representation, &to),
        ];
        if usage.encoding == Encoding::ReversedRelationship {
            ends.reverse();
        }
        let [(first, first_item), (second, second_item)] = ends;
        let transformation = add!(
            self,
            "ITEM_DEFINED_TRANSFORMATION('','',{first_item},{second_item})"
        );
        let relationship = add!(
            self,
            "(REPRESENTATION_RELATIONSHIP('','',{first},{second})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transformation})\
             SHAPE_REPRESENTATION_RELATIONSHIP())"
        );
        add!(
            self,
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{shape})"
        );
        [vec![from], vec![to]]
    }

    /// Returns a solid, and its one face.
    fn solid(&mut self) -> (String, String) {
        let (edges, surface) = (add!(self, "LOOP('')"), add!(self, "SURFACE('')"));
        let bound = add!(self, "FACE_BOUND('',{edges},.T.)");
        let face = add!(self, "FACE_SURFACE('',({bound}),{surface},.T.)");
        let shell = add!(self, "CLOSED_SHELL('',({face}))");
        (add!(self, "MANIFOLD_SOLID_BREP('',{shell})"), face)
    }

    fn colour(&mut self, rgb: [f64; 3], solid: &str, context: &str) {
        let [red, green, blue] = rgb;
        let mut last = add!(self, "COLOUR_RGB('',{red:?},{green:?},{blue:?})");
        for record in [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
            &format!("STYLED_ITEM('',(@),{solid})"),
            &format!("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(@),{context})"),
        ] {
            last = self.add(record.replace('@', &last));
        }
    }

    /// `usage` is the end of a `geometric_item_specific_usage`: a representation and a face.
    fn pmi(&mut self, design: &Product, product: &Written, usage: &str, expected: &mut Expected) {
        let Written {
            shape,
            length_unit,
            context,
            ..
        } = product;
        let scale = design.unit.millimetres();
        let feature = add!(self, "SHAPE_ASPECT('',$,{shape},.T.)");
        add!(
            self,
            "GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,{feature},{usage})"
        );
        for (tolerance, first_label) in design
            .tolerances
            .iter()
            .take(MOST_TOLERANCES)
            .zip((b'A'..).step_by(3))
        {
            let kinds = ["position", "parallelism", "surface_profile", "total_runout"];
            let kind = kinds[usize::from(tolerance.kind) % kinds.len()];
            let width = f64::from(tolerance.width) / 64.0;
            let labels = (first_label..).take(usize::from(tolerance.datum_count % 3 + 1));
            let labels: Vec<_> = labels.map(|it| char::from(it).to_string()).collect();
            let compartments = list(labels.iter().map(|label| {
                let datum = add!(self, "DATUM('',$,{shape},.F.,'{label}')");
                let on = add!(self, "DATUM_FEATURE('',$,{shape},.T.)");
                add!(self, "GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,{on},{usage})");
                add!(self, "SHAPE_ASPECT_RELATIONSHIP('',$,{on},{datum})");
                add!(
                    self,
                    "DATUM_REFERENCE_COMPARTMENT('',$,{shape},.F.,{datum},$)"
                )
            }));
            let system = add!(self, "DATUM_SYSTEM('',$,{shape},.F.,{compartments})");
            let (magnitude, entity) = (self.length(width, length_unit), kind.to_ascii_uppercase());
            add!(
                self,
                "(GEOMETRIC_TOLERANCE('',$,{magnitude},{feature})\
                 GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(({system})){entity}_TOLERANCE())"
            );
            expected.tolerances.push((kind, width * scale, labels));
        }
        if let Some((nominal, below, above)) = design.diameter {
            let nominal = f64::from(nominal) + 5.0;
            let offsets = [-f64::from(below) / 64.0, f64::from(above) / 64.0];
            let size = add!(self, "DIMENSIONAL_SIZE({feature},'diameter')");
            let value = add!(
                self,
                "MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE({nominal:?}),{length_unit})"
            );
            let values = add!(
                self,
                "SHAPE_DIMENSION_REPRESENTATION('',({value}),{context})"
            );
            add!(
                self,
                "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({size},{values})"
            );
            let [lower, upper] = offsets.map(|offset| self.length(offset, length_unit));
            let range = add!(self, "TOLERANCE_VALUE({lower},{upper})");
            add!(self, "PLUS_MINUS_TOLERANCE({range},{size})");
            expected.diameter = Some(offsets.map(|offset| (nominal + offset) * scale).into());
        }
    }

    fn into_file(self, order: Option<u8>) -> String {
        let lines = self
            .0
            .iter()
            .zip(1..)
            .map(|(record, id)| format!("#{id}={record};\n"));
        let mut lines: Vec<_> = lines.collect();
        if let Some(seed) = order {
            fastrand::Rng::with_seed(seed.into()).shuffle(&mut lines);
        }
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));ENDSEC;DATA;\n\
             {}ENDSEC;END-ISO-10303-21;",
            lines.concat()
        )
    }
}

impl Design {
    /// Each usage with the indexes of its assembly and its component. An assembly comes before its
    /// components, so there is no cycle.
    fn usages(&self, product_count: usize) -> Vec<(usize, usize, &Usage)> {
        let attaching = (1..product_count).zip(self.components.iter().map(|(_, usage)| usage));
        let more = self
            .more_usages
            .iter()
            .map(|(index, usage)| (usize::from(*index) % product_count, usage));
        let all = attaching.chain(more.filter(|&(component, _)| component > 0));
        let mut usages: Vec<_> = all
            .take(MOST_USAGES)
            .map(|(component, usage)| (usize::from(usage.assembly) % component, component, usage))
            .collect();
        usages.sort_by_key(|&(assembly, ..)| assembly);
        usages
    }

    /// The text of the file, and its parts.
    pub fn generate(&self) -> (String, Vec<Expected>) {
        let components = self.components.iter().map(|(product, _)| product);
        let products: Vec<_> = [&self.root]
            .into_iter()
            .chain(components)
            .take(MOST_PRODUCTS)
            .collect();
        let mut records = Records::default();
        add!(records, "APPLICATION_CONTEXT('mechanical design')");
        add!(records, "PRODUCT_CONTEXT('',#1,'mechanical')");
        add!(
            records,
            "PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')"
        );
        add!(
            records,
            "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"
        );
        let written: Vec<_> = (0..products.len())
            .map(|index| records.product(&format!("P{index}"), products[index].unit))
            .collect();

        let identity = Frame {
            origin: [0; 3],
            axes: 14,
        };
        let mut items: Vec<_> = products
            .iter()
            .map(|_| vec![records.frame(identity)])
            .collect();
        let mut matrices = vec![Vec::new(); products.len()];
        matrices[0].push(Some(identity.matrix(Unit::Millimetre)));
        let usages = self.usages(products.len());
        for &(assembly, component, usage) in &usages {
            let [from, to] = records.usage(usage, &written[component], &written[assembly]);
            items[component].extend(from);
            items[assembly].extend(to);
            let to = usage.in_assembly.matrix(products[assembly].unit);
            let step = product(
                &to,
                &inverse(&usage.in_component.matrix(products[component].unit)),
            );
            for above in matrices[assembly].clone() {
                let above = above.filter(|_| usage.encoding != Encoding::Unplaced);
                matrices[component].push(above.map(|above| product(&above, &step)));
            }
        }

        let mut parts = Vec::new();
        for (index, (design, product)) in products.into_iter().zip(&written).enumerate() {
            let Written {
                representation,
                context,
                ..
            } = product;
            if design.has_body || usages.iter().all(|&(assembly, ..)| assembly != index) {
                let (solid, face) = records.solid();
                let mut holder = representation.clone();
                if design.has_separate_body {
                    holder = add!(
                        records,
                        "ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid}),{context})"
                    );
                    add!(
                        records,
                        "SHAPE_REPRESENTATION_RELATIONSHIP('','',{representation},{holder})"
                    );
                } else {
                    items[index].push(solid.clone());
                }
                let mut expected = Expected {
                    name: format!("P{index}"),
                    matrices: std::mem::take(&mut matrices[index]),
                    colour: design.colour.map(|rgb| rgb.map(|it| f64::from(it) / 256.0)),
                    tolerances: Vec::new(),
                    diameter: None,
                };
                expected
                    .colour
                    .inspect(|&rgb| records.colour(rgb, &solid, context));
                records.pmi(design, product, &format!("{holder},{face}"), &mut expected);
                parts.push(expected);
            }
            let items = list(&items[index]);
            records.set(
                representation,
                format!("SHAPE_REPRESENTATION('',{items},{context})"),
            );
        }
        (records.into_file(self.order), parts)
    }
}
