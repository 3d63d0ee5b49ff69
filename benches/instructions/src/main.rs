//! Counts the instructions of a load with Valgrind. Unlike time, that count does not depend on
//! the load of the machine.
//!
//! Without arguments, it loads a generated file, and fails if the count has grown by more than 5%.
//! With files as arguments, it prints their counts.

#[path = "../../support/generator.rs"]
mod generator;

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Instructions per byte of the generated file, on x86-64 with AVX2. Lower it after a speed-up.
const RECORDED: f64 = 11.89;
const MAX_GROWTH: f64 = 1.05;

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &*arguments {
        [] => compare_with_recorded(),
        [flag, file] if flag == "--load" => {
            // SAFETY: nothing writes to the files of a benchmark.
            let model = unsafe { part21::Reader::new().map(file) }?;
            std::mem::forget(model);
            Ok(())
        }
        files => files.iter().try_for_each(|file| {
            println!("{file}: {:.2} instructions per byte", count(file.as_ref())?);
            Ok(())
        }),
    }
}

fn compare_with_recorded() -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, generator::generate(1, 10_000_000))?;
    let found = count(file.path())?;
    println!("{found:.2} instructions per byte; recorded: {RECORDED:.2}");
    if !has_avx2() {
        println!("not compared, since the recorded count is for x86-64 with AVX2");
    } else if found > RECORDED * MAX_GROWTH {
        let growth = (found / RECORDED - 1.0) * 100.0;
        return Err(format!("a load takes {growth:.1}% more instructions than recorded").into());
    }
    Ok(())
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Instructions per byte, of a whole process that loads the file on one thread.
fn count(file: &Path) -> Result<f64> {
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=callgrind", "--callgrind-out-file=/dev/null"]);
    valgrind.arg(env::current_exe()?).arg("--load").arg(file);
    let output = valgrind.env("RAYON_NUM_THREADS", "1").output();
    let output = output.map_err(|error| format!("cannot run valgrind: {error}"))?;
    let log = String::from_utf8_lossy(&output.stderr);
    let total = log.lines().find_map(|line| line.split_once("Collected :"));
    match total.filter(|_| output.status.success()) {
        Some((_, total)) => Ok(total.trim().parse::<f64>()? / fs::metadata(file)?.len() as f64),
        None => Err(format!("the load failed: {log}").into()),
    }
}
