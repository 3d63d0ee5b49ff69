//! Times part21 against other readers, interleaved, each run in a process of its own.

mod jobs;
#[path = "../../support/memory.rs"]
mod memory;
mod shapes;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use jobs::{JOBS, Job};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "\
usage: part21-peers [--rounds N] [--pause SECONDS] [--jobs A,B] [--baseline BINARY] FILE...
       part21-peers reshape (one-line | shuffled) FILE OUT
       part21-peers mesh MEGABYTES OUT

BINARY is this program as built at another commit. It also runs each job of part21.";

/// A job, and the program that runs it.
struct Runner {
    job: &'static Job,
    name: String,
    program: PathBuf,
}

/// The median of a job's runs on one file.
struct Figure {
    name: String,
    seconds: f64,
    megabytes_per_second: f64,
    /// Peak resident memory divided by the size of the file.
    memory: f64,
    count: u64,
}

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let mut arguments = &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..];
    let (mut rounds, mut jobs) = (7, JOBS.iter().collect::<Vec<_>>());
    let (mut pause, mut baseline) = (None, None);
    loop {
        match *arguments {
            ["run", job, file] => return jobs::find(job)?.run(Path::new(file)),
            ["reshape", shape, file, out] => {
                return Ok(fs::write(out, shapes::reshape(shape, file)?)?);
            }
            ["mesh", megabytes, out] => {
                return Ok(fs::write(out, shapes::mesh(megabytes.parse()?)?)?);
            }
            ["--rounds", count, ..] => rounds = count.parse()?,
            ["--pause", seconds, ..] => pause = Some(Duration::from_secs(seconds.parse()?)),
            ["--jobs", names, ..] => {
                jobs = names.split(',').map(jobs::find).collect::<Result<_>>()?
            }
            ["--baseline", path, ..] => baseline = Some(path),
            [] | ["-h" | "--help", ..] => return Err(USAGE.into()),
            _ => break,
        }
        arguments = &arguments[2..];
    }
    let mut runners = Vec::new();
    for job in jobs {
        let (name, program) = (job.name.into(), env::current_exe()?);
        runners.push(Runner { job, name, program });
        if let (Some(path), Some(variant)) = (baseline, job.name.strip_prefix("part21")) {
            let (name, program) = (format!("baseline{variant}"), path.into());
            runners.push(Runner { job, name, program });
        }
    }
    for file in arguments {
        let name = Path::new(file)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let figures = measure(&runners, file, rounds, pause)?;
        print(&name, &figures);
    }
    Ok(())
}

/// Seconds, peak bytes and count, or `None` if the job cannot read the file.
fn run_once(Runner { job, program, .. }: &Runner, file: &str) -> Result<Option<[f64; 3]>> {
    let mut command = Command::new(program);
    command.args(["run", job.name, file]);
    if job.is_serial {
        command.env("RAYON_NUM_THREADS", "1");
    }
    let output = String::from_utf8(command.output()?.stdout)?;
    let numbers: Vec<f64> = output
        .split_whitespace()
        .filter_map(|word| word.parse().ok())
        .collect();
    Ok(numbers.try_into().ok())
}

/// Each timed run follows `pause`, or without one, an untimed run of the same job.
fn measure(
    runners: &[Runner],
    file: &str,
    rounds: usize,
    pause: Option<Duration>,
) -> Result<Vec<Figure>> {
    // Reading it also brings it into the page cache.
    let size = fs::read(file)?.len() as f64;
    let mut runs = vec![Vec::new(); runners.len()];
    for round in 0..rounds {
        for (runner, runs) in runners
            .iter()
            .zip(&mut runs)
            // A job that has failed on this file is not tried again.
            .filter(|(_, runs)| runs.len() == round)
        {
            match pause {
                Some(pause) => std::thread::sleep(pause),
                None => _ = run_once(runner, file)?,
            }
            runs.extend(run_once(runner, file)?);
        }
    }
    let mut figures = Vec::new();
    for (runner, mut runs) in runners.iter().zip(runs) {
        runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        match runs.get(runs.len() / 2) {
            Some(&[seconds, peak, count]) => figures.push(Figure {
                name: runner.name.clone(),
                seconds,
                megabytes_per_second: size / 1e6 / seconds,
                memory: peak / size,
                count: count as u64,
            }),
            None => eprintln!("{} cannot read {file}", runner.name),
        }
    }
    Ok(figures)
}

fn print(name: &str, figures: &[Figure]) {
    println!(
        "\n{name}\n\n| Job | ms | MB/s | Time / first | Memory / file | Count |\n|---|--:|--:|--:|--:|--:|"
    );
    for figure in figures {
        println!(
            "| {} | {:.3} | {:.0} | {:.2} | {:.2} | {} |",
            figure.name,
            figure.seconds * 1e3,
            figure.megabytes_per_second,
            figure.seconds / figures[0].seconds,
            figure.memory,
            figure.count
        );
    }
}
