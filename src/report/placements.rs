//! The answer of `p21 placements`: the position of each piece.

use serde::Serialize;

use super::Source;
use super::answer::{Answer, Inquiry, limit_repeats};
use super::sheet::{Sheet, cell, numbers};
use super::tree::find_tops;
use crate::{InstanceId, Result, arm, cad};

/// The placement of each piece of the parts list, all in memory. [`cad::Placements`] iterates over
/// them lazily instead, and so has no size limit.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Placements {
    /// In the order of the tree.
    pub placements: Vec<Placement>,
}

/// A [`cad::Placement`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The definition of the part.
    pub instance: InstanceId,
    /// The name of its product, as the file has it.
    pub name: String,
    /// Its name for display: see [`arm::Node::label`].
    pub label: String,
    /// The file that it is in, unless that is the root file.
    pub file: Option<String>,
    /// The usages or mapped items from the root, each numbered in the file of its assembly.
    pub path: Vec<InstanceId>,
    /// Three rows of four numbers, in millimetres. It is `None` if it is unknown.
    pub matrix: Option<[f64; 12]>,
}

impl Placements {
    /// The pieces of all assemblies, or of the item `root` in its own coordinates.
    ///
    /// ```
    /// let model = part21::open("test-data/table.stp")?;
    /// let answer = part21::report::Placements::of(&model, None)?;
    /// let top = &answer.placements[0];
    /// let z = top.matrix.unwrap()[11];
    /// assert_eq!((&*top.label, z), ("top", 700.0));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `root` names no product or several, or if there are too many pieces to hold.
    pub fn of<'m>(source: impl Into<Source<'m>>, root: Option<&str>) -> Result<Answer<Self>> {
        let source = source.into();
        Inquiry::answer(source.model, &[], |inquiry| {
            let tree = &*source.tree();
            let placements = cad::Placements::new(tree);
            inquiry.note(tree.diagnostics());
            inquiry.note(placements.diagnostics());
            let tops = find_tops(source.model, tree, root)?;
            let size = |it: arm::Node<'_, '_>| {
                let texts =
                    it.product().name().len() + it.label().len() + it.file().map_or(0, str::len);
                size_of::<Placement>() + texts
            };
            limit_repeats(source, [placements.size(&tops, size)].into_iter())?;
            let all = tops.iter().flat_map(|&top| placements.below(top));
            let all = all.map(|it| Placement {
                instance: it.node.instance().id(),
                name: it.node.product().name().into(),
                label: it.node.label().into(),
                file: it.node.file().map(String::from),
                path: it.path.iter().map(|it| it.id()).collect(),
                matrix: it.matrix,
            });
            Ok(Self {
                placements: all.collect(),
            })
        })
    }

    /// A row for each piece, with its translation and then its rotation, row by row.
    pub fn sheet(&self) -> Sheet {
        let titles = &[
            "instance", "label", "file", "path", "x", "y", "z", "r11", "r12", "r13", "r21", "r22",
            "r23", "r31", "r32", "r33",
        ];
        let rows = self.placements.iter().map(|it| {
            let head = [
                it.instance.to_string(),
                it.label.clone(),
                cell(it.file.as_ref()),
                numbers(&it.path),
            ];
            let matrix =
                [3, 7, 11, 0, 1, 2, 4, 5, 6, 8, 9, 10].map(|at| cell(it.matrix.map(|it| it[at])));
            let mut cells = head.into_iter().chain(matrix);
            std::array::from_fn(|_| cells.next().unwrap_or_default())
        });
        Sheet::new(titles, rows)
    }
}

// The column `path` names the file in every table, so JSON's `path` is `usages` here.
#[cfg(feature = "import")]
super::tables::table! {
    PLACEMENTS "placements": answers.placements, for it in &placements.placements => {
        instance: Id = it.instance,
        usages: Ids = &it.path[..],
        x: Real = it.matrix.map(|it| it[3]),
        y: Real = it.matrix.map(|it| it[7]),
        z: Real = it.matrix.map(|it| it[11]),
        matrix: Reals = it.matrix.as_ref().map(|it| &it[..]),
    }
}
