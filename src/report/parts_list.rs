//! The answer of `p21 bom`: the bill of materials.

use foldhash::HashMap;
use serde::Serialize;

use super::Source;
use super::answer::{Answer, Inquiry, limit_repeats};
use super::sheet::{Sheet, cell};
use super::tree::{Product, Quantity, find_tops};
use crate::arm::{self, PartsLine};
use crate::{InstanceId, Result};

/// The parts of the assemblies, with quantities multiplied through.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PartsList {
    /// One line for each definition and unit, in the order of the tree.
    pub parts: Vec<Part>,
    /// The top assemblies that were added up. In a model without assemblies, the parts.
    pub roots: Vec<InstanceId>,
    /// The parts that are left out because they are in no assembly. Raw materials are not listed.
    pub unattached: Vec<InstanceId>,
}

/// A line of a [`PartsList`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// The part.
    #[serde(flatten)]
    pub product: Product,
    /// Its total quantity.
    #[serde(flatten)]
    pub quantity: Quantity,
    /// What it is made of. The names of several materials are joined by `; `.
    #[cfg(feature = "cad")]
    pub material: Option<String>,
}

impl Part {
    pub(super) const TITLES: [&str; 11] = [
        "id",
        "name",
        "version",
        "quantity",
        "max_quantity",
        "unit",
        "instance",
        "files",
        "label",
        "material",
        "file",
    ];

    #[cfg_attr(not(feature = "cad"), allow(unused_variables))]
    pub(super) fn new(
        node: arm::Node<'_, '_>,
        quantity: &arm::Quantity,
        material: Option<&String>,
    ) -> Self {
        Self {
            product: Product::new(node),
            quantity: Quantity::new(quantity),
            #[cfg(feature = "cad")]
            material: material.cloned(),
        }
    }

    pub(super) fn cells(&self) -> [String; 11] {
        let Self {
            product, quantity, ..
        } = self;
        #[cfg(feature = "cad")]
        let material = cell(self.material.as_ref());
        #[cfg(not(feature = "cad"))]
        let material = String::new();
        [
            product.id.clone(),
            product.name.clone(),
            product.version.clone(),
            quantity.min.to_string(),
            cell(quantity.max),
            cell(quantity.unit.as_ref()),
            product.instance.to_string(),
            product.files.join(", "),
            product.label.clone(),
            material,
            cell(product.file.as_ref()),
        ]
    }

    /// The bytes of text in its row.
    pub(super) fn text_size(&self) -> usize {
        self.cells().iter().map(String::len).sum()
    }
}

/// A cache of the material names of each file's parts. A file is read on first use.
#[derive(Default)]
pub(super) struct MaterialNames(HashMap<Option<String>, HashMap<InstanceId, String>>);

impl MaterialNames {
    #[cfg_attr(not(feature = "cad"), allow(unused_variables))]
    pub(super) fn of(
        &mut self,
        node: arm::Node<'_, '_>,
        inquiry: &mut Inquiry<'_>,
    ) -> Option<&String> {
        let names = self.0.entry(node.file().map(String::from));
        #[cfg(feature = "cad")]
        let names = names.or_insert_with(|| {
            let (names, diagnostics) = crate::cad::Materials::names(node.instance().model());
            inquiry.note(&diagnostics);
            names
        });
        #[cfg(not(feature = "cad"))]
        let names = names.or_default();
        names.get(&node.instance().id())
    }
}

impl PartsList {
    /// The parts of all assemblies, or of the item `root`.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let axle = part21::report::PartsList::of(&model, Some("AX-20"))?;
    /// let wheels = axle.parts.iter().find(|it| it.product.label == "wheel").unwrap();
    /// assert_eq!(wheels.quantity.min, 2.0);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `root` names no product or several, if a quantity overflows, or if the list exceeds the
    /// size limit.
    pub fn of<'m>(source: impl Into<Source<'m>>, root: Option<&str>) -> Result<Answer<Self>> {
        let source = source.into();
        Inquiry::answer(source.model, &[], |inquiry| {
            let tree = &*source.tree();
            inquiry.note(tree.diagnostics());
            let roots = find_tops(source.model, tree, root)?;
            let lines = root.map_or_else(|| tree.parts_list(), |_| roots[0].parts_list())?;
            let unattached = tree
                .unattached()
                .filter(|it| root.is_none() && !it.is_raw_material());
            let mut materials = MaterialNames::default();
            let mut part = |line: &PartsLine<'_, '_>| {
                Part::new(
                    line.node(),
                    line.quantity(),
                    materials.of(line.node(), inquiry),
                )
            };
            // A part has a line for each unit, and each of these adjacent lines repeats its texts.
            let runs = lines
                .chunk_by(|a, b| a.node() == b.node())
                .filter(|it| it.len() > 1);
            limit_repeats(
                source,
                runs.map(|it| part(&it[0]).text_size().saturating_mul(it.len() - 1)),
            )?;
            Ok(Self {
                parts: lines.iter().map(part).collect(),
                roots: roots.iter().map(|it| it.instance().id()).collect(),
                unattached: unattached.map(|it| it.instance().id()).collect(),
            })
        })
    }

    /// A row for each line.
    pub fn sheet(&self) -> Sheet {
        Sheet::new(&Part::TITLES, self.parts.iter().map(Part::cells))
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    PARTS "parts": answers.parts_list, for it in &parts_list.parts => {
        instance: Id = it.product.instance,
        id: Text = &it.product.id,
        name: Text = &it.product.name,
        label: Text = &it.product.label,
        version: Text = &it.product.version,
        quantity: Real = it.quantity.min,
        max_quantity: Real = it.quantity.max,
        unit: Text = it.quantity.unit.as_ref(),
        material: Text = it.material.as_ref(),
    }
}
