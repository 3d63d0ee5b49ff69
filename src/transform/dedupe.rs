//! Merges equal geometric values, units and styles into one instance each.

use foldhash::HashMap;

use super::content::{Content, fields};
use super::copy::{replace_text, unresolved_numbers};
use super::id_map::IdMap;
use super::values::{by_kind, gives_identity, is_value};
use crate::diagnostic::Result;
use crate::model::{Anchor, Instance, Model, Value};
use crate::schema::NameKey;
use crate::write::{Renumbering, Revision};

/// Removes points, directions, placements, units, colours and styles that equal an earlier one, and
/// redirects their referrers, until no duplicates are left. The result maps the number of each
/// removed instance to that of the one which stays.
///
/// All other instances keep their numbers and their text. A duplicate also stays if it has an
/// identity: if an anchor names it, if it is styled, named or on a layer, or if merging would put
/// the same instance into a set twice.
///
/// ```
/// let text = b"ISO-10303-21;DATA; #1=DIRECTION('',(0.,1.)); #2=DIRECTION('',(0.0,1.E0));
///     #3=VECTOR('',#2,5.); ENDSEC;END-ISO-10303-21;";
/// let mut model = part21::parse(text)?;
/// let ids = part21::transform::dedupe(&mut model)?;
/// assert_eq!(ids.get(2), Some(1.into()));
/// assert_eq!(model.instance(3)?.to_string(), "#3=VECTOR('',#1,5.);");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If the new text exceeds a limit. The model is then unchanged.
pub fn dedupe(model: &mut Model<'_>) -> Result<IdMap> {
    let content = Content::new(model);
    let mut is_shareable = shareable(&content);
    let mut firsts = first_equals(&content, &mut is_shareable);
    let repeats = repeats_in_sets(model, &firsts);
    if !repeats.is_empty() {
        // Excluding these values only splits groups of equal ones, so it causes no new repeats.
        repeats
            .iter()
            .for_each(|&slot| is_shareable[slot as usize] = false);
        firsts = first_equals(&content, &mut is_shareable);
    }
    let drops_slot = |slot| firsts[slot as usize] != slot;
    let first = |instance: Instance<'_>| model.arena.id(firsts[instance.slot() as usize]);
    let ids = IdMap::new(model, first);
    if ids.changes().next().is_some() {
        let new_number = |old| model.get(old).map_or(old, first);
        let mut revision = Revision::new(model.header());
        revision.renumbering = Some(Renumbering {
            new_number: &new_number,
            drops_slot: &drops_slot,
        });
        let text = revision.text_of(model)?;
        replace_text(model, text)?;
    }
    Ok(ids)
}

/// For each slot, whether its instance is a value without an identity, and so may be merged.
fn shareable(content: &Content<'_>) -> Vec<bool> {
    let model = content.model;
    let (is_value, gives_identity) = (by_kind(model, is_value), by_kind(model, gives_identity));
    let mut shareable = vec![false; model.arena.slot_count() as usize];
    let mut kept_apart = Vec::new();
    for instance in model.instances() {
        let kind = instance.kind() as usize;
        shareable[instance.slot() as usize] = is_value[kind]
            && unresolved_numbers(instance).all(|number| content.uri(number).is_some());
        if gives_identity[kind] {
            kept_apart.extend(identified_targets(instance));
        }
    }
    let anchored = model.header().anchors().iter().flat_map(Anchor::numbers);
    kept_apart.extend(
        anchored
            .filter_map(|number| model.get(number))
            .map(Instance::slot),
    );
    // Nothing outside a scope may refer to its members.
    let slot_from = |offset| {
        model
            .arena
            .first_slot_from(offset, model.edits.loaded_slots)
    };
    for scope in &model.outline.scopes {
        let owner = model.scope_owner(scope).map(Instance::slot);
        kept_apart
            .extend((slot_from(scope.opening.start)..slot_from(scope.closing.end)).chain(owner));
    }
    kept_apart
        .into_iter()
        .for_each(|slot| shareable[slot as usize] = false);
    shareable
}

/// The slots of the instances that `instance` styles, names or classifies. The styles that it
/// assigns get no identity from that.
fn identified_targets(instance: Instance<'_>) -> impl Iterator<Item = u32> {
    let style = NameKey::of("presentation_style_assignment");
    let targets = instance.target_slots();
    targets.filter(move |&slot| !instance.model().at(slot).is(style))
}

/// For each slot, the first slot in the same section with an equal value, which may be itself.
///
/// Values that lead into a cycle are cleared in `is_shareable`: one pass cannot compare them.
fn first_equals(content: &Content<'_>, is_shareable: &mut [bool]) -> Vec<u32> {
    let model = content.model;
    let mut names = HashMap::default();
    let types: Vec<u32> = (0..model.types.len() as u32)
        .map(|kind| *names.entry(&model.types.layout(kind).name).or_insert(kind))
        .collect();
    let mut groups: Vec<u32> = (0..model.arena.slot_count()).collect();
    let mut is_unvisited = is_shareable.to_vec();
    let mut is_ungrouped = is_shareable.to_vec();
    let (mut seen, mut key, mut path) =
        (HashMap::<Box<[u8]>, u32>::default(), Vec::new(), Vec::new());
    // Depth first: targets are grouped before their referrers, so one pass finds all duplicates.
    for start in 0..model.arena.slot_count() {
        if std::mem::take(&mut is_unvisited[start as usize]) {
            path.push((model.at(start), model.at(start).target_slots()));
        }
        while let Some((instance, targets)) = path.last_mut() {
            if let Some(next) =
                targets.find(|&slot| std::mem::take(&mut is_unvisited[slot as usize]))
            {
                path.push((model.at(next), model.at(next).target_slots()));
                continue;
            }
            let slot = instance.slot() as usize;
            if instance.target_slots().any(|it| is_ungrouped[it as usize]) {
                is_shareable[slot] = false;
                path.pop();
                continue;
            }
            is_ungrouped[slot] = false;
            key.clear();
            key.extend(types[instance.kind() as usize].to_le_bytes());
            key.extend(
                instance
                    .section()
                    .map_or(0, |section| section.start)
                    .to_le_bytes(),
            );
            content.instance(*instance, &|slot| groups[slot as usize], &mut key);
            match seen.get(&*key) {
                Some(&group) => groups[slot] = group,
                None => drop(seen.insert(key.as_slice().into(), instance.slot())),
            }
            path.pop();
        }
    }
    let mut firsts = vec![u32::MAX; groups.len()];
    for (group, slot) in groups.iter_mut().zip(0..) {
        let first = &mut firsts[*group as usize];
        *first = slot.min(*first);
        *group = *first;
    }
    groups
}

/// The slots that would become a repeat of an earlier element of a list if equal values were
/// merged. Lists that the dictionary allows to have repeats are skipped.
fn repeats_in_sets(model: &Model<'_>, firsts: &[u32]) -> Vec<u32> {
    fn search(value: Value<'_>, firsts: &[u32], repeats: &mut Vec<u32>) {
        let value = value.as_typed().map_or(value, |(_, inner)| inner);
        let mut members = Vec::new();
        for element in value.as_list().into_iter().flatten() {
            match element.as_instance() {
                Some(member) => members.push((firsts[member.slot() as usize], member.slot())),
                None => search(element, firsts, repeats),
            }
        }
        members.sort_by_key(|&(first, _)| first);
        for equals in members.chunk_by(|a, b| a.0 == b.0) {
            repeats.extend(
                equals
                    .iter()
                    .map(|it| it.1)
                    .filter(|&slot| slot != equals[0].1),
            );
        }
    }
    let found = model.par_fold(Vec::new, |repeats, instance| {
        if instance
            .target_slots()
            .any(|slot| firsts[slot as usize] != slot)
        {
            let fields = fields(instance);
            let sets = fields
                .iter()
                .filter(|it| !it.place.is_some_and(|place| place.may_repeat));
            sets.for_each(|field| search(field.value, firsts, repeats));
        }
    });
    found.concat()
}
