//! Reading and writing product occurrences in each encoding.

use part21::arm::OccurrenceEncoding::{Both, Occurrence, Usage};
use part21::arm::{Measure, OccurrenceKind, ProductOccurrence, ProductView, PropertyValue, Unit};
use part21::validate::Validator;
use proptest::prelude::*;

use crate::support::*;

fn pieces(count: f64) -> Measure {
    Measure::new(count, Unit::count("each"))
}

fn axle() -> ProductOccurrence {
    let model = model("");
    ProductOccurrence::in_assembly("A", definition(&model, 9), definition(&model, 6))
}

/// `before` is already in the model.
#[track_caller]
fn assert_both_ways(before: &str, occurrence: ProductOccurrence, text: &str) {
    let mut written = model(before);
    occurrence.write(&mut written).unwrap();
    let text = format!("{before}{text}");
    assert_added(&written, &text);
    assert_eq!(
        clean(ProductOccurrence::all(&model(&text))).last(),
        Some(&occurrence)
    );
}

const OWN: &str = "
    #11=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'design');
    #12=PRODUCT_DEFINITION('A',$,#5,#11);
    #13=NAME_ATTRIBUTE('single instance',#12);
    #14=PRODUCT_DEFINITION_RELATIONSHIP('A','definition usage',$,#6,#12);";

#[test]
fn a_single_occurrence_in_each_encoding() {
    let named = axle()
        .with_name("front")
        .with_reference_designator("X1")
        .with_description("d");
    assert_both_ways(
        "",
        named,
        "#11=NEXT_ASSEMBLY_USAGE_OCCURRENCE('A','front','d',#9,#6,'X1');",
    );
    let text = format!("{OWN}\n#15=NEXT_ASSEMBLY_USAGE_OCCURRENCE('A','',$,#9,#12,$);");
    assert_both_ways("", axle().with_encoding(Occurrence), &text);
    let text = format!(
        "{OWN}\n#15=NEXT_ASSEMBLY_USAGE_OCCURRENCE('A','',$,#9,#6,$);
         #16=PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,#12,#15);"
    );
    assert_both_ways("", axle().with_encoding(Both), &text);
    let model = model(&text);
    assert_eq!(ProductOccurrence::all(&model).count(), 1);
    let by_usage = ProductOccurrence::read(model.instance(15).unwrap()).unwrap();
    assert_eq!(
        (by_usage.encoding(), by_usage.usage()),
        (Both, Some(id(15)))
    );
}

#[test]
fn a_quantified_occurrence_as_a_usage_and_alone() {
    let kind = OccurrenceKind::Quantified(pieces(2.0));
    assert_both_ways(
        "",
        axle().with_kind(kind.clone()),
        "#11=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
         #12=CONTEXT_DEPENDENT_UNIT(#11,'each');
         #13=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#12);
         #14=(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()PRODUCT_DEFINITION_RELATIONSHIP('A','',$,#9,#6)PRODUCT_DEFINITION_USAGE()QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#13));",
    );
    assert_both_ways(
        "",
        ProductOccurrence::new("A", definition(&model(""), 6)).with_kind(kind),
        "#11=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'design');
         #12=PRODUCT_DEFINITION('A',$,#5,#11);
         #13=NAME_ATTRIBUTE('quantified instance',#12);
         #14=PRODUCT_DEFINITION_USAGE('A','definition usage',$,#6,#12);
         #15=PROPERTY_DEFINITION('occurrence quantity',$,#12);
         #16=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
         #17=CONTEXT_DEPENDENT_UNIT(#16,'each');
         #18=MEASURE_REPRESENTATION_ITEM('quantity measure',COUNT_MEASURE(2.),#17);
         #19=REPRESENTATION_CONTEXT('','');
         #20=REPRESENTATION('quantity',(#18),#19);
         #21=PROPERTY_DEFINITION_REPRESENTATION(#15,#20);",
    );
}

#[test]
fn a_selected_and_a_specified_usage() {
    assert_both_ways(
        "",
        axle().with_kind(OccurrenceKind::Selected {
            quantity: pieces(2.0).into(),
            criterion: Some("by load".into()),
        }),
        "#11=NEXT_ASSEMBLY_USAGE_OCCURRENCE('A','selected instance usage',$,#9,#6,$);
         #12=PROPERTY_DEFINITION('occurrence selection',$,#11);
         #13=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
         #14=CONTEXT_DEPENDENT_UNIT(#13,'each');
         #15=MEASURE_REPRESENTATION_ITEM('selection quantity',COUNT_MEASURE(2.),#14);
         #16=DESCRIPTIVE_REPRESENTATION_ITEM('selection control','by load');
         #17=REPRESENTATION_CONTEXT('','');
         #18=REPRESENTATION('selection criteria',(#15,#16),#17);
         #19=PROPERTY_DEFINITION_REPRESENTATION(#12,#18);",
    );
    assert_both_ways(
        "#11=PRODUCT_DEFINITION('bogie',$,#8,#3);
         #12=NEXT_ASSEMBLY_USAGE_OCCURRENCE('upper','',$,#9,#11,$);
         #13=NEXT_ASSEMBLY_USAGE_OCCURRENCE('next','',$,#11,#6,$);\n",
        axle().with_kind(OccurrenceKind::Specified {
            upper_usage: id(12),
            next_usage: id(13),
        }),
        "#14=SPECIFIED_HIGHER_USAGE_OCCURRENCE('A','',$,#9,#6,$,#12,#13);",
    );
}

const FUNCTION: &str = "#11=PRODUCT_CONTEXT('',#1,'mechanical');
    #12=PRODUCT('F','braking',$,(#11));
    #13=PRODUCT_RELATED_PRODUCT_CATEGORY('functionality',$,(#12));
    #14=PRODUCT_DEFINITION_FORMATION('',$,#12);
    #15=PRODUCT_DEFINITION_CONTEXT('functional definition',#1,'design');
    #16=PRODUCT_DEFINITION('design',$,#14,#15);\n";

#[test]
fn a_definition_based_function_occurrence() {
    let mut written = model("");
    let braking = ProductView::function("F", "braking")
        .write(&mut written, id(1))
        .unwrap();
    assert_added(&written, FUNCTION);
    let occurrence = ProductOccurrence::new("B", braking);
    assert!(occurrence.is_function());
    assert_both_ways(
        FUNCTION,
        occurrence,
        "#17=PRODUCT_DEFINITION_CONTEXT('functional occurrence',#1,'design');
         #18=PRODUCT_DEFINITION('B',$,#14,#17);
         #19=NAME_ATTRIBUTE('single instance',#18);
         #20=PRODUCT_DEFINITION_USAGE('B','definition usage',$,#16,#18);",
    );
}

#[test]
fn specification_based_occurrences() {
    let classes = format!(
        "{FUNCTION}#17=PRODUCT_CONCEPT_CONTEXT('',#1,'');
         #18=PRODUCT_CLASS('C','',$,#17,'',$);
         #19=PRODUCT_IDENTIFICATION('I','',$,#18,$,'',$);
         #20=CONFIGURATION_ITEM('K','',$,#18,$);\n"
    );
    let mut written = model(&classes);
    let function = definition(&written, 16)
        .specify(&mut written, id(19))
        .unwrap();
    let part = definition(&written, 6)
        .specify(&mut written, id(20))
        .unwrap();
    let before = format!(
        "{classes}#21=CONFIGURATION_DESIGN(#19,#14);
         #22=NAME_ATTRIBUTE('product design',#21);
         #23=CONFIGURATION_DESIGN(#20,#5);
         #24=NAME_ATTRIBUTE('product design',#23);\n"
    );
    assert_added(&written, &before);
    let mut other = model(&classes);
    for (product, configuration) in [(16, 20), (6, 19)] {
        let misfit = definition(&other, product).specify(&mut other, id(configuration));
        let misfit = ProductOccurrence::new("M", misfit.unwrap()).with_assembly(id(9));
        let error = misfit.write(&mut other).unwrap_err().to_string();
        assert!(error.contains("its specification must"), "{error}");
    }
    let occurrence = ProductOccurrence::new("B", function);
    assert!(occurrence.is_specification_based() && occurrence.derived_from() == Some(id(19)));
    assert_both_ways(
        &before,
        occurrence,
        "#25=PRODUCT_DEFINITION_CONTEXT('functional occurrence',#1,'design');
         #26=PRODUCT_DEFINITION('B',$,#14,#25);
         #27=NAME_ATTRIBUTE('single instance',#26);",
    );
    assert_both_ways(
        &before,
        ProductOccurrence::new("P", part).with_assembly(id(9)),
        "#25=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'design');
         #26=PRODUCT_DEFINITION('P',$,#5,#25);
         #27=NAME_ATTRIBUTE('single instance',#26);
         #28=CONFIGURATION_DESIGN(#20,#26);
         #29=NAME_ATTRIBUTE('occurrence usage definition',#28);
         #30=NEXT_ASSEMBLY_USAGE_OCCURRENCE('P','',$,#9,#26,$);",
    );
}

#[test]
fn the_basis_that_fits_the_mapping_is_chosen_and_not_the_first() {
    let around = format!(
        "{FUNCTION}#17=PRODUCT_CONCEPT_CONTEXT('',#1,''); #18=PRODUCT_CLASS('C','',$,#17,'',$);
         #19=PRODUCT_IDENTIFICATION('I','',$,#18,$,'',$); #20=CONFIGURATION_ITEM('K','',$,#18,$);
         #21=PRODUCT_IDENTIFICATION('J','',$,#18,$,'',$);"
    );
    let function = "#22=PRDFCN('functional occurrence',#1,''); #23=PRDDFN('o',$,#14,#22);";
    let part = "#22=PRDFCN('part occurrence',#1,''); #23=PRDDFN('o',$,#5,#22);";
    let design = |n: u32, of: u32, name: &str, on: u32| {
        format!("#{n}0=CONFIGURATION_DESIGN(#{of},#{on}); #{n}1=NAME_ATTRIBUTE('{name}',#{n}0);")
    };
    let of_function = |n, of| design(n, of, "product design", 14);
    let of_part = |n, of| design(n, of, "occurrence usage definition", 23);
    let usage = |n: u32, of: u32| format!("#{n}0=PRDFUS('','definition usage',$,#{of},#23);");
    for (occurrence, first, second, chosen, warnings) in [
        (function, of_function(3, 20), of_function(4, 19), 19, 0),
        (function, of_function(3, 21), of_function(4, 19), 21, 1),
        (function, of_part(3, 20), of_function(4, 19), 19, 0),
        (function, usage(3, 6), usage(4, 16), 16, 0),
        (function, usage(3, 6), String::new(), 6, 1),
        (part, of_part(3, 19), of_part(4, 20), 20, 0),
        (part, usage(3, 16), usage(4, 6), 6, 0),
        (part, usage(3, 9), usage(4, 6), 9, 1),
        (
            part,
            usage(3, 16),
            design(4, 20, "product design", 5),
            16,
            0,
        ),
    ] {
        let model = model(&format!("{around}{occurrence}{first}{second}"));
        let found = ProductOccurrence::read(model.instance(23).unwrap()).unwrap();
        assert_eq!(
            (found.derived_from(), found.warnings().len()),
            (Some(id(chosen)), warnings),
            "{first} {second}"
        );
    }
}

#[test]
fn a_component_of_a_circuit_board_is_its_own_definition_usage() {
    let model = model(
        "#11=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'');
         #12=PACKAGED_COMPONENT('C1',$,#5,#11,'C1','definition usage',$,#6,*,'',$,*);
         #13=NAME_ATTRIBUTE('single instance',#12);
         #14=NEXT_ASSEMBLY_USAGE_OCCURRENCE_RELATIONSHIP('C1','',$,#9,#6,'C1','',$,#12,*);",
    );
    let [only] = &clean(ProductOccurrence::all(&model))[..] else {
        panic!()
    };
    assert_eq!(
        (only.derived_from(), only.assembly(), only.encoding()),
        (Some(id(6)), Some(id(9)), Both)
    );
}

#[test]
fn a_kind_without_its_data_is_an_error_among_the_others() {
    let broken = OWN.replace("single", "quantified");
    let model = model(&format!(
        "{broken} #15=NAUO('B','',$,#9,$,$); #16=NAUO('C','',$,#9,#6,$);"
    ));
    let all: Vec<_> = ProductOccurrence::all(&model)
        .map(|it| it.map(|it| it.id().to_owned()).map_err(|it| it.instance()))
        .collect();
    assert_eq!(all, [Err(Some(id(12))), Err(Some(id(15))), Ok("C".into())]);
}

#[test]
fn what_would_break_a_rule_is_not_written() {
    let mut model = model("");
    let specified = OccurrenceKind::Specified {
        upper_usage: id(1),
        next_usage: id(2),
    };
    for (occurrence, cause) in [
        (
            axle().with_kind(OccurrenceKind::Quantified(pieces(0.0))),
            "not positive",
        ),
        (
            axle().with_kind(OccurrenceKind::Selected {
                quantity: pieces(1.0).into(),
                criterion: None,
            }),
            "criterion",
        ),
        (
            axle().with_kind(OccurrenceKind::Selected {
                quantity: "few".into(),
                criterion: None,
            }),
            "no number",
        ),
        (
            axle().with_kind(specified).with_encoding(Occurrence),
            "is specified",
        ),
        (
            axle().with_kind(OccurrenceKind::Selected {
                quantity: PropertyValue::Range(pieces(3.0), pieces(1.0)),
                criterion: None,
            }),
            "is no quantity",
        ),
        (axle().with_assembly(id(6)), "its own assembly"),
        (
            ProductOccurrence::new("A", definition(&model, 6)).with_encoding(Usage),
            "needs an assembly",
        ),
    ] {
        let error = occurrence.write(&mut model).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(model.len(), 10);
}

fn kind() -> impl Strategy<Value = Option<OccurrenceKind>> {
    let selected = |quantity, criterion| {
        Some(OccurrenceKind::Selected {
            quantity,
            criterion,
        })
    };
    prop_oneof![
        Just(Some(OccurrenceKind::Single)),
        (0.5..1e6).prop_map(|it| Some(OccurrenceKind::Quantified(pieces(it)))),
        text().prop_map(move |it| selected(pieces(2.0).into(), Some(it))),
        maybe().prop_map(move |it| selected(PropertyValue::Range(pieces(1.0), pieces(3.0)), it)),
        maybe().prop_map(move |it| selected(PropertyValue::Maximum(pieces(3.0)), it)),
        // A specified one, which needs usages to refer to.
        Just(None),
    ]
}

proptest! {
    #![proptest_config(config())]
    #[test]
    fn occurrences_read_back_equal_and_keep_the_rules(
        kind in kind(),
        encoding in prop_oneof![Just(Occurrence), Just(Usage), Just(Both)],
        is_function: bool,
        texts in (text(), maybe(), maybe()),
        product in (text(), text(), text(), maybe(), prop::option::of("[a-z]{1,4}")),
    ) {
        let encoding = if kind.is_none() && encoding == Occurrence { Both } else { encoding };
        let view = if is_function { ProductView::function } else { ProductView::part };
        let view = view(product.0, product.1).with_version(product.2)
            .maybe(product.3, ProductView::with_description).maybe(product.4, |view, file| view.with_files([file]));
        let (model, occurrence) = round_trip(|out| {
            let [top, middle, leaf] = [(); 3].map(|()| view.write(out, id(1)).unwrap());
            let upper_usage = ProductOccurrence::in_assembly("", top, middle).write(out)?.id();
            let next_usage = ProductOccurrence::in_assembly("", middle, leaf).write(out)?.id();
            let occurrence = ProductOccurrence::in_assembly(texts.0, top, leaf).with_encoding(encoding)
                .with_kind(kind.unwrap_or(OccurrenceKind::Specified { upper_usage, next_usage }))
                .maybe(texts.1, ProductOccurrence::with_description)
                .maybe(texts.2, ProductOccurrence::with_reference_designator);
            occurrence.write(out).map(|_| occurrence)
        });
        prop_assert_eq!(&clean(ProductOccurrence::all(&model))[2..], [occurrence]);
        prop_assert_eq!(&clean(ProductView::all(&model))[0], &view);
        let report = Validator::new().validate(&model).unwrap();
        prop_assert!(report.diagnostics().is_empty(), "{:?}", report);
    }
}
