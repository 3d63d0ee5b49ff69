//! `p21 schema`: checks EXPRESS schemas and counts their declarations.

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use part21::express::Library;
use serde_json::{Value as Json, json};

use crate::failure::{Failure, Outcome, Status};
use crate::terminal::Out;
use crate::{json, stderr};

const KINDS: [&str; 4] = ["entities", "types", "functions", "rules"];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 schema ap242_mim_lf.exp")]
pub struct Schema {
    /// An EXPRESS file, or a folder of them
    path: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Schema {
    pub fn run(self, out: &mut Out) -> Outcome {
        let library = Library::open(&self.path)?;
        let (mut status, mut rows, mut diagnostics) = (Status::Done, Vec::new(), Vec::new());
        let mut seen = HashSet::new();
        for name in library.names() {
            let found = match library.load(name) {
                Ok(schema) => {
                    let all = schema.declaration_counts();
                    rows.push((
                        name,
                        [all.entities(), all.types(), all.functions(), all.rules()],
                    ));
                    schema.diagnostics().to_vec()
                }
                Err(error) if error.diagnostics().is_empty() => return Err(Failure::from(error)),
                Err(error) => error.diagnostics().to_vec(),
            };
            status = status.max(Status::of(&found));
            // Each schema that imports a faulty one repeats its diagnostics. Keep one copy.
            diagnostics.extend(found.into_iter().filter(|it| seen.insert(it.to_string())));
        }
        stderr::diagnostics(&diagnostics);
        let total = std::array::from_fn(|kind| rows.iter().map(|(_, counts)| counts[kind]).sum());
        if self.json {
            let each = |&(name, counts)| with_counts(json!({"name": name}), counts);
            let mut all = with_counts(json!({}), total);
            all["schemas"] = rows.iter().map(each).collect();
            all["diagnostics"] = json!(diagnostics);
            json::print(out, &all)?;
        } else if !rows.is_empty() {
            rows.extend((rows.len() > 1).then_some(("(all)", total)));
            writeln!(out, "{}  schema", KINDS.join("  "))?;
            for (name, counts) in rows {
                for (count, kind) in counts.into_iter().zip(KINDS) {
                    write!(out, "{count:>0$}  ", kind.len())?;
                }
                writeln!(out, "{name}")?;
            }
        }
        Ok(status)
    }
}

fn with_counts(mut object: Json, counts: [usize; 4]) -> Json {
    for (kind, count) in KINDS.into_iter().zip(counts) {
        object[kind] = count.into();
    }
    object
}
