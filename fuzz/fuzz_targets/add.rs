//! What `p21 add` does: an object reads back as it was given, and a refused one changes nothing.
//! The input is a table in CSV, whose first line is also tried as a value and as a name. It may
//! follow a file and a line `====`.

#![no_main]

use part21::arm::{self, AssignedProperty, CardinalityOfRelationship, End, Group};
use part21::validate::Validator;
use part21::{InstanceId, Model};
use part21_fuzz::{content_rng, fit_for_terminal, records, split_input, written};

const SCHEMAS: [&str; 4] = [
    "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'",
    "'AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF','CARDINALITY_OF_RELATIONSHIP_MIM'",
    "'AUTOMOTIVE_DESIGN'",
    "'CONFIG_CONTROL_DESIGN'",
];

fn two_parts(schema: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(({schema}));ENDSEC;DATA;
         #1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');
         #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'');
         #4=PRODUCT('WH-30','wheel','',(#2));#5=PRODUCT_DEFINITION_FORMATION('A','',#4);
         #6=PRODUCT_DEFINITION('','',#5,#3);
         #7=PRODUCT('NU-31','wheel nut','',(#2));#8=PRODUCT_DEFINITION_FORMATION('A','',#7);
         #9=PRODUCT_DEFINITION('','',#8,#3);#10=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#6,#9,$);
         #11=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));ENDSEC;END-ISO-10303-21;"
    )
}

/// Runs `add` on a copy of the model. If that succeeds, returns the result, saved and loaded again.
fn added<T>(
    original: &Model<'_>,
    add: impl FnOnce(&mut Model<'_>) -> part21::Result<T>,
) -> Option<(Model<'static>, T)> {
    let mut model = original.clone();
    let Some(outcome) = fit_for_terminal(add(&mut model)) else {
        assert!(written(&model) == written(original));
        return None;
    };
    let saved = part21::Reader::new().parse_vec(written(&model)).unwrap();
    assert_eq!(records(&saved), records(&model));
    assert!(records(&model).starts_with(&records(original)));
    let is_valid = |model| {
        Validator::new()
            .structure_only()
            .validate(model)
            .unwrap()
            .is_valid()
    };
    assert!(is_valid(&saved) || !is_valid(original));
    Some((saved, outcome))
}

fn printed_value(model: &Model<'_>, property: InstanceId) -> String {
    let property = AssignedProperty::read(model.instance(property).unwrap()).unwrap();
    property.values().next().unwrap().to_string()
}

fn add_value(model: &Model<'_>, value: &str, item: InstanceId) -> Option<String> {
    let (saved, new) = added(model, |it| arm::add_property(it, "p", value, [item]))?;
    Some(printed_value(&saved, new.instances()[0]))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut rng = content_rng(bytes);
    let usual = two_parts(SCHEMAS[rng.usize(..7) % SCHEMAS.len()]);
    let (file, table) = split_input(bytes).unwrap_or((usual.as_bytes(), bytes));
    // The encoding is named, since an edit can change what is guessed.
    let Some(model) = part21::parse(file).ok().filter(|_| file.is_ascii()) else {
        return;
    };
    if let Some((saved, new)) = added(&model, |it| arm::add_property_table(it, table)) {
        new.instances()
            .iter()
            .for_each(|&id| drop(printed_value(&saved, id)));
    }

    let text = String::from_utf8_lossy(table);
    let text = text.lines().next().unwrap_or_default();
    let item = fit_for_terminal(arm::find_item(&model, text)).map_or(6.into(), |it| it.id());
    if let Some(printed) = add_value(&model, text, item) {
        add_value(&model, &printed, item);
    }
    if let Some((saved, id)) = added(&model, |it| {
        Group::new(text).with_elements([item]).write(it)
    }) {
        let group = Group::all(&saved)
            .flatten()
            .find(|it| it.instance().id() == id);
        assert_eq!(group.unwrap().name(), text);
    }
    if rng.u8(..4) == 0 {
        added(&model, |it| {
            arm::IdentificationAssignment::new(text, "role", [item]).write(it)
        });
    }
    if let Ok(counts) = text.parse::<arm::Cardinality>() {
        let cardinality = CardinalityOfRelationship::new(End::Relating, counts.clone(), 10);
        if let Some((saved, id)) = added(&model, |it| cardinality.write_strict(it)) {
            let read = CardinalityOfRelationship::read(saved.instance(id).unwrap()).unwrap();
            assert_eq!(*read.cardinality(), counts);
        }
    }
});
