//! Times loading, editing and saving, dedupe and diff on generated files of 10 MB and 100 MB.

#[path = "support/generator.rs"]
mod generator;
#[path = "support/shuffle.rs"]
mod shuffle;

use std::fs::File;
use std::io::Write;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use part21::transform::{dedupe, diff};

/// The file with one coordinate changed, in another order and under other numbers.
fn changed_and_shuffled(text: &[u8]) -> part21::Result<Vec<u8>> {
    let mut model = part21::parse(text)?;
    let point = model
        .instances_of("cartesian_point")
        .nth(1000)
        .map(|it| it.id());
    model.set(
        point.expect("there are many points"),
        "coordinates",
        [0.125, 0.0, 0.0],
    )?;
    Ok(shuffle::shuffled(&model, 1))
}

fn main() -> part21::Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    let folder = tempfile::tempdir()?;
    let (input, output) = (folder.path().join("in.stp"), folder.path().join("out.stp"));
    for megabytes in [10, 100] {
        let text = generator::generate(1, megabytes * 1_000_000);
        std::fs::write(&input, &text)?;
        let mut group = criterion.benchmark_group(format!("{megabytes} MB"));
        group
            .sampling_mode(SamplingMode::Flat)
            .throughput(Throughput::Bytes(text.len() as u64));

        group.bench_function("load", |b| b.iter(|| part21::open(&input).unwrap()));
        let mut model = part21::open(&input)?;
        let mut names = (0..).map(|count| format!("name {count}"));
        group.bench_function("edit and save", |b| {
            b.iter(|| {
                model.set(1, 0, names.next()).unwrap();
                model.save(&output).unwrap()
            });
        });
        // The lower bound for a save: writing the same number of bytes.
        group.bench_function("plain write and sync", |b| {
            b.iter(|| {
                let mut file = File::create(&output).unwrap();
                file.write_all(&text)
                    .and_then(|()| file.sync_all())
                    .unwrap();
            });
        });

        let parse = || part21::parse(&text).unwrap();
        group.bench_function("dedupe", |b| {
            b.iter_batched_ref(
                parse,
                |model| dedupe(model).unwrap(),
                BatchSize::PerIteration,
            );
        });
        let shuffled = changed_and_shuffled(&text)?;
        let (before, after) = (parse(), part21::parse(&shuffled)?);
        group.bench_function("diff, same numbers", |b| {
            b.iter(|| assert!(diff(&before, &model).changed().len() <= 1));
        });
        group.bench_function("diff, shuffled", |b| {
            b.iter(|| assert_eq!(diff(&before, &after).changed().len(), 1));
        });
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
