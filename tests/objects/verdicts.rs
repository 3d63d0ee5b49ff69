//! The built-in rules and the evaluator of the modules' schemas give the same verdicts.
//!
//! Each model is a valid text with up to three random changes.

use std::collections::BTreeSet;

use part21::{Code, Diagnostic, Model, Schema, Severity};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::published::{diagnostics, path, using};
use crate::support::{PRODUCTS, config, file_of};

const MODELS: usize = 1500;

/// The kind of change, the instance, the place in it, and what to put there.
type Change = (u8, Index, Index, Index);

/// Makes one change to a list of `#n=...` texts.
fn apply(lines: &mut Vec<String>, (kind, line, place, choice): Change, words: &[&str]) {
    let at = line.index(lines.len());
    let (name, record) = lines[at].split_once('=').unwrap();
    let (name, record) = (name.to_owned(), record.to_owned());
    let spans = |opens: fn(&str) -> Option<usize>| {
        let (mut spans, mut from) = (Vec::new(), 0);
        while from < record.len() {
            let length = opens(&record[from..]);
            spans.extend(length.map(|it| from..from + it));
            from += length.unwrap_or(1);
        }
        spans
    };
    let strings = spans(|it| Some(it.strip_prefix('\'')?.find('\'')? + 2));
    let references = spans(|it| Some(it.strip_prefix('#')?.find([',', ')'])? + 1));
    let numbers = spans(|it| {
        it.starts_with(|it: char| it.is_ascii_digit())
            .then(|| it.find([',', ')', '.', '\'']))
            .flatten()
    });
    let numbers: Vec<_> = numbers
        .into_iter()
        .filter(|it| !record[..it.start].ends_with('#'))
        .collect();
    let replace = |spans: &[std::ops::Range<usize>], new: &dyn Fn(&str) -> String| {
        if !spans.is_empty() {
            let (mut record, span) = (record.clone(), place.get(spans).clone());
            record.replace_range(span.clone(), &new(&record[span]));
            return Some(format!("{name}={record}"));
        }
        None
    };
    let keyword = |line: &str| line.split(['=', '(']).nth(1).map(str::to_owned);
    // Mostly an instance of the same entity, so that the structure stays valid.
    let other = |old: &str| {
        let old = lines.iter().find(|it| it.starts_with(&format!("{old}=")));
        let alike = lines
            .iter()
            .filter(|it| kind == 5 || old.is_none_or(|old| keyword(it) == keyword(old)));
        let names: Vec<_> = alike.map(|it| it.split_once('=').unwrap().0).collect();
        choice.get(&names).to_string()
    };
    let changed = match kind {
        0 => return drop(lines.remove(at)),
        1 => {
            return lines.push(format!(
                "#{}={record}",
                100 + 3 * lines.len() + choice.index(3)
            ));
        }
        2 => replace(&strings, &|old| old.to_uppercase()),
        3 | 4 => replace(&strings, &|_| format!("'{}'", choice.get(words))),
        5..=7 => replace(&references, &other),
        8 => replace(&references, &|old| format!("{old},{}", other(old))),
        _ => replace(&numbers, &|_| choice.get(&["-1", "0", "5"]).to_string()),
    };
    if let Some(changed) = changed {
        lines[at] = changed;
    }
}

/// The broken rule. A global one is about the whole model, and any other about an instance.
fn verdict(diagnostic: &Diagnostic) -> Option<(String, Option<u64>)> {
    let rule = match diagnostic.code() {
        Code::INVERSE if diagnostic.message().contains("language_indication") => {
            "multi_language_attribute_assignment.language_indication".into()
        }
        _ => diagnostic.rule()?.to_ascii_lowercase(),
    };
    let is_global = rule.starts_with("restrict_") || rule.starts_with("selected_instance_usage");
    let instance = diagnostic.instance().filter(|_| !is_global);
    (diagnostic.severity() == Severity::Error).then(|| (rule, instance.map(|it| it.get())))
}

/// Whether a built-in rule departs from the published one on purpose, in this model.
fn is_exempt(model: &Model, (rule, instance): &(String, Option<u64>)) -> bool {
    let range = instance.filter(|_| rule == "value_range.wr3");
    range.is_some_and(|range| {
        let limits = model.instance(range).unwrap().references();
        let limits: Vec<_> = limits.map(|it| model.instance(it).unwrap()).collect();
        limits.len() == 2 && limits.iter().all(|it| it.is_a("value_representation_item"))
    })
}

/// Compares the verdicts on `rules`, each of which some model has to break. The built-in
/// rules must find no others.
#[track_caller]
fn assert_same_verdicts(schema: &Schema, texts: &[String], rules: &[String]) {
    let all = texts.concat();
    let words: BTreeSet<&str> = all.split('\'').skip(1).step_by(2).collect();
    let words = Vec::from_iter(words);
    let changes = prop::collection::vec(
        (0..10u8, any::<Index>(), any::<Index>(), any::<Index>()),
        0..=3,
    );
    let mut runner = TestRunner::new(config());
    let (mut valid, mut invalid, mut broken) = (0, 0, BTreeSet::new());
    let mut differences = Vec::new();
    for text in texts.iter().cycle().take(MODELS * texts.len().min(3)) {
        let lines = text.split(';').map(str::trim).filter(|it| !it.is_empty());
        let mut lines: Vec<String> = lines.map(String::from).collect();
        let original = lines.clone();
        for change in changes.new_tree(&mut runner).unwrap().current() {
            apply(&mut lines, change, &words);
        }
        let file = file_of(schema.name(), &(lines.join(";\n") + ";"));
        let Ok(mut model) = part21::parse(file.as_bytes()) else {
            continue;
        };
        let built_in = diagnostics(&model);
        model.set_schema(schema);
        let evaluated = diagnostics(&model);
        let of_rules = [
            Code::WHERE_RULE,
            Code::GLOBAL_RULE,
            Code::INVERSE,
            Code::UNIQUE,
        ];
        if evaluated.iter().any(|it| !of_rules.contains(&it.code())) {
            assert_ne!(lines, original, "{evaluated:#?}");
            continue;
        }
        let built_in: BTreeSet<_> = built_in.iter().filter_map(verdict).collect();
        let evaluated = evaluated.iter().filter_map(verdict);
        let evaluated: BTreeSet<_> = evaluated
            .filter(|it| rules.contains(&it.0) && !is_exempt(&model, it))
            .collect();
        if built_in != evaluated {
            let only = |a: &[String], b: &[String]| {
                Vec::from_iter(a.iter().filter(|it| !b.contains(it)).cloned())
            };
            let (old, new) = (only(&original, &lines), only(&lines, &original));
            differences.push(format!(
                "{old:?} to {new:?}: built in {built_in:?}, evaluated {evaluated:?}"
            ));
        }
        *(if built_in.is_empty() {
            &mut valid
        } else {
            &mut invalid
        }) += 1;
        broken.extend(built_in.into_iter().map(|it| it.0));
    }
    println!("{}: {valid} valid and {invalid} invalid models", rules[0]);
    let first = &differences[..differences.len().min(12)];
    assert!(
        first.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        first.join("\n")
    );
    let unbroken: Vec<_> = rules.iter().filter(|it| !broken.contains(*it)).collect();
    assert!(unbroken.is_empty(), "no model breaks {unbroken:?}");
    assert!(valid > 100, "{valid}");
}

/// `("a", 2)` stands for `a.wr1` and `a.wr2`.
fn clauses(rules: &[(&str, u32)]) -> Vec<String> {
    let each = |&(name, count)| (1..=count).map(move |it| format!("{name}.wr{it}"));
    rules.iter().flat_map(each).collect()
}

fn module(name: &str) -> Schema {
    Schema::open(path(&format!("modules/{name}_mim.exp"))).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn groups() {
    let schema = using(
        "USE FROM group_mim; USE FROM product_property_definition_schema (general_property);
         TYPE more = SELECT BASED_ON groupable_item WITH (general_property, group); END_TYPE;",
    );
    let text = "#1=GENERAL_PROPERTY('p','p',$); #2=GROUP('a',$); #3=GROUP('b',$); #4=ID_ATTRIBUTE('A',#2);
        #5=ID_ATTRIBUTE('B',#3); #6=APPLIED_GROUP_ASSIGNMENT(#2,(#1)); #7=OBJECT_ROLE('group membership',$);
        #8=ROLE_ASSOCIATION(#7,#6); #9=GROUP_RELATIONSHIP('hierarchy',$,#3,#2);";
    let rules = [("groupable_item", 1), ("group", 1), ("group_assignment", 1)];
    assert_same_verdicts(&schema, &[text.into()], &clauses(&rules));
}

#[test]
#[ignore = "needs ../shared"]
fn cardinalities() {
    let text = "#1=GENERAL_PROPERTY('p','p',$); #2=FINITE_INTEGER_INTERVAL(2,3); #3=FINITE_INTEGER_INTERVAL(0,0);
        #4=CARDINALITY_OF_RELATING_CLASS('','',$,#2,#1); #5=CARDINALITY_OF_RELATED_CLASS('','',$,#3,#1);";
    let rules = clauses(&[("finite_integer_interval", 1)]);
    assert_same_verdicts(
        &module("cardinality_of_relationship"),
        &[text.into()],
        &rules,
    );
}

#[test]
#[ignore = "needs ../shared"]
fn occurrences() {
    let occurrence = |kind: &str, rest: &str| {
        format!(
            "{PRODUCTS} #11=PRODUCT_DEFINITION_CONTEXT('part occurrence',#1,'design');
             #12=PRODUCT_DEFINITION('o',$,#5,#11); #13=NAME_ATTRIBUTE('{kind} instance',#12); {rest}"
        )
    };
    let derived = "#14=PRODUCT_DEFINITION_RELATIONSHIP('','definition usage',$,#6,#12);";
    let used = "#15=NEXT_ASSEMBLY_USAGE_OCCURRENCE('u','',$,#9,#12,$);";
    let joint = "#16=PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,#12,#15);";
    let values = |property: &str, on: u32, representation: &str, items: &str| {
        format!(
            "#20=SI_UNIT(*,$,.METRE.); #21=REPRESENTATION_CONTEXT('',''); #22=PROPERTY_DEFINITION_REPRESENTATION(#23,#24);
             #23=PROPERTY_DEFINITION('occurrence {property}',$,#{on}); #24=REPRESENTATION('{representation}',({items}),#21);"
        )
    };
    let measure = |number: u32, name: &str| {
        format!("#{number}=MEASURE_REPRESENTATION_ITEM('{name}',LENGTH_MEASURE(2.),#20);")
    };
    let texts = [
        occurrence("single", &format!("{derived} #15=NEXT_ASSEMBLY_USAGE_OCCURRENCE('u','',$,#9,#6,$); {joint}")),
        occurrence("single", &format!(
            "{used} #16=PRODUCT_CONCEPT_CONTEXT('',#1,''); #17=PRODUCT_CLASS('C','',$,#16,'',$);
             #18=CONFIGURATION_ITEM('K','',$,#17,$); #19=PRODUCT_IDENTIFICATION('I','',$,#17,$,'',$);
             #20=CONFIGURATION_DESIGN(#18,#12); #21=NAME_ATTRIBUTE('occurrence usage definition',#20);
             #22=CONFIGURATION_DESIGN(#19,#12); #23=NAME_ATTRIBUTE('occurrence usage definition',#22);"
        )),
        occurrence("quantified", &[
            derived, &values("quantity", 12, "quantity", "#25"), &measure(25, "quantity measure"),
            "#15=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('u','',$,#9,#12,$,#25);",
        ].concat()),
        occurrence("selected", &[
            derived, used, &values("selection", 12, "selection criteria", "#25,#26"),
            &measure(25, "selection quantity"), "#26=DESCRIPTIVE_REPRESENTATION_ITEM('selection control','to fit');",
        ].concat()),
        [
            PRODUCTS, "#15=NEXT_ASSEMBLY_USAGE_OCCURRENCE('u','selected instance usage',$,#9,#6,$);",
            &values("selection", 15, "selection criteria", "#25,#28"), &measure(26, "lower limit"), &measure(27, "upper limit"),
            &measure(29, "spare"), "#30=SI_UNIT(*,.MILLI.,.METRE.);",
            "#25=VALUE_RANGE('selection quantity',SET_REPRESENTATION_ITEM((#26,#27))); #28=DESCRIPTIVE_REPRESENTATION_ITEM('note','');",
        ].concat(),
        occurrence("specified", &format!(
            "{derived} {joint} #17=PRODUCT_DEFINITION('bogie',$,#8,#3); #18=NEXT_ASSEMBLY_USAGE_OCCURRENCE('a','',$,#9,#17,$);
             #19=NEXT_ASSEMBLY_USAGE_OCCURRENCE('b','',$,#17,#6,$); #15=SPECIFIED_HIGHER_USAGE_OCCURRENCE('c','',$,#9,#6,$,#18,#19);"
        )),
    ];
    let rules = clauses(&[
        ("restrict_part_occurrence", 6),
        ("restrict_part_occurrence_category", 1),
        ("restrict_product_definitions_for_definition_usage", 1),
        ("selected_instance_usage_requires_representation", 1),
        ("product_definition_occurrence_relationship", 3),
        ("quantified_assembly_component_usage", 1),
        ("product_definition", 1),
        ("configuration_design", 1),
        ("value_range", 3),
    ]);
    assert_same_verdicts(&module("product_occurrence"), &texts, &rules);
}

#[test]
#[ignore = "needs ../shared"]
fn properties_and_languages() {
    let general = "#11=GENERAL_PROPERTY('P','mass',$);";
    let values = format!(
        "{PRODUCTS}{general} #12=PROPERTY_DEFINITION('mass',$,#6); #13=GENERAL_PROPERTY_ASSOCIATION('',$,#11,#12);
         #14=SI_UNIT(*,$,.GRAM.); #15=SI_UNIT(*,.KILO.,.GRAM.); #16=MEASURE_REPRESENTATION_ITEM('lower limit',MASS_MEASURE(1.),#14);
         #17=MEASURE_REPRESENTATION_ITEM('upper limit',MASS_MEASURE(2.),#14); #18=VALUE_RANGE('',SET_REPRESENTATION_ITEM((#16,#17)));
         #19=VALUE_REPRESENTATION_ITEM('lower limit',MASS_MEASURE(1.)); #20=VALUE_REPRESENTATION_ITEM('upper limit',MASS_MEASURE(2.));
         #21=VALUE_RANGE('',SET_REPRESENTATION_ITEM((#19,#20))); #22=REPRESENTATION_CONTEXT('',''); #23=REPRESENTATION('',(#18,#21),#22);
         #24=PROPERTY_DEFINITION_REPRESENTATION(#12,#23); #25=ID_ATTRIBUTE('',#12); #26=ID_ATTRIBUTE('',#23);
         #27=DESCRIPTION_ATTRIBUTE('',#23); #28=DESCRIPTION_ATTRIBUTE('',#24); #29=NAME_ATTRIBUTE('',#24);"
    );
    let roles = format!(
        "{general} #12=APPROVAL_STATUS(''); #13=APPROVAL(#12,''); #14=APPLIED_APPROVAL_ASSIGNMENT(#13,(#11));
         #15=DOCUMENT_TYPE(''); #16=DOCUMENT('','',$,#15); #17=APPLIED_DOCUMENT_REFERENCE(#16,'',(#11));
         #18=OBJECT_ROLE('',$); #19=ROLE_ASSOCIATION(#18,#14); #20=ROLE_ASSOCIATION(#18,#17);"
    );
    let languages = format!(
        "{general} #12=LANGUAGE('eng',$); #13=LANGUAGE('ger',$); #14=LANGUAGE('fre',$); #15=CLASSIFICATION_ROLE('primary',$);
         #16=CLASSIFICATION_ROLE('translated',$); #17=ATTRIBUTE_VALUE_ROLE('alternate language',$);
         #18=ATTRIBUTE_LANGUAGE_ASSIGNMENT(#12,'name',#15,(#11));
         #19=MULTI_LANGUAGE_ATTRIBUTE_ASSIGNMENT('name',LABEL('Masse'),#17,(#11)); #20=ATTRIBUTE_LANGUAGE_ASSIGNMENT(#13,'attribute_value',#16,(#19));
         #21=MULTI_LANGUAGE_ATTRIBUTE_ASSIGNMENT('name',LABEL(''),#17,(#11)); #22=ATTRIBUTE_LANGUAGE_ASSIGNMENT(#14,'attribute_value',#16,(#21));"
    );
    let mut rules = clauses(&[
        ("general_property_association", 2),
        ("value_range", 3),
        ("property_definition", 1),
        ("representation", 2),
        ("property_definition_representation", 2),
        ("approval_assignment", 1),
        ("document_reference", 1),
        ("language", 1),
        ("attribute_language_assignment", 2),
        ("multi_language_attribute_assignment", 5),
        ("restrict_language_assignment_per_attribute", 1),
    ]);
    rules.push("multi_language_attribute_assignment.language_indication".into());
    assert_same_verdicts(
        &module("ap239_properties"),
        &[values, roles, languages],
        &rules,
    );
}
