//! Times reading placements, styles and PMI, compared with loading the same file.
//!
//! Run `cargo bench --bench cad -- FILE [PEER...]`. PEER is the command of another reader to time
//! once, with FILE as its last argument.

#[path = "support/rounds.rs"]
mod rounds;

use std::process::{Command, Stdio};

use part21::Model;
use part21::arm::AssemblyTree;
use part21::cad::{Placements, Pmi, Styles};

fn placements(model: &Model<'_>) -> usize {
    Placements::new(&AssemblyTree::recover(model))
        .iter()
        .count()
}

fn main() {
    let mut arguments = std::env::args().skip(1).filter(|it| it != "--bench");
    let path = arguments.next().unwrap_or("test-data/cover.stp".into());
    let jobs: [rounds::Job; 3] = [
        ("placements", placements),
        ("styles", |model| Styles::read(model).unwrap().parts.len()),
        ("pmi", |model| Pmi::read(model).unwrap().tolerances.len()),
    ];
    let ours = rounds::compare_with_load(path.as_ref(), &jobs);
    if let Some(program) = arguments.next() {
        let mut peer = Command::new(program);
        peer.args(arguments).arg(&path).stdout(Stdio::null());
        let (status, time) = rounds::timed(|| peer.status().unwrap());
        assert!(status.success(), "the peer failed");
        println!(
            "the peer takes {time:.1} s: {:.0} times as long as our load and all three jobs",
            time / ours
        );
    }
}
