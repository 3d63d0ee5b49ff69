//! Looking up instances in a model, and the ways to load and own one.

use part21::{Instance, Model, Record};

use crate::{file, records, strict};

#[path = "../../benches/support/generator.rs"]
mod generator;

#[test]
fn instances_are_found_by_number_type_and_reference() {
    let text = file("#5=A(#2,(#2,#7));\n#2=B();\n#7=(A(#2)C());");
    let model = strict(&text);
    let ids = |instances: &mut dyn Iterator<Item = Instance<'_>>| {
        instances.map(|i| i.id().get()).collect::<Vec<_>>()
    };
    assert_eq!(ids(&mut model.instances_of("a")), [5, 7]);
    assert_eq!(ids(&mut model.instance(2).unwrap().referrers()), [5, 7]);
    assert_eq!(
        model
            .instance(5)
            .unwrap()
            .references()
            .map(|id| id.get())
            .collect::<Vec<_>>(),
        [2, 2, 7]
    );
    assert_eq!((model.reference_count(), model.get(3)), (4, None));
    assert_eq!(model.type_counts(), [("A", 1), ("A+C", 1), ("B", 1)]);
}

#[test]
fn a_path_a_map_and_a_reader_give_the_same_large_model() {
    let (text, folder) = (
        generator::generate(7, 5_500_000),
        tempfile::tempdir().unwrap(),
    );
    std::fs::write(folder.path().join("a.stp"), &text).unwrap();
    let opened = part21::open(folder.path().join("a.stp")).unwrap();
    let read = part21::Reader::new().read(&*text).unwrap();
    // SAFETY: nothing else knows of the file.
    #[allow(unsafe_code)]
    let mapped = unsafe { part21::Reader::new().map(folder.path().join("a.stp")) }.unwrap();
    for model in [&opened, &read, &mapped] {
        let mut written = Vec::new();
        model.normalized().write(&mut written).unwrap();
        assert!(written == text);
    }
    let runs = opened.par_fold(Vec::new, |run, instance| run.push(instance.to_string()));
    assert!(runs.concat() == records(&opened));
    let mut copy = mapped.clone();
    drop(mapped);
    let added = copy.add(Record::new("A", [])).unwrap();
    assert!(records(&copy)[..opened.len()] == records(&opened) && opened.get(added).is_none());
    assert!(
        opened
            .instances()
            .all(|instance| instance.references().all(|id| opened.get(id).is_some()))
    );
}

#[test]
fn a_model_can_be_shared_between_threads() {
    let model: Model<'static> = part21::open("test-data/bracket.stp").unwrap();
    let shared = std::sync::Arc::new(model);
    let users = std::thread::spawn(move || shared.instance(21).unwrap().referrers().count());
    assert_eq!(users.join().unwrap(), 2);
}

#[test]
fn an_owned_model_outlives_its_text_and_keeps_its_edits() {
    let text = crate::file("#1=A('a'); /* kept */ #2=B(#1);");
    let expected = text.replace("A('a')", "A('b')");
    let mut model = part21::parse(text.as_bytes()).unwrap();
    model.set(1, 0, "b").unwrap();
    let model = model.into_owned();
    drop(text);
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    assert_eq!(written, expected.as_bytes());
    assert_eq!(model.instance(1).unwrap().referrers().count(), 1);
}

#[test]
fn a_vector_is_taken_over_without_a_copy() {
    let bytes = crate::file("#1=A('a');").into_bytes();
    let place = bytes.as_ptr_range();
    let model = part21::Reader::new().parse_vec(bytes).unwrap();
    let value = model.instance(1).unwrap().params().next().unwrap();
    assert!(place.contains(&value.as_string().unwrap().as_ptr()));
}

#[test]
fn the_parallel_iterator_gives_the_instances_in_file_order() {
    use rayon::prelude::*;
    let records: String = (1..5000).rev().map(|id| format!("#{id}=A();")).collect();
    let text = crate::file(&records);
    let mut model = part21::parse(text.as_bytes()).unwrap();
    model.remove([7]).unwrap();
    model.add(part21::Record::new("B", [1.into()])).unwrap();
    let ids: Vec<_> = model.par_instances().map(|it| it.id()).collect();
    assert!(model.instances().map(|it| it.id()).eq(ids));
}

#[test]
fn a_chain_of_errors_names_the_cause_once() {
    use std::error::Error;
    let error = part21::open("no/such/file.stp").unwrap_err();
    let cause: &std::io::Error = error.source().unwrap().downcast_ref().unwrap();
    assert_eq!(cause.kind(), std::io::ErrorKind::NotFound);
    assert_eq!(error.to_string(), "cannot read no/such/file.stp");
    assert_eq!(format!("{error:#}"), format!("{error}: {cause}"));
    assert!(format!("{error:?}").ends_with(&cause.to_string()));
}

#[test]
fn short_lists_of_numbers_read_like_any_other_list() {
    let long = format!("({}9)", "1234567,".repeat(9));
    let text = crate::file(&format!(
        "#1=A((1.5,-2, 3.E-1),((4),(5,6)),{long},B((7,8)));"
    ));
    let model = part21::parse(text.as_bytes()).unwrap();
    let params: Vec<_> = model.instance(1).unwrap().params().collect();
    let first = params[0].as_list().unwrap();
    assert!(first.size_hint().1 >= Some(3) && params[0].as_real().is_none());
    let reals: Vec<_> = first
        .clone()
        .map(|value| value.as_real().unwrap())
        .collect();
    assert_eq!(reals, [1.5, -2.0, 0.3]);
    let integers: Vec<_> = first.map(|value| value.as_integer()).collect();
    assert_eq!(integers, [None, Some(-2), None]);
    assert!(
        params[..3]
            .iter()
            .all(|value| value.kind() == part21::ValueKind::List)
    );
    let printed: Vec<_> = params.iter().map(ToString::to_string).collect();
    assert_eq!(printed, ["(1.5,-2,0.3)", "((4),(5,6))", &long, "B((7,8))"]);
}
