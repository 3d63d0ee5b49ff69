//! The answer of `p21 bom --levels`: the indented parts list that PLM systems import.

use foldhash::HashMap;
use serde::Serialize;

use super::Source;
use super::answer::{Answer, Inquiry, limit_repeats};
use super::parts_list::{MaterialNames, Part};
use super::sheet::{Sheet, cell};
use super::tree::{Quantity, find_tops};
use crate::Result;
use crate::arm::{self, PartsLine};

/// Each assembly, followed by its components one level deeper. A sub-assembly is listed in full
/// under each assembly that uses it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct IndentedList {
    /// The lines, from the top down.
    pub lines: Vec<IndentedLine>,
}

/// A line of an [`IndentedList`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IndentedLine {
    /// 0 for a top assembly, 1 for its components, and so on.
    pub level: usize,
    /// The product, and its quantity in one of the assembly directly above it.
    #[serde(flatten)]
    pub part: Part,
    /// Its quantity at this position, multiplied through all levels up to the top assembly.
    pub total: Quantity,
    /// Whether it is a leaf, or an assembly with solids or shells of its own.
    pub is_part: bool,
}

impl IndentedList {
    /// The list of all assemblies, or of the item `root`.
    ///
    /// ```
    /// let model = part21::open("test-data/table.stp")?;
    /// let list = part21::report::IndentedList::of(&model, None)?;
    /// let lines: Vec<_> = list.lines.iter().map(|it| (it.level, &*it.part.product.label)).collect();
    /// assert_eq!(lines, [(0, "table"), (1, "top"), (1, "leg")]);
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
            let tops = find_tops(source.model, tree, root)?;
            // Only for its overflow check: no total here is larger than those of the parts list.
            root.map_or_else(|| tree.parts_list(), |_| tops[0].parts_list())?;
            let mut materials = MaterialNames::default();
            let mut below = HashMap::<_, (Part, Vec<PartsLine<'_, '_>>, usize)>::default();
            for node in Vec::from_iter(tree.nodes()).into_iter().rev() {
                let part = Part::new(node, &arm::Quantity::ONE, materials.of(node, inquiry));
                let lines = node.direct_parts();
                let sizes = lines.iter().map(|it| below[&it.node()].2);
                let size = sizes.fold(
                    size_of::<IndentedLine>() + part.text_size(),
                    usize::saturating_add,
                );
                below.insert(node, (part, lines, size));
            }
            limit_repeats(source, tops.iter().map(|it| below[it].2))?;

            let one = || arm::Quantity::ONE;
            let mut pending: Vec<_> = tops
                .iter()
                .rev()
                .map(|&top| (0, top, one(), one()))
                .collect();
            let mut lines = Vec::new();
            while let Some((level, node, quantity, total)) = pending.pop() {
                let (part, components, _) = &below[&node];
                pending.extend(components.iter().rev().map(|it| {
                    (
                        level + 1,
                        it.node(),
                        it.quantity().clone(),
                        it.quantity().times(&total),
                    )
                }));
                lines.push(IndentedLine {
                    level,
                    part: Part {
                        quantity: Quantity::new(&quantity),
                        ..part.clone()
                    },
                    total: Quantity::new(&total),
                    is_part: node.is_part(),
                });
            }
            Ok(Self { lines })
        })
    }

    /// A row for each line.
    pub fn sheet(&self) -> Sheet {
        let rows = self.lines.iter().map(|it| {
            let totals = [it.total.min.to_string(), cell(it.total.max)];
            [&[it.level.to_string()], &it.part.cells()[..], &totals].concat()
        });
        Sheet {
            titles: [&["level"], &Part::TITLES[..], &["total", "max_total"]].concat(),
            rows: rows.collect(),
        }
    }
}
