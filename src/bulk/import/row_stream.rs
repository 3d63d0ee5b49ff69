//! The iterator behind `TableReader`: it computes the rows of files lazily, in batches.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::iter::Fuse;
use std::mem::{replace, take};
use std::ops::Deref;

use super::extract::Wanted;
use super::instances;
use super::rows::{BATCH_SIZE, Pending, Rows};
use crate::{Model, Result};

/// How many instances are turned into rows in one step.
const SLOTS_PER_STEP: u32 = 4096;

/// The name of a file, the rows of its answers, and its model.
type File<M> = (Box<str>, Pending, Option<M>);

pub(super) struct RowStream<F, M> {
    files: Fuse<F>,
    /// The file whose `instances` and `references` rows are not yet finished, and its next slot.
    current: Option<(Box<str>, M, u32)>,
    /// The unfinished batches of `instances` and `references`, if those tables are wanted.
    of_instances: Vec<Rows>,
    pending: Pending,
    ready: VecDeque<Rows>,
}

impl<'m, F: Iterator<Item = Result<File<M>>>, M: Deref<Target = Model<'m>>> RowStream<F, M> {
    pub(super) fn new(files: F, wanted: Wanted) -> Self {
        let tables = instances::TABLES.into_iter().filter(|&it| wanted.has(it));
        Self {
            files: files.fuse(),
            current: None,
            of_instances: tables.map(Rows::new).collect(),
            pending: Pending::new(),
            ready: VecDeque::new(),
        }
    }

    fn add_instances(&mut self, name: Box<str>, model: M, start: u32) {
        let end = start
            .saturating_add(SLOTS_PER_STEP)
            .min(model.arena.slot_count());
        for rows in &mut self.of_instances {
            let Ok(()) = instances::fill(rows, (&model, &name), start..end, BATCH_SIZE, |full| {
                self.ready.push_back(replace(full, Rows::new(full.table)));
                Ok::<_, Infallible>(())
            });
        }
        self.current = (end < model.arena.slot_count()).then_some((name, model, end));
    }
}

impl<'m, F: Iterator<Item = Result<File<M>>>, M: Deref<Target = Model<'m>>> Iterator
    for RowStream<F, M>
{
    type Item = Result<Rows>;

    fn next(&mut self) -> Option<Result<Rows>> {
        while self.ready.is_empty() {
            if let Some((name, model, start)) = self.current.take() {
                self.add_instances(name, model, start);
                continue;
            }
            match self.files.next() {
                Some(Ok((name, rows, model))) => {
                    self.pending.append(rows);
                    self.ready.extend(self.pending.take_full());
                    self.current = model.map(|model| (name, model, 0));
                }
                Some(Err(error)) => return Some(Err(error)),
                None => {
                    let rest = take(&mut self.of_instances).into_iter();
                    self.ready.extend(self.pending.take_all());
                    self.ready.extend(rest.filter(|it| it.len > 0));
                    break;
                }
            }
        }
        self.ready.pop_front().map(Ok)
    }
}
