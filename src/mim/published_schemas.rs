//! Tests that compare the built-in dictionary with the published EXPRESS schemas.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::presence::LACKING;
use crate::Schema;
use crate::schema::{
    AggregateKind, Attribute, AttributeRef, Dictionary, EntityIndex, SchemaKind, Type,
};

const PUBLISHED: [(&str, SchemaKind); 10] = [
    ("ap203.exp", SchemaKind::Ap203),
    ("ap203e2_mim_lf.exp", SchemaKind::Ap203e2),
    ("ap209e2_mim_lf.exp", SchemaKind::Ap209),
    ("ap210e3_mim_lf.exp", SchemaKind::Ap210),
    ("ap214e3.exp", SchemaKind::Ap214),
    ("ap239_mim_lf.exp", SchemaKind::Ap239),
    ("ap242e1_mim_lf.exp", SchemaKind::Ap242e1),
    ("ap242e4_mim_lf.exp", SchemaKind::Ap242),
    ("pdm_schema_12.exp", SchemaKind::Pdm),
    (
        "modules/cardinality_of_relationship_mim.exp",
        SchemaKind::OtherMim,
    ),
];

/// Every subtype that AP203, AP214 or AP242 gives one of these is built in. So is every subtype
/// of an entity whose name ends in `_assignment` or has the word `style`.
const FAMILIES: &str = "
    geometric_tolerance geometric_tolerance_relationship tolerance_zone_definition
    dimensional_size dimensional_location datum_reference shape_aspect shape_aspect_relationship
    representation representation_relationship item_identified_representation_usage mapped_item
    product product_definition_formation product_definition product_definition_relationship
    property_definition property_definition_representation
    group group_relationship document_reference named_unit derived_unit measure_with_unit
    styled_item colour invisibility draughting_callout
    curve surface solid_model half_space_solid tessellated_item";

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(path)
}

/// For each published schema: its file name, its standard, our dictionary for it, and its own.
fn published() -> impl Iterator<
    Item = (
        &'static str,
        SchemaKind,
        &'static Dictionary,
        &'static Dictionary,
    ),
> {
    static SCHEMAS: LazyLock<[Schema; PUBLISHED.len()]> = LazyLock::new(|| {
        PUBLISHED.map(|(file, _)| Schema::open(shared("schemas").join(file)).unwrap())
    });
    PUBLISHED
        .into_iter()
        .zip(&*SCHEMAS)
        .map(|((file, kind), theirs)| {
            let ours = Schema::builtin().dictionary.edition(kind).unwrap();
            (file, kind, &*ours.dictionary, &*theirs.dictionary)
        })
}

fn lineage(dictionary: &Dictionary, entity: EntityIndex) -> BTreeSet<String> {
    let all = dictionary.lineage(entity).iter();
    all.map(|&it| dictionary.entity(it).name.to_ascii_lowercase())
        .collect()
}

/// The known differences from the built-in dictionary, each as `file entity`.
const DEPARTURES: &[&str] = &["ap214e3.exp conversion_based_unit"];

/// The attribute as last declared, and whether it is written as `*`.
fn declared(
    dictionary: &Dictionary,
    entity: EntityIndex,
    attribute_ref: AttributeRef,
) -> (&Attribute, bool) {
    let all = dictionary
        .lineage(entity)
        .iter()
        .flat_map(|&it| &dictionary.entity(it).redeclarations);
    let mut same = all.filter(|it| it.attribute_ref == attribute_ref);
    let is_derived = same.clone().any(|it| it.derived);
    (
        same.next_back()
            .map_or(dictionary.attribute(attribute_ref), |it| &it.attribute),
        is_derived,
    )
}

/// The members of a select, with nested selects flattened. Published selects can form cycles.
fn leaves<'d>(dictionary: &'d Dictionary, members: &'d [Type]) -> Vec<&'d Type> {
    let (mut pending, mut leaves) = (Vec::from_iter(members), Vec::new());
    let mut seen = BTreeSet::new();
    while let Some(member) = pending.pop() {
        match (member, dictionary.underlying(member)) {
            (Type::Defined(select), Type::Select(inner)) => {
                pending.extend(seen.insert(select).then_some(inner).into_iter().flatten());
            }
            _ => leaves.push(member),
        }
    }
    leaves
}

/// Whether our type reads every kind of value that theirs allows.
fn covers(ours: (&Dictionary, &Type), theirs: (&Dictionary, &Type)) -> bool {
    let name = |dictionary: &Dictionary, it| dictionary.entity(it).name.to_ascii_lowercase();
    match (ours.0.underlying(ours.1), theirs.0.underlying(theirs.1)) {
        (Type::Any, _) | (Type::AnyEntity, Type::Entity(_)) => true,
        (Type::Real | Type::Number, Type::Real | Type::Number | Type::Integer) => true,
        (Type::Entity(wide), Type::Entity(narrow)) => theirs
            .0
            .lineage(*narrow)
            .iter()
            .any(|&it| name(theirs.0, it) == name(ours.0, *wide)),
        (Type::AnyEntity | Type::Entity(_), Type::Select(members)) => {
            // A member that the built-in dictionary lacks is never checked against it.
            let is_unknown = |it: &Type| matches!(it, Type::Entity(it) if ours.0.find_entity(&name(theirs.0, *it)).is_none());
            leaves(theirs.0, members)
                .into_iter()
                .all(|it| is_unknown(it) || covers(ours, (theirs.0, it)))
        }
        (Type::Select(members), Type::Entity(_)) => {
            members.iter().any(|it| covers((ours.0, it), theirs))
        }
        (Type::Select(_), Type::Select(members)) => {
            leaves(theirs.0, members).into_iter().all(|member| {
                match (member, theirs.0.underlying(member)) {
                    (_, Type::Entity(_)) => covers(ours, (theirs.0, member)),
                    (Type::Defined(it), _) => {
                        ours.0.find_type(&theirs.0.defined_type(*it).name).is_some()
                    }
                    _ => false,
                }
            })
        }
        (Type::Enumeration(all), Type::Enumeration(items)) => {
            items.iter().all(|it| all.contains(it))
        }
        (Type::Aggregate(wide), Type::Aggregate(narrow)) => {
            (wide.kind == AggregateKind::List) == (narrow.kind == AggregateKind::List)
                && wide.lower.unwrap_or(0) <= narrow.lower.unwrap_or(0)
                && wide.upper.unwrap_or(i64::MAX) >= narrow.upper.unwrap_or(i64::MAX)
                && covers((ours.0, &wide.element), (theirs.0, &narrow.element))
        }
        (ours, theirs) => ours == theirs,
    }
}

fn difference(
    ours: (&Dictionary, EntityIndex),
    theirs: (&Dictionary, EntityIndex),
) -> Option<String> {
    let names = |(dictionary, entity): (&Dictionary, EntityIndex)| -> Vec<String> {
        let name = |it: AttributeRef| {
            format!(
                "{}.{}",
                dictionary.entity(it.owner).name,
                dictionary.attribute(it).name
            )
        };
        dictionary
            .attribute_refs(entity)
            .map(|it| name(it).to_ascii_lowercase())
            .collect()
    };
    let (our_lineage, their_lineage) = (lineage(ours.0, ours.1), lineage(theirs.0, theirs.1));
    if our_lineage != their_lineage {
        return Some(format!("is {their_lineage:?}, and not {our_lineage:?}"));
    }
    if ours.0.entity(ours.1).is_abstract && !theirs.0.entity(theirs.1).is_abstract {
        return Some("is not abstract".into());
    }
    if names(ours) != names(theirs) {
        return Some(format!(
            "has {:?}, and not {:?}",
            names(theirs),
            names(ours)
        ));
    }
    ours.0
        .attribute_refs(ours.1)
        .zip(theirs.0.attribute_refs(theirs.1))
        .find_map(|(ours_ref, theirs_ref)| {
            let (our, we_derive) = declared(ours.0, ours.1, ours_ref);
            let (their, they_derive) = declared(theirs.0, theirs.1, theirs_ref);
            let fault = match () {
                () if we_derive != they_derive => "differs in being derived",
                () if we_derive => return None,
                () if their.optional && !our.optional => "is optional",
                () if !covers((ours.0, &our.domain), (theirs.0, &their.domain)) => {
                    "is of a wider type"
                }
                () => return None,
            };
            Some(format!("`{}` {fault}", our.name))
        })
}

#[test]
#[ignore = "needs ../shared"]
fn built_in_entities_agree_with_the_published_schemas() {
    let all = Schema::builtin().dictionary.all_entities();
    let mut unconfirmed: BTreeSet<&str> = all.map(|it| &*it.name).collect();
    let (mut faults, mut unused) = (Vec::new(), BTreeSet::from_iter(DEPARTURES.iter().copied()));
    for (file, _, ours, theirs) in published() {
        for (entity, index) in ours.all_entities().zip(0..) {
            let Some(listed) = theirs.find_entity(&entity.name) else {
                continue;
            };
            let place = format!("{file} {}", entity.name);
            match difference((ours, EntityIndex(index)), (theirs, listed)) {
                None => drop(unconfirmed.remove(&*entity.name)),
                Some(_) if unused.remove(&*place) => {}
                Some(fault) => faults.push(format!("{place}: {fault}")),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(
        unconfirmed.is_empty(),
        "no published schema confirms {unconfirmed:?}"
    );
    assert!(unused.is_empty(), "these do not depart: {unused:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_families_are_complete() {
    use SchemaKind::{Ap203, Ap203e2, Ap214, Ap242, Ap242e1};
    let is_family = |name: &String| {
        FAMILIES.split_whitespace().any(|it| it == name)
            || name.ends_with("_assignment")
            || name.split('_').any(|word| word == "style")
    };
    let mut missing = BTreeSet::new();
    for (_, kind, ours, theirs) in published() {
        for (entity, index) in theirs.all_entities().zip((0..).map(EntityIndex)) {
            if matches!(kind, Ap203 | Ap203e2 | Ap214 | Ap242e1 | Ap242)
                && ours.find_entity(&entity.name).is_none()
                && lineage(theirs, index).iter().any(is_family)
            {
                missing.insert(&entity.name);
            }
        }
    }
    assert!(missing.is_empty(), "{missing:?}");
    assert_eq!(lacking(FAMILIES.split_whitespace()), [""; 0]);
}

fn lacking<'n>(names: impl Iterator<Item = &'n str>) -> Vec<&'n str> {
    let ours = &Schema::builtin().dictionary;
    names.filter(|it| ours.find_entity(it).is_none()).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_entities_that_exporters_use_are_built_in() {
    let read = |path| std::fs::read_to_string(shared(path)).unwrap();
    let table = read("reference/entities-in-use.tsv");
    let in_use = table
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next());
    assert_eq!(in_use.clone().count(), 379);
    assert_eq!(lacking(in_use), [""; 0]);

    // A single word, such as `action`, may be prose.
    let notes = read("reference/cad.md") + &read("reference/modules.md");
    let words = notes.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let is_entity = |word: &&str| published().any(|(.., it)| it.find_entity(word).is_some());
    let named = words.filter(|word| word.contains('_')).filter(is_entity);
    assert_eq!(lacking(named), [""; 0]);
}

#[test]
#[ignore = "needs ../shared"]
fn each_standard_has_just_the_entities_that_it_is_said_to() {
    for (file, kind, _, theirs) in published().filter(|it| it.1 != SchemaKind::OtherMim) {
        for name in LACKING.iter().flat_map(|(_, it)| it.split_whitespace()) {
            let has = theirs.find_entity(name).is_some();
            assert_eq!(kind.has_entity(name), Some(has), "{file} {name}");
        }
    }
}
