//! A batch: the rows of several input files, written as one part and committed together.

use std::io;
use std::time::{Duration, Instant};

use foldhash::HashSet;

use super::change::{Change, fresh_name};
use super::folder::Folder;
use super::instances;
use super::pages::Encoder;
use super::part::{self, Writer};
use super::rows::{Pending, Rows};
use super::tables::Table;
use crate::Model;

/// The most bytes of rows that are buffered. It applies separately to `instances`, to `references`,
/// and to all other tables together. A repeated string counts each time, so real use is lower.
const BUFFER_SIZE: usize = 4 << 20;
/// Limits how much must be copied when one input file of a part changes.
const PART_SIZE: usize = 128 << 20;
/// Limits the work that is lost if the process is killed.
const MAX_AGE: Duration = Duration::from_secs(30);

pub(super) struct Batch {
    output: Output,
    of_instances: [Rows; 2],
    pending: Pending,
    /// The paths whose earlier rows are removed when this batch is committed.
    names: HashSet<Box<str>>,
    files: usize,
    start: Instant,
}

/// The Parquet files of a part.
struct Output {
    part: String,
    change: Change,
    encoder: Encoder,
    writers: Vec<Option<Writer>>,
}

impl Output {
    fn flush(&mut self, rows: &mut Rows) -> io::Result<()> {
        let table = rows.table;
        let writer = match &mut self.writers[table.0] {
            Some(writer) => writer,
            none => none.insert(part::create(
                table,
                &self.change.addition(table, &self.part),
            )?),
        };
        rows.flush(&mut self.encoder, writer)
    }
}

impl Batch {
    pub(super) fn new(folder: &Folder) -> io::Result<Self> {
        Ok(Self {
            output: Output {
                part: fresh_name(),
                change: folder.change()?,
                encoder: Encoder::new(),
                writers: Table::all().map(|_| None).collect(),
            },
            of_instances: instances::TABLES.map(Rows::new),
            pending: Pending::new(),
            names: HashSet::default(),
            files: 0,
            start: Instant::now(),
        })
    }

    /// Adds the rows of a file. At the commit, the earlier rows of the paths in `replaced` are
    /// removed.
    pub(super) fn add(
        &mut self,
        rows: Pending,
        replaced: impl IntoIterator<Item = Box<str>>,
    ) -> io::Result<()> {
        self.names.extend(replaced);
        self.files += 1;
        self.pending.append(rows);
        let mut due = self.pending.take_full();
        due.extend(self.pending.take_largest(BUFFER_SIZE));
        due.iter_mut().try_for_each(|rows| self.output.flush(rows))
    }

    /// Adds the rows of `instances` and `references`, which may not fit in memory all at once.
    pub(super) fn add_instances(&mut self, model: &Model<'_>, name: &str) -> io::Result<()> {
        self.of_instances.iter_mut().try_for_each(|rows| {
            let (slots, flush) = (0..model.arena.slot_count(), |full: &mut _| {
                self.output.flush(full)
            });
            instances::fill(rows, (model, name), slots, BUFFER_SIZE, flush)
        })
    }

    pub(super) fn is_due(&self, most_files: usize) -> bool {
        let writers = self.output.writers.iter().flatten();
        let written: usize = writers.map(Writer::bytes_written).sum();
        self.files >= most_files || written >= PART_SIZE || self.start.elapsed() >= MAX_AGE
    }

    pub(super) fn commit(mut self, folder: &Folder) -> io::Result<()> {
        let rest = self.of_instances.into_iter().filter(|it| it.len > 0);
        for mut rows in rest.chain(self.pending.take_all()) {
            self.output.flush(&mut rows)?;
        }
        let writers = Table::all().zip(self.output.writers);
        part::close(
            writers
                .filter_map(|(table, it)| Some((table, it?)))
                .collect(),
        )?;
        folder.commit(self.output.change, &self.names)
    }
}
