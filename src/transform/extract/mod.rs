//! Builds a new model from some instances and everything that belongs to them.
//!
//! An [`Index`] scans the whole model once. After that, the time for an extract depends only on its
//! own size, so a model can be split into all its parts in linear time.
//!
//! The files of this folder use these terms:
//!
//! | Term | Meaning |
//! |---|---|
//! | owned | Part of some product's shape, or dependent on product data or on such a shape |
//! | foreign | Owned only by products that are not extracted, and so left out |
//! | released | Owned, but not foreign, because the extracted products account for it |
//! | subject | A kept instance whose referrers are kept too, unless they are foreign |
//! | collection | An instance that lists items of many products. Its lists may be shortened |
//! | direct reference | A reference outside such lists, which cannot be dropped |
//! | binding | An instance that ties a representation to product data |
//! | root relation | An instance that relates others, and that nothing refers to |

mod belongings;
mod foreign;
mod index;
mod ownership;
#[cfg(feature = "cad")]
mod parts;
mod print;
mod roles;
mod sets;
mod shared;
mod structure;
mod targets;

#[cfg(feature = "cad")]
pub(crate) use parts::PartExtractor;

use super::copy;
use crate::arm::occurrence::shapes::is_body;
use crate::diagnostic::{Code, InstanceId, Result};
use crate::model::{Instance, Model};
use crate::source::{Archive, Bytes};
use belongings::Scope;
use index::Index;
use print::Printer;
use roles::Roles;
use sets::InstanceSet;

/// Makes a model of some instances and all that they refer to. They keep their numbers.
///
/// A product, a version or definition of one, or an IFC object also brings the instances that
/// describe it: its components, shapes, colours, properties and assignments, but not the assemblies
/// that use it. Lists that it shares with other products, such as categories and layers, are
/// shortened to the members that are kept. The result's [diagnostics](Model::diagnostics) warn of
/// what is left out.
///
/// ```
/// let model = part21::open("test-data/bracket.stp")?;
/// assert_eq!(part21::transform::extract(&model, [20])?.len(), 3); // a placement
/// assert_eq!(part21::transform::extract(&model, [3])?.len(), model.len()); // the product
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If one of the numbers names no instance.
pub fn extract(
    model: &Model<'_>,
    ids: impl IntoIterator<Item = impl Into<InstanceId>>,
) -> Result<Model<'static>> {
    let roots = ids.into_iter().map(|id| model.instance(id));
    let roots = roots.collect::<Result<Vec<_>>>()?;
    let roles = Roles::new(model);
    let (products, others): (Vec<_>, Vec<_>) = roots
        .into_iter()
        .partition(|&root| roles.is_product_like(root));
    let (mut kept, mut warnings) = (InstanceSet::default(), Vec::new());
    if !products.is_empty() {
        (kept, warnings) = belongings::of(&Index::new(model, &roles), products, Scope::Whole);
    }
    let shape = others.iter().copied().find(|&it| is_shape(it));
    // An instance that the caller names is kept whole, even if it is a shared list.
    kept.add_reachable(others);
    let has_product = || {
        model
            .instances_of("product_definition")
            .any(|it| kept.has(it))
    };
    if let Some(shape) = shape.filter(|_| !has_product()) {
        let message = format!(
            "{} is a shape without its product, so a CAD system will not open the result; \
             extract the product instead",
            shape.id()
        );
        warnings.push(copy::warning(model, Code::LEFT_OUT, message).about(shape.id()));
    }
    let mut extracted = Printer::new(model, &roles).model(&kept, warnings)?;
    // If the extract is saved over its source file, it is compressed in the same way.
    extracted.source.path.clone_from(&model.source.path);
    extracted.source.container = model.source.container;
    extracted.source.archive = model.source.archive.as_ref().map(|archive| Archive {
        member: archive.member.clone(),
        with_others: archive
            .with_others
            .as_deref()
            .map(|compressed| Bytes::Owned(compressed.to_vec())),
    });
    Ok(extracted)
}

/// Whether someone who extracts it expects to see it in a CAD system.
fn is_shape(instance: Instance<'_>) -> bool {
    is_body(instance) || instance.is_a("face") || instance.is_a("shape_representation")
}
