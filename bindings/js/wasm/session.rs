//! The open files of one instance of the module.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::io::Cursor;
use std::ops::ControlFlow;

use part21::{Reader, Schema, Stream};
use serde::Deserialize;

use crate::abi::report_progress;
use crate::document::{Document, Edit, Query};
use crate::reply::{Failure, Outcome, Reply, WithExcerpt};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    /// Parses the attachment as EXPRESS, for the reads that follow.
    Schema,
    /// Loads the attachment.
    Load(Options),
    /// Starts to stream the attachment.
    Stream(Options),
    Next,
    Header,
    Diagnostics,
    Query(Query),
    Edit(Edit),
    Free,
}

#[derive(Deserialize)]
struct Options {
    strict: bool,
    recover: bool,
    encoding: Option<String>,
    has_schema: bool,
}

enum File {
    Loaded(Box<Document>),
    Streamed(Box<Stream<Cursor<Vec<u8>>>>),
}

#[derive(Default)]
pub struct Session {
    files: BTreeMap<u32, File>,
    schema: Option<Schema>,
}

impl Session {
    pub fn answer(&mut self, handle: u32, request: &[u8], attachment: Vec<u8>) -> Outcome {
        use File::{Loaded, Streamed};
        match (
            serde_json::from_slice(request)?,
            self.files.get_mut(&handle),
        ) {
            (Request::Schema, _) => {
                self.schema = Some(Schema::parse(&String::from_utf8_lossy(&attachment))?);
            }
            (Request::Load(options), _) => {
                let model = self.reader(options)?.parse_vec(attachment)?;
                let document = Box::new(Document::new(model));
                self.files.insert(handle, Loaded(document));
            }
            (Request::Stream(options), _) => {
                let stream = self.reader(options)?.stream(Cursor::new(attachment))?;
                self.files.insert(handle, Streamed(Box::new(stream)));
            }
            (Request::Free, _) => drop(self.files.remove(&handle)),
            (request, Some(file)) => return file.answer(request),
            (_, None) => return Err(Failure::invalid_value("the file is not open")),
        }
        Reply::json(())
    }

    fn reader(&self, options: Options) -> Outcome<Reader> {
        let mut reader = Reader::new().progress(|progress| {
            if let (0, Some(total)) = (progress.done(), progress.total()) {
                grow_heap(total as usize);
            }
            let total = progress.total().map_or(-1.0, |total| total as f64);
            match report_progress(progress.done() as f64, total) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        if options.strict {
            reader = reader.strict();
        }
        if options.recover {
            reader = reader.recover();
        }
        if let Some(label) = &options.encoding {
            reader = reader.encoding(label)?;
        }
        if let Some(schema) = self.schema.as_ref().filter(|_| options.has_schema) {
            reader = reader.schema(schema);
        }
        Ok(reader)
    }
}

/// Makes room for a model in one step. The allocator would grow the memory in hundreds of small
/// ones, and each may start JavaScript's garbage collector. Unused pages cost nothing.
fn grow_heap(bytes: usize) {
    let mut room = Vec::<u8>::new();
    _ = room.try_reserve_exact(bytes);
    black_box(&room);
}

impl File {
    fn answer(&mut self, request: Request) -> Outcome {
        use File::{Loaded, Streamed};
        match (request, self) {
            (Request::Query(query), Loaded(it)) => it.query(query),
            (Request::Edit(edit), Loaded(it)) => it.edit(edit),
            (Request::Header, Loaded(it)) => Reply::json(it.model.header()),
            (Request::Header, Streamed(it)) => Reply::json(it.header()),
            (Request::Diagnostics, Loaded(it)) => {
                Reply::json(WithExcerpt::all(it.model.diagnostics()))
            }
            (Request::Diagnostics, Streamed(it)) => Reply::json(WithExcerpt::all(it.diagnostics())),
            (Request::Next, Streamed(it)) => Reply::json(it.next_instance()?),
            _ => Err(Failure::invalid_value("the request is not for such a file")),
        }
    }
}
