//! Times reading groups, properties and the parts list, compared with loading the same file.
//!
//! Run `cargo bench --bench modules -- [FILE]`. The default is a generated assembly of 20,000 parts.

#[path = "support/rounds.rs"]
mod rounds;

use std::hint::black_box;
use std::io::Write;

use part21::arm::{
    AssemblyTree, AssignedProperty, Group, Measure, ProductOccurrence, ProductView, Unit,
};
use part21::mim::{ApplicationContext, SiUnitName};
use part21::{Header, Model, Result, Writer};

fn generate(out: impl Write) -> Result<()> {
    let mut out = Writer::new(
        out,
        Header::new("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"),
    )?;
    let design = out.add(ApplicationContext::builder().application("design"))?;
    let gram = Unit::si(None, SiUnitName::Gram).share(&mut out)?;
    let mut parts = vec![ProductView::part("0", "root").write(&mut out, design)?];
    for number in 1..20_000 {
        let part = ProductView::part(number.to_string(), "part").write(&mut out, design)?;
        ProductOccurrence::in_assembly("1", parts[(number - 1) / 8], part).write(&mut out)?;
        let mass = Measure::new(number as f64, gram.clone());
        AssignedProperty::new("mass", part)
            .with_value("", mass)
            .write(&mut out)?;
        parts.push(part);
    }
    for batch in parts.chunks(100) {
        Group::new("batch")
            .with_elements(batch.iter().copied())
            .write(&mut out)?;
    }
    out.finish().map(drop)
}

fn count<T>(objects: impl Iterator<Item = part21::Result<T>>) -> usize {
    objects.fold(0, |count, object| {
        black_box(object.unwrap());
        count + 1
    })
}

fn groups(model: &Model) -> usize {
    count(Group::all(model))
}

fn properties(model: &Model) -> usize {
    count(AssignedProperty::all(model))
}

fn parts_list(model: &Model) -> usize {
    AssemblyTree::new(model)
        .unwrap()
        .parts_list()
        .unwrap()
        .len()
}

fn main() {
    // `cargo test --benches` runs this too, without the flag.
    if !std::env::args().any(|it| it == "--bench") {
        return;
    }
    let generated = tempfile::NamedTempFile::new().unwrap();
    let file = std::env::args_os().skip(1).find(|it| it != "--bench");
    let path = file.unwrap_or_else(|| {
        generate(&generated).unwrap();
        generated.path().into()
    });
    let jobs: [rounds::Job; 3] = [
        ("groups", groups),
        ("properties", properties),
        ("parts list", parts_list),
    ];
    rounds::compare_with_load(path.as_ref(), &jobs);
}
