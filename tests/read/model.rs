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
