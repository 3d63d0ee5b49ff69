//! A new model from some instances and what belongs to them.

mod belongings;
mod direct;
mod foreign;
mod roles;
mod structure;

use foldhash::HashSet;

use super::copy::{self, open_numbers};
use crate::diagnostic::{Code, Diagnostic, InstanceId, Result};
use crate::model::{Anchor, Header, Instance, Model};
use crate::source::{Archive, Bytes};
use crate::syntax::{Token, number, spans};
use crate::write::frame;
use roles::Roles;

/// Makes a model of some instances and all that they refer to. They keep their numbers.
///
/// A product, a version or definition of one, or an IFC object also brings what points back at it:
/// its components, shapes, colours, properties and assignments, but not the assemblies that use
/// it. Lists that it shares with others, such as categories and layers, are cut down to the
/// members that are kept. The result's [diagnostics](Model::diagnostics) warn of what is left out.
///
/// ```
/// let model = part21::open("test-data/bracket.stp")?;
/// assert_eq!(part21::transform::extract(&model, [20])?.len(), 3); // a placement
/// assert_eq!(part21::transform::extract(&model, [3])?.len(), model.len()); // the product
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If there is no instance of one of the numbers.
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
    let (mut kept, mut warnings) = (Marks::new(model), Vec::new());
    if !products.is_empty() {
        (kept, warnings) = belongings::of(model, &roles, products);
    }
    // What is asked for by number comes whole, even if it is a shared list.
    let whole = Marks::reachable(model, others);
    kept.0
        .iter_mut()
        .zip(whole.0)
        .for_each(|(kept, whole)| *kept |= whole);
    warnings.extend(copy::losses(model, |instance| kept.has(instance)));

    let mut extracted = copy::parse(model, print(model, &kept, &mut warnings)?, None)?;
    extracted.diagnostics.append(&mut warnings);
    // Saved over the file that it came from, it is packed as that was.
    extracted.source.path.clone_from(&model.source.path);
    extracted.source.container = model.source.container;
    extracted.source.archive = model.source.archive.as_ref().map(|archive| Archive {
        member: archive.member.clone(),
        with_others: archive
            .with_others
            .as_deref()
            .map(|packed| Bytes::Owned(packed.to_vec())),
    });
    Ok(extracted)
}

/// A set of the instances of a model.
struct Marks(Vec<bool>);

impl Marks {
    fn new(model: &Model<'_>) -> Self {
        Self(vec![false; model.arena.slots() as usize])
    }

    /// Some instances, with all that they refer to.
    fn reachable(model: &Model<'_>, mut pending: Vec<Instance<'_>>) -> Self {
        let mut marks = Self::new(model);
        while let Some(instance) = pending.pop() {
            if marks.insert(instance) {
                pending.extend(targets(instance));
            }
        }
        marks
    }

    fn has(&self, instance: Instance<'_>) -> bool {
        self.0[instance.slot() as usize]
    }

    /// Whether it is new.
    fn insert(&mut self, instance: Instance<'_>) -> bool {
        !std::mem::replace(&mut self.0[instance.slot() as usize], true)
    }
}

fn targets(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    instance
        .target_slots()
        .map(move |slot| instance.model().at(slot))
}

/// What an instance refers to outside of lists, and so cannot do without.
fn direct_targets(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    instance.params().filter_map(|value| value.as_instance())
}

fn print(model: &Model<'_>, kept: &Marks, warnings: &mut Vec<Diagnostic>) -> Result<Vec<u8>> {
    let mut instances = model
        .instances()
        .filter(|&instance| kept.has(instance))
        .peekable();
    let mut text = Vec::new();
    let used = instances.clone().flat_map(open_numbers).collect();
    let mut header = header(model, kept, used);
    let count = header.entities.len();
    header
        .entities
        .retain(|entity| frame::entity(entity, &mut Vec::new()).is_ok());
    if header.entities.len() < count {
        let message = "header entities with values that cannot be written are left out";
        warnings.push(copy::warning(model, Code::LEFT_OUT, message));
    }
    header.fit_level(model.needed_level());
    frame::opening(&header, &mut text)?;
    // Empty sections stay, since header entities may name them.
    let sections = model.sections();
    let has_names = sections.iter().any(|section| section.name().is_some());
    let sections = if has_names {
        sections.iter().map(Some).collect()
    } else {
        vec![None]
    };
    for (index, section) in sections.iter().enumerate() {
        frame::data(section.and_then(|it| it.name().zip(it.schema())), &mut text);
        let end = sections
            .get(index + 1)
            .and_then(|next| Some(next.as_ref()?.start));
        let is_within =
            |it: &Instance<'_>| end.is_none_or(|end| it.offset().is_some_and(|at| at < end));
        while let Some(instance) = instances.next_if(is_within) {
            let start = text.len();
            instance.print(instance.id().0, &mut model.normalizer(&mut text));
            if targets(instance).any(|target| !kept.has(target)) {
                let whole = text.split_off(start);
                let is_cut = |id| model.get(id).is_some_and(|target| !kept.has(target));
                cut_lists(&whole, is_cut, &mut text);
            }
            text.push(b'\n');
        }
        text.extend(frame::SECTION_END);
    }
    text.extend(frame::LAST_LINE);
    Ok(text)
}

/// The header, with the anchors of what is kept and the external references that are `used`.
fn header(model: &Model<'_>, kept: &Marks, mut used: HashSet<u64>) -> Header {
    let mut header = model.header().clone();
    let is_kept = |number| model.get(number).map(|instance| kept.has(instance));
    header.anchors.retain(|anchor| {
        let numbers = anchor.numbers();
        numbers.iter().all(|&number| is_kept(number) != Some(false))
            && (numbers.is_empty()
                || numbers
                    .iter()
                    .any(|&number| is_kept(number).is_some() || used.contains(&number)))
    });
    used.extend(header.anchors.iter().flat_map(Anchor::numbers));
    header
        .references
        .retain(|reference| used.contains(&reference.number()));
    header
}

/// Appends a normalized record without the members of lists that are cut.
fn cut_lists(record: &[u8], is_cut: impl Fn(u64) -> bool, out: &mut Vec<u8>) {
    for (token, span) in spans::tokens(record) {
        let text = &record[span];
        match (token, out.last()) {
            (Token::EntityName, _) if number::name(text).is_some_and(&is_cut) => continue,
            (Token::Comma, Some(b'(' | b',')) => continue,
            (Token::Close, Some(b',')) => drop(out.pop()),
            _ => {}
        }
        out.extend_from_slice(text);
    }
}
