//! Times jobs on a model, and the load of that model, in interleaved rounds.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use part21::Model;

const ROUNDS: usize = 15;

/// A name, and a function that reads objects from a model and returns their count.
pub type Job = (&'static str, fn(&Model<'_>) -> usize);

pub fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(job()), start.elapsed().as_secs_f64())
}

/// Returns the seconds of the load, of each job, and of all jobs together. Each round loads the
/// model again, so the time to build an index is included in the first job that needs it.
fn round(path: &Path, jobs: &[Job]) -> Vec<f64> {
    let (model, load) = timed(|| part21::open(path).unwrap());
    let times: Vec<f64> = jobs.iter().map(|job| timed(|| job.1(&model)).1).collect();
    [&[load], &times[..], &[times.iter().sum()]].concat()
}

/// Prints the medians, and returns the seconds of the load plus all jobs.
pub fn compare_with_load(path: &Path, jobs: &[Job]) -> f64 {
    let rounds: Vec<_> = (0..ROUNDS).map(|_| round(path, jobs)).collect();
    let median = |index: usize| {
        let mut times: Vec<f64> = rounds.iter().map(|it| it[index]).collect();
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    };
    println!("medians of {ROUNDS} rounds");
    let names = ["load"].into_iter().chain(jobs.iter().map(|job| job.0));
    for (index, name) in names.chain(["together"]).enumerate() {
        let (time, load) = (median(index), median(0));
        let (milliseconds, percent) = (time * 1e3, time / load * 100.0);
        println!("{name:<12}{milliseconds:>9.1} ms{percent:>6.0}% of the load");
    }
    median(0) + median(jobs.len() + 1)
}
