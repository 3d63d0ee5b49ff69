//! Each object is written, read back equal, and validated against the schema of the module.

use std::sync::LazyLock;

use part21::arm::*;
use part21::validate::Validator;
use part21::{InstanceId, Model, Result, Schema};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::strategies;
use crate::support::*;

/// After the products: the properties and relationships that objects are assigned to.
const PROPERTIES: &str = "
    #11=GENERAL_PROPERTY('P','p',$); #12=GENERAL_PROPERTY('Q','q',$);
    #13=PROPERTY_DEFINITION('p',$,#6); #14=GENERAL_PROPERTY_RELATIONSHIP('r',$,#11,#12);
    #15=PROPERTY_DEFINITION('q',$,#6);
    #16=APPLICATION_PROTOCOL_DEFINITION('','ap239_properties_mim',2005,#1);";

static MODULE: LazyLock<Schema> = LazyLock::new(|| {
    let path = "/../shared/schemas/modules/ap239_properties_mim.exp";
    Schema::open(format!("{}{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
});

/// Adds an object to a file of the schema, or else of AP242, saves that and reads it again.
fn saved(
    schema: Option<&Schema>,
    write: impl FnOnce(&mut Model) -> Result<InstanceId>,
) -> (Model<'static>, InstanceId) {
    let data = format!("{PRODUCTS}{PROPERTIES}");
    let mut model = load(file_of(schema.map_or(AP242, Schema::name), &data));
    if let Some(schema) = schema {
        model.set_schema(schema);
    }
    let (written, mut text) = (write(&mut model).unwrap(), Vec::new());
    model.write(&mut text).unwrap();
    (load(String::from_utf8(text).unwrap()), written)
}

/// Makes the two tests of each object. `$write` gives the instance of the object.
macro_rules! objects {
    ($($name:ident: $type:ident = $strategy:expr, |$object:ident, $model:ident| $write:expr;)*) => {$(
        mod $name {
            use super::*;

            proptest! {
                #![proptest_config(config())]
                #[test]
                fn reads_back_equal($object in $strategy) {
                    let (model, written) = saved(None, |$model| $write);
                    let found = $type::read(model.instance(written).unwrap());
                    prop_assert_eq!(clean([found].into_iter()), [$object]);
                }

                #[test]
                #[ignore = "needs ../shared"]
                fn is_valid_in_the_module($object in $strategy) {
                    let (mut model, _) = saved(Some(&MODULE), |$model| $write);
                    model.set_schema(&MODULE);
                    let report = Validator::new().validate(&model).unwrap();
                    prop_assert_eq!(report.diagnostics(), []);
                    prop_assert!(report.passed() > 0);
                }
            }
        }
    )*};
}

fn assigned() -> impl Strategy<Value = AssignedProperty> {
    let values = vec(strategies::property_representation(), 0..3);
    let parts = (text(), maybe(), maybe(), values, any::<bool>());
    parts.prop_map(|(name, own_id, description, values, applies_p)| {
        let property = match applies_p {
            true => AssignedProperty::new("p", id(6)).with_independent_property(id(11)),
            false => AssignedProperty::new(name, id(6)),
        };
        property
            .maybe(own_id, AssignedProperty::with_id)
            .maybe(description, AssignedProperty::with_description)
            .with_representations(values)
    })
}

fn independent() -> impl Strategy<Value = IndependentProperty> {
    let values = vec(strategies::property_representation(), 0..3);
    (text(), text(), maybe(), values).prop_map(|(id, kind, description, values)| {
        IndependentProperty::new(id, kind)
            .maybe(description, IndependentProperty::with_description)
            .with_representations(values)
    })
}

fn assigned_link() -> impl Strategy<Value = AssignedPropertyRelationship> {
    (text(), maybe()).prop_map(|(kind, description)| {
        AssignedPropertyRelationship::new(kind, id(13), id(15)).maybe(
            description.filter(|it| !it.is_empty()),
            AssignedPropertyRelationship::with_description,
        )
    })
}

fn independent_link() -> impl Strategy<Value = IndependentPropertyRelationship> {
    (text(), maybe()).prop_map(|(kind, description)| {
        IndependentPropertyRelationship::new(kind, id(12), id(11)).maybe(
            description,
            IndependentPropertyRelationship::with_description,
        )
    })
}

/// Writes a representation for the property `#13`, and gives it as it was read back.
fn used(model: &mut Model, values: Representation) -> Result<Representation> {
    let usage = PropertyRepresentation::new(values).write(model, id(13))?;
    let usage = PropertyRepresentation::read(model.instance(usage)?)?;
    Ok(usage.representation().clone())
}

fn used_item(model: &mut Model, item: RepresentationItem) -> Result<RepresentationItem> {
    Ok(used(model, Representation::new("", [item]))?.items()[0].clone())
}

fn used_unit(model: &mut Model, unit: &Unit) -> Result<InstanceId> {
    let item = RepresentationItem::new("", Measure::new(1.0, unit.clone()));
    let PropertyValue::Number(measure) = used_item(model, item)?.value().clone() else {
        panic!("a number reads as a number");
    };
    // Equal units may differ in name.
    assert_eq!(measure.unit().unwrap().name(), unit.name());
    Ok(measure.unit().unwrap().origin().unwrap())
}

fn used_context(model: &mut Model, context: &RepresentationContext) -> Result<InstanceId> {
    let values = Representation::new("", [RepresentationItem::new("", "text")]);
    let values = used(model, values.with_context(context.clone()))?;
    Ok(values.context().origin().unwrap())
}

objects! {
    assigned_property: AssignedProperty = assigned(), |it, model| it.write(model);
    independent_property: IndependentProperty = independent(), |it, model| it.write(model);
    assigned_relationship: AssignedPropertyRelationship = assigned_link(),
        |it, model| it.write(model);
    independent_relationship: IndependentPropertyRelationship = independent_link(),
        |it, model| it.write(model);
    property_representation: PropertyRepresentation = strategies::property_representation(),
        |it, model| it.write(model, id(13));
    representation: Representation = strategies::representation(),
        |it, model| Ok(used(model, it.clone())?.origin().unwrap());
    context: RepresentationContext = strategies::context(), |it, model| used_context(model, &it);
    item: RepresentationItem = strategies::item(),
        |it, model| Ok(used_item(model, it.clone())?.origin().unwrap());
    measure: Measure = strategies::measure(), |it, model| it.write(model);
    unit: Unit = strategies::unit(), |it, model| used_unit(model, &it);

    approval: ApprovalAssignment = strategies::approval(), |it, model| it.write(model);
    attribute_classification: AttributeClassification = strategies::attribute_classification(),
        |it, model| it.write(model);
    classification: ClassificationAssignment = strategies::classification(),
        |it, model| it.write(model);
    date: DateAssignment = strategies::date(), |it, model| it.write(model);
    document: DocumentAssignment = strategies::document(), |it, model| it.write(model);
    identification: IdentificationAssignment = strategies::identification(),
        |it, model| it.write(model);
    language: LanguageIndication = strategies::language_indication(), |it, model| it.write(model);
    translation: AttributeTranslation = strategies::translation(), |it, model| it.write(model);
    organization: OrganizationAssignment = strategies::organization(), |it, model| it.write(model);
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn values_of_other_modules_read_back_equal_from_a_stream(
        literals in (any::<i64>(), -1e9..1e9f64, any::<bool>()),
        item in strategies::item(),
    ) {
        let property = AssignedProperty::new("p", id(1)).with_item(item)
            .with_value("", literals.0).with_value("", literals.1).with_value("", literals.2);
        let (model, _) = round_trip(|out| property.write(out));
        prop_assert_eq!(clean(AssignedProperty::all(&model)), [property]);
    }
}
