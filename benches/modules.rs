//! Reading the objects of the modules, beside the load of the same file.
//!
//! `cargo bench --bench modules` uses many copies of a small assembly; `P21_FILE=path` uses a file.

use std::hint::black_box;
use std::io::Write;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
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

type Read = fn(&Model) -> usize;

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

fn all_three(model: &Model) -> usize {
    groups(model) + properties(model) + parts_list(model)
}

fn modules(criterion: &mut Criterion) {
    let generated = tempfile::NamedTempFile::new().unwrap();
    let path = std::env::var_os("P21_FILE").unwrap_or_else(|| {
        generate(&generated).unwrap();
        generated.path().into()
    });
    let load = || part21::open(&path).unwrap();
    let mut group = criterion.benchmark_group("modules");
    group
        .sample_size(20)
        .throughput(Throughput::Bytes(std::fs::metadata(&path).unwrap().len()));
    group.bench_function("load", |it| {
        it.iter_batched(|| (), |()| load(), BatchSize::PerIteration)
    });
    let readers: [(_, Read); 4] = [
        ("all three", all_three),
        ("groups", groups),
        ("properties", properties),
        ("parts list", parts_list),
    ];
    for (name, read) in readers {
        // A fresh model each time, so that building its indexes counts.
        group.bench_function(name, |it| {
            it.iter_batched_ref(load, |model| read(model), BatchSize::PerIteration)
        });
    }
}

criterion_group!(benches, modules);
criterion_main!(benches);
