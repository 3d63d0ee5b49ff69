//! Generates a realistic file of any size from a seed: an assembly of B-rep prisms.

use part21::{Header, InstanceId, Param, Record, Writer};

/// Returns a conforming file of about `bytes` bytes, with at least one part.
pub fn generate(seed: u64, bytes: usize) -> Vec<u8> {
    /// The mean size of a part.
    const PART_SIZE: usize = 13_000;
    let header = Header::new("AUTOMOTIVE_DESIGN").with_name("generated.stp");
    let writer = Writer::new(Vec::with_capacity(bytes), header).expect("the header conforms");
    let mut generator = Generator {
        writer,
        state: seed,
    };
    let contexts = generator.contexts();
    let (assembly, _) = generator.product(&contexts, "assembly");
    for index in 0..(bytes / PART_SIZE).max(1) {
        generator.part(&contexts, assembly, index);
    }
    generator
        .writer
        .finish()
        .expect("all references are written")
}

struct Generator {
    writer: Writer<Vec<u8>>,
    state: u64,
}

struct Contexts {
    product: InstanceId,
    definition: InstanceId,
    geometry: InstanceId,
}

macro_rules! add {
    ($generator:ident, $keyword:literal $(, $param:expr)*) => {{
        let record = Record::new($keyword, [$(Param::from($param)),*]);
        $generator.writer.add(record).expect("the record conforms")
    }};
}

fn enumeration(name: &str) -> Param {
    Param::Enumeration(name.into())
}

impl Generator {
    /// A random number below `bound`, from SplitMix64.
    fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) % bound
    }

    /// A mix of zeros, round numbers and numbers of full precision, as exporters write them.
    fn length(&mut self) -> f64 {
        let number = self.below(2_000_000) as f64 - 1e6;
        [
            0.0,
            (number / 1e3).round() / 2.0,
            number / 7e3,
            number / 9e3,
        ][self.below(4) as usize]
    }

    fn contexts(&mut self) -> Contexts {
        let application = add!(self, "APPLICATION_CONTEXT", "mechanical design");
        let unit = Record::new("LENGTH_UNIT", [])
            .with_part("NAMED_UNIT", [Param::Derived])
            .with_part("SI_UNIT", [enumeration("MILLI"), enumeration("METRE")]);
        let unit = self.writer.add(unit).expect("the unit conforms");
        let geometry = Record::new("GEOMETRIC_REPRESENTATION_CONTEXT", [3.into()])
            .with_part("GLOBAL_UNIT_ASSIGNED_CONTEXT", [[unit].into()])
            .with_part("REPRESENTATION_CONTEXT", ["".into(), "3D".into()]);
        Contexts {
            product: add!(self, "PRODUCT_CONTEXT", "", application, "mechanical"),
            definition: add!(
                self,
                "PRODUCT_DEFINITION_CONTEXT",
                "part definition",
                application,
                "design"
            ),
            geometry: self.writer.add(geometry).expect("the context conforms"),
        }
    }

    /// Adds a product, and returns its definition and its shape.
    fn product(&mut self, contexts: &Contexts, id: &str) -> (InstanceId, InstanceId) {
        let product = add!(
            self,
            "PRODUCT",
            id,
            format!("Träger '{id}'"),
            Param::Null,
            [contexts.product]
        );
        let formation = add!(
            self,
            "PRODUCT_DEFINITION_FORMATION",
            "A",
            Param::Null,
            product
        );
        let definition = add!(
            self,
            "PRODUCT_DEFINITION",
            "design",
            Param::Null,
            formation,
            contexts.definition
        );
        (
            definition,
            add!(
                self,
                "PRODUCT_DEFINITION_SHAPE",
                "",
                Param::Null,
                definition
            ),
        )
    }

    fn point(&mut self) -> InstanceId {
        add!(
            self,
            "CARTESIAN_POINT",
            "",
            [self.length(), self.length(), self.length()]
        )
    }

    fn direction(&mut self) -> InstanceId {
        let (sine, cosine) = (self.below(24) as f64 * std::f64::consts::PI / 12.0).sin_cos();
        add!(self, "DIRECTION", "", [cosine, sine, 0.0])
    }

    fn placement(&mut self) -> InstanceId {
        let axis = add!(self, "DIRECTION", "", [0.0, 0.0, 1.0]);
        add!(
            self,
            "AXIS2_PLACEMENT_3D",
            "",
            self.point(),
            axis,
            self.direction()
        )
    }

    fn curve(&mut self) -> InstanceId {
        match self.below(8) {
            0 => {
                let points: Vec<_> = (0..6).map(|_| self.point()).collect();
                let (form, knots) = (enumeration("UNSPECIFIED"), [0.0, 0.4375, 1.0]);
                add!(
                    self,
                    "B_SPLINE_CURVE_WITH_KNOTS",
                    "",
                    3,
                    points,
                    form.clone(),
                    false,
                    false,
                    [4, 2, 4],
                    knots,
                    form
                )
            }
            1 | 2 => add!(
                self,
                "CIRCLE",
                "",
                self.placement(),
                self.length().abs() + 1.0
            ),
            _ => {
                let vector = add!(self, "VECTOR", "", self.direction(), 1.0);
                add!(self, "LINE", "", self.point(), vector)
            }
        }
    }

    fn face(&mut self, edges: &[(InstanceId, bool)]) -> InstanceId {
        let orient = |&(edge, sense): &_| {
            add!(
                self,
                "ORIENTED_EDGE",
                "",
                Param::Derived,
                Param::Derived,
                edge,
                sense
            )
        };
        let edges: Vec<_> = edges.iter().map(orient).collect();
        let edge_loop = add!(self, "EDGE_LOOP", "", edges);
        let bound = add!(self, "FACE_OUTER_BOUND", "", edge_loop, true);
        let plane = add!(self, "PLANE", "", self.placement());
        add!(self, "ADVANCED_FACE", "", [bound], plane, true)
    }

    /// The topology of a prism. Its geometry is random, and encloses nothing.
    fn solid(&mut self) -> InstanceId {
        let sides = 3 + self.below(7) as usize;
        let vertices: Vec<_> = (0..2 * sides)
            .map(|_| add!(self, "VERTEX_POINT", "", self.point()))
            .collect();
        let mut edge = |from: usize, to: usize| {
            add!(
                self,
                "EDGE_CURVE",
                "",
                vertices[from],
                vertices[to],
                self.curve(),
                true
            )
        };
        let next = |side| (side + 1) % sides;
        let edges: Vec<_> = (0..sides)
            .map(|side| {
                [
                    edge(side, next(side)),
                    edge(sides + side, sides + next(side)),
                    edge(side, sides + side),
                ]
            })
            .collect();
        let mut faces = Vec::new();
        for (side, &[bottom, top, upright]) in edges.iter().enumerate() {
            faces.push(self.face(&[
                (bottom, true),
                (edges[next(side)][2], true),
                (top, false),
                (upright, false),
            ]));
        }
        faces.push(
            self.face(
                &edges
                    .iter()
                    .rev()
                    .map(|edges| (edges[0], false))
                    .collect::<Vec<_>>(),
            ),
        );
        faces.push(
            self.face(
                &edges
                    .iter()
                    .map(|edges| (edges[1], true))
                    .collect::<Vec<_>>(),
            ),
        );
        let shell = add!(self, "CLOSED_SHELL", "", faces);
        add!(self, "MANIFOLD_SOLID_BREP", "", shell)
    }

    fn part(&mut self, contexts: &Contexts, assembly: InstanceId, index: usize) {
        let id = format!("P-{index:06}");
        let (definition, shape) = self.product(contexts, &id);
        let items = [self.placement(), self.solid()];
        let representation = add!(
            self,
            "ADVANCED_BREP_SHAPE_REPRESENTATION",
            "",
            items,
            contexts.geometry
        );
        add!(
            self,
            "SHAPE_DEFINITION_REPRESENTATION",
            shape,
            representation
        );
        add!(
            self,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
            id,
            "",
            Param::Null,
            assembly,
            definition,
            Param::Null
        );
    }
}
