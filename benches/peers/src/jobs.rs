//! The jobs that are timed. A time includes reading the file, but not freeing the result.

use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, io};

use part21::{Value, ValueKind};

use crate::{Result, memory};

pub struct Job {
    pub name: &'static str,
    /// Whether to run it on one thread, though it could use more.
    pub is_serial: bool,
    /// Returns its time, and the number of instances that it found.
    work: fn(&Path) -> Result<(Duration, usize)>,
}

const fn job(name: &'static str, work: fn(&Path) -> Result<(Duration, usize)>) -> Job {
    Job {
        name,
        is_serial: false,
        work,
    }
}

pub static JOBS: [Job; 14] = [
    job("part21", load),
    job("step21", step21),
    job("stepq", stepq),
    job("ruststep", ruststep),
    job("ifc-lite-core", ifc_lite),
    Job {
        is_serial: true,
        ..job("part21-1-thread", load)
    },
    job("part21-map", map),
    job("part21-decode", decode),
    Job {
        is_serial: true,
        ..job("part21-decode-1-thread", decode)
    },
    job("part21-write", write),
    job("part21-stream", stream),
    job("fs-read", read),
    job("read-and-discard", read_and_discard),
    job("inflate", inflate),
];

pub fn find(name: &str) -> Result<&'static Job> {
    Ok(JOBS
        .iter()
        .find(|job| job.name == name)
        .ok_or(format!("there is no job {name}"))?)
}

impl Job {
    /// Prints seconds, peak bytes and instances. For a small file, the time is a median of many runs.
    pub fn run(&self, file: &Path) -> Result<()> {
        let repeats = (2_000_000 / fs::metadata(file)?.len().max(1)).clamp(1, 500);
        let mut runs = (0..repeats)
            .map(|_| (self.work)(file))
            .collect::<Result<Vec<_>>>()?;
        runs.sort();
        let (time, count) = runs[runs.len() / 2];
        println!("{} {} {count}", time.as_secs_f64(), memory::peak_bytes());
        Ok(())
    }
}

fn read(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let _bytes = black_box(fs::read(file)?);
    Ok((start.elapsed(), 0))
}

/// Reads into one small buffer, as `wc -l` does, so the kernel has no new pages to provide.
fn read_and_discard(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let (mut input, mut buffer) = (fs::File::open(file)?, vec![0; 128 << 10]);
    while input.read(&mut buffer)? > 0 {}
    Ok((start.elapsed(), 0))
}

/// Decompresses a gzip file with the library that part21 uses, and discards the text.
fn inflate(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let mut input = flate2::read::GzDecoder::new(fs::File::open(file)?);
    let mut buffer = vec![0; 256 << 10];
    while input.read(&mut buffer)? > 0 {}
    Ok((start.elapsed(), 0))
}

fn load(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let model = black_box(part21::open(file)?);
    Ok((start.elapsed(), model.len()))
}

/// Loads as the `p21` command does.
fn map(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    // SAFETY: nothing writes to the files of a benchmark.
    let model = black_box(unsafe { part21::Reader::new().map(file) }?);
    Ok((start.elapsed(), model.len()))
}

fn decode_value(value: Value<'_>) {
    match value.kind() {
        ValueKind::Real | ValueKind::Integer => drop(black_box(value.as_real())),
        ValueKind::String => drop(black_box(value.as_string())),
        ValueKind::List => value.as_list().into_iter().flatten().for_each(decode_value),
        ValueKind::Typed => value
            .as_typed()
            .into_iter()
            .for_each(|(_, inner)| decode_value(inner)),
        _ => {}
    }
}

fn decode(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let model = part21::open(file)?;
    model.par_fold(
        || (),
        |(), instance| instance.params().for_each(decode_value),
    );
    Ok((start.elapsed(), model.len()))
}

fn write(file: &Path) -> Result<(Duration, usize)> {
    let model = part21::open(file)?;
    let start = Instant::now();
    model.normalized().write(io::sink())?;
    Ok((start.elapsed(), model.len()))
}

fn stream(file: &Path) -> Result<(Duration, usize)> {
    let (start, mut count) = (Instant::now(), 0);
    let mut stream = part21::Reader::new().stream(fs::File::open(file)?)?;
    while stream.next_instance()?.is_some() {
        count += 1;
    }
    Ok((start.elapsed(), count))
}

fn step21(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let index = black_box(step21::Index::build(file)?);
    Ok((start.elapsed(), index.len()))
}

fn stepq(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let bytes = fs::read(file)?;
    let graph = black_box(stepq::model::Graph::build(stepq::p21::parse(&bytes)?));
    Ok((start.elapsed(), graph.len()))
}

fn ruststep(file: &Path) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let text = fs::read_to_string(file)?;
    let exchange = black_box(ruststep::parser::parse(&text)?);
    Ok((
        start.elapsed(),
        exchange
            .data
            .iter()
            .map(|section| section.entities.len())
            .sum(),
    ))
}

/// Drops each instance once it is decoded, which is the fastest way to use this library.
fn ifc_lite(file: &Path) -> Result<(Duration, usize)> {
    let (start, mut count) = (Instant::now(), 0);
    let bytes = fs::read(file)?;
    let decoder = ifc_lite_core::EntityDecoder::new(&bytes);
    let mut scanner = ifc_lite_core::EntityScanner::new(&bytes);
    while let Some((_, _, from, to)) = scanner.next_entity() {
        black_box(decoder.decode_at_uncached(from, to)?);
        count += 1;
    }
    Ok((start.elapsed(), count))
}
