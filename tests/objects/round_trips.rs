//! Each object is written, read back equal, and valid by its module's schema.

use part21::arm::OccurrenceEncoding::{Both, Occurrence, Usage};
use part21::arm::*;
use part21::{Diagnostic, Model, Schema};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::published::{diagnostics, path, using};
use crate::support::*;

/// `#1` to `#5`, which [`items`] chooses from.
const ITEMS: &str = "#1=GENERAL_PROPERTY('1','',$); #2=GENERAL_PROPERTY('2','',$);
    #3=GENERAL_PROPERTY('3','',$); #4=GENERAL_PROPERTY('4','',$); #5=GENERAL_PROPERTY('5','',$);";

/// Where the objects are written: to a model with `data`, and with the module's schema if given.
struct Trial<'a> {
    schema: Option<&'a Schema>,
    data: &'a str,
}

impl Trial<'_> {
    /// For each generated value: `write` adds objects, and `read` must find them in the saved text.
    /// Returns the diagnostics of validation.
    fn run<S: Strategy, T: PartialEq + std::fmt::Debug>(
        &self,
        values: S,
        write: impl Fn(&mut Model, S::Value) -> part21::Result<T>,
        read: impl Fn(&Model) -> T,
    ) -> Vec<Diagnostic> {
        let open = |text: String| {
            let mut model = load(text);
            self.schema.into_iter().for_each(|it| model.set_schema(it));
            model
        };
        let said = std::cell::RefCell::new(Vec::new());
        let outcome = TestRunner::new(config()).run(&values, |value| {
            let mut model = open(file_of(
                self.schema.map_or("USING_MIM", Schema::name),
                self.data,
            ));
            let written = write(&mut model, value).unwrap();
            let mut text = Vec::new();
            model.write(&mut text).unwrap();
            let model = open(String::from_utf8(text).unwrap());
            prop_assert_eq!(read(&model), written);
            said.borrow_mut().extend(diagnostics(&model));
            Ok(())
        });
        outcome.unwrap();
        said.into_inner()
    }
}

fn groups(schema: Option<&Schema>) {
    let memberships = prop::collection::vec((text(), items()), 0..3);
    let group =
        (text(), maybe(), maybe(), memberships).prop_map(|(name, id, about, memberships)| {
            let group = Group::new(name)
                .maybe(id, Group::with_id)
                .maybe(about, Group::with_description);
            memberships
                .into_iter()
                .fold(group, |group, (meaning, items)| {
                    group.with_membership(meaning, items)
                })
        });
    let said = Trial {
        schema,
        data: ITEMS,
    }
    .run(
        (group.clone(), group, text(), maybe()),
        |model, (first, second, relation, about)| {
            let relationship =
                GroupRelationship::new(relation, first.write(model)?, second.write(model)?)
                    .maybe(about, GroupRelationship::with_description);
            relationship.write(model)?;
            Ok((vec![first, second], vec![relationship]))
        },
        |model| {
            (
                clean(Group::all(model)),
                clean(GroupRelationship::all(model)),
            )
        },
    );
    assert_eq!(said, []);
}

fn identifiers(schema: Option<&Schema>) {
    let owner = (text(), maybe(), maybe(), maybe()).prop_map(|(name, id, role, person)| {
        IdentifierOwner::from(Organization::new(name).maybe(id, Organization::with_id))
            .maybe(role, IdentifierOwner::with_role)
            .maybe(person, |owner, name| {
                owner.with_person(Person::new("7", name))
            })
    });
    let said = Trial {
        schema,
        data: ITEMS,
    }
    .run(
        (
            text(),
            text(),
            maybe(),
            items(),
            prop::collection::vec(owner, 0..3),
        ),
        |model, (identifier, role, about, items, owners)| {
            let assignment = IdentificationAssignment::new(identifier, role, items)
                .maybe(about, IdentificationAssignment::with_description)
                .with_owners(owners);
            assignment.write(model).map(|_| vec![assignment])
        },
        |model| clean(IdentificationAssignment::all(model)),
    );
    assert_eq!(said, []);
}

fn cardinalities(schema: Option<&Schema>) {
    let counts = prop_oneof![
        (0..9i64, 0..9i64).prop_map(|(min, more)| Cardinality::between(min, min + more)),
        (0..i64::MAX).prop_map(Cardinality::at_least),
        (0..i64::MAX).prop_map(Cardinality::at_most),
        prop::collection::vec(0..9i64, 0..5).prop_map(Cardinality::one_of),
        Just(Cardinality::any()),
    ];
    let ends = prop_oneof![Just(End::Relating), Just(End::Related)];
    let said = Trial {
        schema,
        data: ITEMS,
    }
    .run(
        (counts, ends, text(), text(), maybe()),
        |model, (counts, end, own_id, name, about)| {
            let cardinality = CardinalityOfRelationship::new(end, counts, id(1))
                .with_id(own_id)
                .with_name(name)
                .maybe(about, CardinalityOfRelationship::with_description);
            cardinality.write_strict(model).map(|_| vec![cardinality])
        },
        |model| clean(CardinalityOfRelationship::all(model)),
    );
    assert_eq!(said, []);
}

const CONFIGURATIONS: &str = "#1=APPLICATION_CONTEXT(''); #2=PRODUCT_CONCEPT_CONTEXT('',#1,'');
    #3=PRODUCT_CLASS('C','',$,#2,'',$); #4=PRODUCT_IDENTIFICATION('I','',$,#3,$,'',$);
    #5=CONFIGURATION_ITEM('K','',$,#3,$);";

/// `None` stands for a specified occurrence, which needs usages to refer to.
fn kinds() -> impl Strategy<Value = Option<OccurrenceKind>> {
    let pieces = |count| Measure::new(count, Unit::count("each"));
    let selected = |quantity, criterion| {
        Some(OccurrenceKind::Selected {
            quantity,
            criterion,
        })
    };
    prop_oneof![
        Just(Some(OccurrenceKind::Single)),
        (0.5..1e6).prop_map(move |it| Some(OccurrenceKind::Quantified(pieces(it)))),
        text().prop_map(move |it| selected(pieces(2.0).into(), Some(it))),
        maybe().prop_map(move |it| selected(PropertyValue::Range(pieces(1.0), pieces(3.0)), it)),
        maybe().prop_map(move |it| selected(PropertyValue::Minimum(pieces(3.0)), it)),
        Just(None),
    ]
}

fn occurrences(
    schema: Option<&Schema>,
    is_function: bool,
    has_specification: bool,
) -> Vec<Diagnostic> {
    let view = |id: &str, name: &str| match is_function {
        true => ProductView::function(id, name),
        false => ProductView::part(id, name),
    };
    let encodings = prop_oneof![Just(Occurrence), Just(Usage), Just(Both)];
    Trial {
        schema,
        data: CONFIGURATIONS,
    }
    .run(
        (
            kinds(),
            encodings,
            (text(), maybe(), maybe()),
            (text(), text(), maybe()),
        ),
        |model, (kind, encoding, (own_id, about, designator), (name, version, description))| {
            let top = view("top", "").write(model, id(1))?;
            let middle = view("middle", "").write(model, id(1))?;
            let product = view("leaf", &name)
                .with_version(version)
                .maybe(description, ProductView::with_description);
            let mut leaf = product.write(model, id(1))?;
            let specified = OccurrenceKind::Specified {
                upper_usage: ProductOccurrence::in_assembly("upper", top, middle)
                    .write(model)?
                    .id(),
                next_usage: ProductOccurrence::in_assembly("next", middle, leaf)
                    .write(model)?
                    .id(),
            };
            let (kind, encoding) = match kind {
                Some(kind) if has_specification && !is_function => (kind, Occurrence),
                _ if has_specification => (OccurrenceKind::Single, Occurrence),
                Some(kind) => (kind, encoding),
                None => (specified, if encoding == Usage { Usage } else { Both }),
            };
            if has_specification {
                leaf = leaf.specify(model, id(if is_function { 4 } else { 5 }))?;
            }
            let occurrence = ProductOccurrence::in_assembly(own_id, top, leaf)
                .with_kind(kind)
                .with_encoding(encoding)
                .maybe(about, ProductOccurrence::with_description)
                .maybe(designator, ProductOccurrence::with_reference_designator);
            occurrence.write(model).map(|_| (product, vec![occurrence]))
        },
        |model| {
            let mut occurrences = clean(ProductOccurrence::all(model));
            (
                clean(ProductView::all(model)).remove(2),
                occurrences.split_off(2),
            )
        },
    )
}

#[test]
fn objects_read_back_equal_and_keep_the_built_in_rules() {
    groups(None);
    identifiers(None);
    cardinalities(None);
    for (is_function, has_specification) in
        [(false, false), (false, true), (true, false), (true, true)]
    {
        assert_eq!(occurrences(None, is_function, has_specification), []);
    }
}

const PROPERTY: &str = "USE FROM product_property_definition_schema (general_property);";

#[test]
#[ignore = "needs ../shared"]
fn groups_are_valid_by_their_module() {
    groups(Some(&using(&format!(
        "USE FROM group_mim; {PROPERTY}
         TYPE more = SELECT BASED_ON groupable_item WITH (general_property); END_TYPE;"
    ))));
}

#[test]
#[ignore = "needs ../shared"]
fn identifiers_are_valid_by_their_module() {
    identifiers(Some(&using(&format!(
        "USE FROM identification_assignment_mim; USE FROM person_organization_assignment_mim; {PROPERTY}
         TYPE a = SELECT BASED_ON identification_item WITH (general_property); END_TYPE;
         TYPE b = SELECT BASED_ON organization_item WITH (applied_identification_assignment); END_TYPE;
         TYPE c = SELECT BASED_ON person_and_organization_item WITH (applied_identification_assignment); END_TYPE;"
    ))));
}

#[test]
#[ignore = "needs ../shared"]
fn cardinalities_are_valid_by_their_module() {
    let schema = Schema::open(path("modules/cardinality_of_relationship_mim.exp")).unwrap();
    cardinalities(Some(&schema));
}

#[test]
#[ignore = "needs ../shared"]
fn occurrences_are_valid_by_their_module_but_for_its_conflict_on_functions() {
    let schema = Schema::open(path("modules/product_occurrence_mim.exp")).unwrap();
    for (is_function, has_specification) in [(false, false), (false, true), (true, true)] {
        assert_eq!(
            occurrences(Some(&schema), is_function, has_specification),
            []
        );
    }
    let said = occurrences(Some(&schema), true, false);
    let conflict = "restrict_product_definitions_for_definition_usage.wr1";
    let is_conflict = |it: &Diagnostic| {
        it.rule()
            .is_some_and(|it| it.eq_ignore_ascii_case(conflict))
    };
    assert!(!said.is_empty() && said.iter().all(is_conflict), "{said:?}");
}
