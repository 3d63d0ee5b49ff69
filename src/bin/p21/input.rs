//! The options that all commands share, and loading a file with them.

use std::io;
use std::num::NonZeroU16;
use std::path::Path;

use part21::{Instance, InstanceId, Limits, Model, Reader};

use crate::binding::Binding;
use crate::failure::{Failure, Outcome, Status};
use crate::{stderr, terminal};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Options {
    /// Treat every deviation from the standard as an error
    #[arg(long, global = true)]
    pub strict: bool,
    /// Decode non-ASCII bytes in strings with this encoding, such as gbk, instead of guessing it
    #[arg(long, global = true, value_name = "LABEL")]
    encoding: Option<String>,
    #[command(flatten)]
    pub binding: Binding,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Set a limit: nesting, record_size, inflation_ratio, rule_steps or repeats
    #[arg(long = "limit", global = true, value_name = "NAME=N")]
    limits: Vec<String>,
}

impl Options {
    pub fn start_threads(&self) -> Outcome<()> {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(threads.get().into());
        // The global pool can be set up only once, so first see whether its threads can start.
        if pool().build_scoped(|thread| thread.run(), |_| ()).is_err() {
            stderr::note(&format!(
                "cannot start {threads} threads, so fewer do the work"
            ));
            return Ok(());
        }
        let started = pool().build_global();
        started.map_err(|error| Failure::usage(format!("cannot start {threads} threads: {error}")))
    }

    pub fn limits(&self) -> Outcome<Limits> {
        self.limits
            .iter()
            .try_fold(Limits::new(), |limits, setting| {
                let (name, number) = setting.split_once('=').unwrap_or_default();
                Ok(match (&*name.replace('-', "_"), number.parse::<usize>()) {
                    ("nesting", Ok(number)) => limits.nesting(number),
                    ("record_size", Ok(number)) => limits.record_size(number),
                    ("inflation_ratio", Ok(number)) => limits.inflation_ratio(number as u64),
                    ("rule_steps", Ok(number)) => limits.rule_steps(number as u64),
                    ("repeats", Ok(number)) => limits.repeats(number),
                    _ => {
                        return Err(Failure::usage(format!(
                            "`{setting}` is not a limit such as nesting=256"
                        )));
                    }
                })
            })
    }

    /// A reader with these options. It recovers what it can from a damaged file.
    pub fn reader(&self) -> Outcome<Reader> {
        let reader = Reader::new().recover().limits(self.limits()?);
        let reader = if self.strict { reader.strict() } else { reader };
        let reader = match self.binding.fixed()? {
            Some(schema) => reader.schema(&schema),
            None => reader,
        };
        Ok(match &self.encoding {
            Some(label) => reader.encoding(label)?,
            None => reader,
        })
    }

    /// Loads a file, or standard input for `-`, without printing its diagnostics.
    pub fn load_quietly(&self, file: &Path) -> Outcome<Model<'static>> {
        self.load_with(file, |reader| reader.open(file))
    }

    /// Like `load_quietly`, but memory-maps a large file. Only for commands that use the model
    /// briefly, since another program must not change the file while it is mapped.
    #[allow(unsafe_code)]
    pub fn load_mapped(&self, file: &Path) -> Outcome<Model<'static>> {
        // SAFETY: the manual asks that no program changes a file while these commands read it.
        self.load_with(file, |reader| unsafe { reader.map(file) })
    }

    fn load_with(
        &self,
        file: &Path,
        open: impl FnOnce(Reader) -> part21::Result<Model<'static>>,
    ) -> Outcome<Model<'static>> {
        let mut model =
            terminal::with_progress(self.reader()?, |reader| match file == Path::new("-") {
                true => reader.read(io::stdin().lock()),
                false => open(reader),
            })?;
        if let Some(schema) = self.binding.schema_for(model.header())? {
            model.set_schema(&schema);
        }
        Ok(model)
    }

    /// Loads a file and prints its diagnostics. The status tells whether it has errors.
    pub fn load(&self, file: &Path) -> Outcome<(Model<'static>, Status)> {
        let model = self.load_quietly(file)?;
        stderr::load_diagnostics(model.diagnostics());
        let status = Status::of(model.diagnostics());
        Ok((model, status))
    }
}

/// Resolves an ITEM argument: an instance number if the file has it, or else a product's id or name.
pub fn instance<'m>(model: &'m Model<'_>, item: &str) -> part21::Result<Instance<'m>> {
    let numbered = item.parse::<InstanceId>().ok().and_then(|id| model.get(id));
    numbered.map_or_else(|| part21::arm::find_item(model, item), Ok)
}

/// Like [`instance`]. If the file has errors, they may be why the instance is missing, so the
/// exit status blames the file and not the arguments.
pub fn instance_to_show<'m>(
    model: &'m Model<'_>,
    item: &str,
    load_status: Status,
) -> Outcome<Instance<'m>> {
    let status = match load_status {
        Status::Done => Status::Failed,
        other => other,
    };
    instance(model, item).map_err(|error| Failure::Message(status, error.to_string()))
}
