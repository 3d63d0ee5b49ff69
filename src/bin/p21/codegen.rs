//! `p21 codegen`: generates Rust from an EXPRESS schema.

use std::io::Write;
use std::path::{Path, PathBuf};

use part21::express::Generator;
use part21::{OutputFile, Schema};

use crate::failure::{Outcome, Status};
use crate::stderr;
use crate::terminal::Out;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 codegen ifc4.exp --only IfcWall,IfcDoor -o src/ifc.rs")]
pub struct Codegen {
    /// The EXPRESS file; schemas that it imports may be in other .exp files in its folder
    #[arg(value_name = "SCHEMA")]
    schema: PathBuf,
    /// Write this file, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Generate only these entities or types, and those that they depend on
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
}

impl Codegen {
    pub fn run(self, out: &mut Out) -> Outcome {
        let schema = Schema::open(&self.schema)?;
        stderr::diagnostics(schema.diagnostics());
        let mut generator = Generator::new(&schema);
        if !self.only.is_empty() {
            generator = generator.only(self.only.iter().map(|name| name.trim()));
        }
        let source = generator.generate()?;
        if self.output == Path::new("-") {
            out.write_all(source.as_bytes())?;
        } else {
            let mut file = OutputFile::create(&self.output)?;
            file.write_all(source.as_bytes())?;
            file.commit()?;
        }
        Ok(Status::Done)
    }
}
