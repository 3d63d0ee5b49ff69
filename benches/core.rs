//! Times lexing, loading, resolving, typed traversal and writing on a generated file.

#![allow(missing_docs)]

#[path = "support/generator.rs"]
mod generator;

/// The lexer is private to the library, so its source files are compiled into this benchmark.
#[allow(dead_code)]
#[path = "../src/syntax"]
mod syntax {
    #[cfg(target_arch = "x86_64")]
    mod avx2;
    mod octets;
    mod string;
    pub mod token;
    mod vector;
}

use std::hint::black_box;
use std::io;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use logos::Logos;
use part21::{Header, InstanceId, Param, Reader, Record, Writer, mim};

/// A file whose instances contain only references to distant instances, so that resolving them is
/// most of a load. Its instance numbers are `spacing` apart.
fn only_references(count: u64, spacing: u64) -> Vec<u8> {
    let id = |index: u64| InstanceId::from(1 + index % count * spacing);
    let mut writer = Writer::new(Vec::new(), Header::new("WEB")).unwrap();
    for index in 0..count {
        let targets: Param = (1..=8)
            .map(|step| id(index * 7919 + step * 104_729))
            .collect();
        writer
            .add_as(id(index), Record::new("N", [targets]))
            .unwrap();
    }
    writer.finish().unwrap()
}

fn benches(criterion: &mut Criterion) {
    let text = generator::generate(1, 20_000_000);
    let model = part21::parse(&text).unwrap();
    let mut group = criterion.benchmark_group("core");
    group
        .sample_size(10)
        .throughput(Throughput::BytesDecimal(text.len() as u64));

    group.bench_function("lexing", |bencher| {
        bencher.iter(|| syntax::token::Token::lexer(&text).count())
    });
    group.bench_function("loading", |bencher| {
        bencher.iter(|| part21::parse(&text).unwrap())
    });
    group.bench_function("streaming", |bencher| {
        bencher.iter(|| {
            let mut stream = Reader::new().stream(&*text).unwrap();
            while black_box(stream.next_instance().unwrap()).is_some() {}
        });
    });
    group.bench_function("typed traversal", |bencher| {
        let start_of = |edge: mim::EdgeCurve<'_>| {
            let vertex = edge
                .edge_start()
                .unwrap()
                .cast::<mim::VertexPoint<'_>>()
                .unwrap();
            let point = vertex
                .vertex_geometry()
                .unwrap()
                .cast::<mim::CartesianPoint<'_>>()
                .unwrap();
            point
                .coordinates()
                .unwrap()
                .into_iter()
                .map(Result::unwrap)
                .sum::<f64>()
        };
        bencher.iter(|| model.all::<mim::EdgeCurve<'_>>().map(start_of).sum::<f64>());
    });
    group.bench_function("resolving/inverse index", |bencher| {
        let load = || part21::parse(&text).unwrap();
        bencher.iter_batched_ref(
            load,
            |model| model.instance(1).unwrap().referrers().count(),
            BatchSize::PerIteration,
        );
    });
    group.bench_function("writing/normalized", |bencher| {
        bencher.iter(|| model.normalized().write(io::sink()).unwrap())
    });
    group.bench_function("writing/records", |bencher| {
        bencher.iter(|| generator::generate(1, 20_000_000))
    });
    for (name, spacing) in [
        ("resolving/dense numbers", 1),
        ("resolving/sparse numbers", 1000),
    ] {
        let text = only_references(300_000, spacing);
        group.throughput(Throughput::Elements(8 * 300_000));
        group.bench_function(name, |bencher| {
            bencher.iter(|| part21::parse(&text).unwrap())
        });
    }
}

criterion_group!(core, benches);
criterion_main!(core);
