//! Any file that loads, however it is laid out, reads back as the model after edits and transforms.

#![no_main]

use part21::{Anchor, InstanceId, Model, Reader, Record, transform};
use part21_fuzz::{content_rng, records, written};

/// The encoding is named, since an edit can change what is guessed.
fn load(bytes: &[u8]) -> part21::Result<Model<'_>> {
    Reader::new().encoding("shift_jis")?.parse(bytes)
}

fn assert_reads_back(model: &Model<'_>) {
    let text = written(model);
    let again = load(&text).unwrap();
    assert_eq!(records(&again), records(model));
    let (read, held) = (again.header(), model.header());
    assert_eq!(
        (read.name(), read.anchors(), read.references()),
        (held.name(), held.anchors(), held.references())
    );
}

/// An edit may be refused, and then has to leave the model whole too.
fn edit(
    model: &mut Model<'_>,
    choice: u8,
    id: InstanceId,
    other: InstanceId,
) -> part21::Result<()> {
    let header = model.header().clone();
    match choice % 8 {
        0 => model.set(id, 0, "é'\\"),
        1 => model.replace(id, Record::new("A", [other.into()])),
        2 => model.add(Record::new("B", [id.into()])).map(drop),
        3 => model.remove([id]),
        4 => model.redirect(id, other),
        5 => model.set_header(header.with_name("new")),
        6 => model.set_header(header.with_anchors([Anchor::new("new", id)])),
        _ => model.set_header(header.with_entities([Record::new("!NOTE", [])])),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(original) = load(bytes) else {
        return;
    };
    let mut ids: Vec<_> = original.instances().map(|it| it.id()).collect();
    ids.push(1.into());
    let mut rng = content_rng(bytes);
    let mut model = original.clone();
    for _ in 0..3 {
        let [id, other] = [(); 2].map(|()| ids[rng.usize(..ids.len())]);
        let _ = edit(&mut model, rng.u8(..), id, other);
        assert_reads_back(&model);
    }
    if let Ok(part) = transform::extract(&original, [ids[0]]) {
        assert!(part.get(ids[0]).is_some());
        assert_reads_back(&part);
    }
    let count = model.len();
    if transform::merge(&mut model, [&original]).is_ok() {
        assert_eq!(model.len(), count + original.len());
    }
    assert_reads_back(&model);
});
