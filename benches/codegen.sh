#!/usr/bin/env bash
# For each schema, generates Rust code in the build script of a temporary crate, and times the debug
# build of that crate. With --read, also reads FILE through the generated code. Any warning of rustc
# or clippy is a failure.
#
# Usage: benches/codegen.sh [--read FILE] SCHEMA...    (FILE is of AP203, AP214 or AP242)
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
file=
if [[ ${1-} == --read ]]; then
    file=$(realpath "$2")
    shift 2
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/src"
cp "$root/Cargo.lock" "$scratch"

cat >"$scratch/Cargo.toml" <<END
[package]
name = "scratch"
edition = "2024"

[dependencies]
part21 = { path = "$root", default-features = false }

[build-dependencies]
part21 = { path = "$root", default-features = false }
END

cat >"$scratch/build.rs" <<'END'
use std::{env, fs, path::Path};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=SCHEMA_FILE");
    let source = match env::var("SCHEMA_FILE") {
        Ok(path) => part21::express::Generator::new(&part21::Schema::open(path)?).generate()?,
        Err(_) => String::new(),
    };
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("schema.rs"), source)?)
}
END

cat >"$scratch/src/lib.rs" <<'END'
#![deny(warnings)]
include!(concat!(env!("OUT_DIR"), "/schema.rs"));
END

mkdir "$scratch/examples"
cat >"$scratch/examples/read.rs" <<'END'
use scratch::{CartesianPoint, FaceSurface, Plane, ProductDefinition, SCHEMA};

fn main() -> part21::Result<()> {
    let path = std::env::args().nth(1).expect("a file");
    let model = part21::Reader::new().schema(&SCHEMA.schema()).open(path)?;
    for definition in model.all::<ProductDefinition>() {
        println!("  product {:?}", definition.formation()?.of_product()?.name()?);
    }
    let (mut faces, mut planar, mut coordinates) = (0, 0, 0);
    for face in model.all::<FaceSurface>() {
        faces += 1;
        planar += usize::from(face.face_geometry()?.cast::<Plane>().is_some());
    }
    for point in model.all::<CartesianPoint>() {
        coordinates += point.coordinates()?.to_vec()?.len();
    }
    println!("  {faces} faces, {planar} of them planar; {coordinates} coordinates");
    Ok(())
}
END

cargo_() { cargo "$1" --quiet --manifest-path "$scratch/Cargo.toml" "${@:2}"; }
# Dependencies are built first, so that they are not timed.
cargo_ build
for schema in "$@"; do
    SCHEMA_FILE=$(realpath "$schema")
    export SCHEMA_FILE
    rm -rf "${CARGO_TARGET_DIR:-$scratch/target}"/debug/incremental/scratch-*
    TIMEFORMAT="$(basename "$schema"): %1R s, CPU %1U s user and %1S s system"
    time cargo_ build
    cargo_ clippy
    if [[ $file ]]; then
        cargo_ run --example read -- "$file"
    fi
done
