//! Measures the throughput and peak memory of importing 1,000 and 10,000 generated files.
//!
//! Each job runs in a new process, so that earlier jobs do not raise its peak memory. The benchmark
//! needs about 3 GB in the temporary folder. CPU time and peak memory are measured on Linux only.
//!
//! `cargo bench --bench import -- BASELINE FOLDER...` instead compares `p21 import` of those folders
//! with that of BASELINE, which is another build of `p21`.

#[path = "support/generator.rs"]
mod generator;
#[path = "support/memory.rs"]
mod memory;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use part21::Reader;
use part21::bulk::{Import, Loader};
use rayon::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const FOLDERS: usize = 10;
const FILES_PER_FOLDER: usize = 1000;
const ROUNDS: usize = 15;
const JOBS: [&str; 4] = ["load", "import", "unchanged", "instances"];

/// Most files are single parts, and a few are assemblies.
fn size_of_file(index: usize) -> usize {
    match index % 100 {
        0 => 2_000_000,
        1..10 => 400_000,
        10..40 => 100_000,
        _ => 25_000,
    }
}

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [flag, job, vault, tables] if flag == "--job" => {
            run_job(job, vault.as_ref(), tables.as_ref())
        }
        [baseline, folders @ .., flag] if flag == "--bench" && !folders.is_empty() => {
            compare_with_baseline(baseline, folders)
        }
        [flag] if flag == "--bench" => measure_generated(),
        [.., flag] if flag == "--bench" => Err("give BASELINE FOLDER..., or nothing".into()),
        // `cargo test --benches` runs this too, without the flag.
        _ => Ok(()),
    }
}

/// The two programs take turns, so that the load of the machine affects both alike.
fn compare_with_baseline(baseline: &str, folders: &[String]) -> Result<()> {
    println!("medians of {ROUNDS} rounds\n");
    println!("| Job | Baseline, ms | This build, ms | Times as fast | Tables, MB |");
    println!("|---|--:|--:|--:|--:|");
    for job in [&["import"][..], &["import", "--instances"]] {
        let (mut times, mut sizes) = ([Vec::new(), Vec::new()], [0.0; 2]);
        // The tables are deleted only after all rounds, since deleting keeps the disk busy.
        let temporary = tempfile::tempdir()?;
        for round in 0..ROUNDS {
            for (index, program) in [baseline, env!("CARGO_BIN_EXE_p21")].iter().enumerate() {
                let tables = temporary.path().join(format!("{round}-{index}"));
                let mut command = Command::new(program);
                command.args(job).args(folders).arg("-o").arg(&tables);
                let start = Instant::now();
                let output = command.output()?;
                times[index].push(start.elapsed().as_secs_f64() * 1e3);
                // The status 1 only says that some file has errors.
                if !matches!(output.status.code(), Some(0 | 1)) {
                    return Err(String::from_utf8_lossy(&output.stderr).into());
                }
                sizes[index] = contents(&tables)?.1;
            }
        }
        let [old, new] = times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            times[ROUNDS / 2]
        });
        let (job, ratio, [before, after]) = (job.join(" "), old / new, sizes);
        println!("| {job} | {old:.0} | {new:.0} | {ratio:.2} | {after:.1}, against {before:.1} |");
    }
    Ok(())
}

fn measure_generated() -> Result<()> {
    let temporary = tempfile::tempdir()?;
    let (vault, tables) = (
        temporary.path().join("vault"),
        temporary.path().join("tables"),
    );
    (0..FOLDERS * FILES_PER_FOLDER)
        .into_par_iter()
        .try_for_each(|index| {
            let folder = vault.join((index / FILES_PER_FOLDER).to_string());
            fs::create_dir_all(&folder)?;
            fs::write(
                folder.join(format!("part-{index:05}.stp")),
                generator::generate(index as u64, size_of_file(index)),
            )
        })?;
    // An import skips an unchanged file only if its modification time is a few seconds old.
    thread::sleep(Duration::from_secs(3));

    println!("{} threads\n", rayon::current_num_threads());
    println!(
        "| Job | Files | MB | Files/s | MB/s | Files per CPU second | MB per CPU second | Peak memory, MB | Tables, MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    let inputs = [
        (vault.join("0"), tables.join("few")),
        (vault, tables.join("all")),
    ];
    for job in JOBS {
        for (input, tables) in &inputs {
            if job != "unchanged" {
                let _ = fs::remove_dir_all(tables);
            }
            let (files, megabytes) = contents(input)?;
            let (seconds, cpu, peak) = measure(job, input, tables)?;
            let rates = [seconds, cpu]
                .map(|time| format!("{:.0} | {:.0}", files as f64 / time, megabytes / time))
                .join(" | ");
            let output = contents(tables)?.1;
            println!("| {job} | {files} | {megabytes:.0} | {rates} | {peak:.1} | {output:.1} |");
        }
    }
    Ok(())
}

fn files_below(folder: &Path) -> impl Iterator<Item = walkdir::DirEntry> {
    walkdir::WalkDir::new(folder)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
}

/// The number of files below a folder, and their size in megabytes.
fn contents(folder: &Path) -> Result<(usize, f64)> {
    files_below(folder).try_fold((0, 0.0), |(files, megabytes), entry| {
        Ok((files + 1, megabytes + entry.metadata()?.len() as f64 / 1e6))
    })
}

/// Runs a job in a new process, and returns its seconds, CPU seconds and peak megabytes.
fn measure(job: &str, vault: &Path, tables: &Path) -> Result<(f64, f64, f64)> {
    let start = Instant::now();
    let output = Command::new(env::current_exe()?)
        .args(["--job", job])
        .args([vault, tables])
        .output()?;
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let (seconds, figures) = (
        start.elapsed().as_secs_f64(),
        String::from_utf8(output.stdout)?,
    );
    let (cpu, peak) = figures.trim().split_once(' ').ok_or("no figures")?;
    Ok((seconds, cpu.parse()?, peak.parse()?))
}

/// Runs one job in this process, and prints its CPU seconds and peak megabytes.
fn run_job(job: &str, vault: &Path, tables: &Path) -> Result<()> {
    if job == "load" {
        let paths = files_below(vault).map(walkdir::DirEntry::into_path);
        Loader::new(Reader::new())
            .try_for_each(paths, |_, model| model.map(|it| drop(black_box(it))))?;
    } else {
        let import = Import::new(tables);
        let import = if job == "instances" {
            import.with_instances()
        } else {
            import
        };
        let summary = import.run([vault])?;
        assert_eq!(
            (summary.failed(), summary.read() == 0),
            (0, job == "unchanged")
        );
    }
    // Fields 14 and 15 are the user and the system time, in hundredths of a second.
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let ticks = stat
        .split(' ')
        .skip(13)
        .take(2)
        .flat_map(str::parse::<f64>)
        .reduce(|user, system| user + system);
    println!(
        "{} {}",
        ticks.unwrap_or(f64::NAN) / 100.0,
        memory::peak_bytes() / 1e6
    );
    Ok(())
}
