//! Times loading a published schema, and validating real files. Needs the files in `../shared`.

use std::path::{Path, PathBuf};

use criterion::{Criterion, Throughput};
use part21::validate::Validator;
use part21::{Reader, Schema};

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(path)
}

fn main() -> part21::Result<()> {
    let ap242 = shared("schemas/ap242e4_mim_lf.exp");
    if !ap242.exists() {
        eprintln!("skipped: {} is missing", ap242.display());
        return Ok(());
    }
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    criterion.bench_function("load/ap242e4", |b| b.iter(|| Schema::open(&ap242).unwrap()));

    for (name, schema, file) in [
        (
            "ifc2x3",
            "ifc2x3_tc1.exp",
            "ThatOpen+engine_web-ifc/ISSUE_021_Mini_Project.ifc",
        ),
        ("ap214", "ap214e3.exp", "stepcode+stepcode/as1-oc-214.stp"),
        (
            "ap242",
            "ap242e4_mim_lf.exp",
            "pzfreo+draftwright/nist_ctc_02_asme1_ap242.stp",
        ),
    ] {
        let schema = Schema::open(shared("schemas").join(schema))?;
        let model = Reader::new()
            .schema(&schema)
            .open(shared("corpus").join(file))?;
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(model.len() as u64));
        for (name, validator) in [
            ("structure", Validator::new().structure_only()),
            ("rules", Validator::new()),
        ] {
            group.bench_function(name, |b| b.iter(|| validator.validate(&model).unwrap()));
        }
    }
    criterion.final_summary();
    Ok(())
}
