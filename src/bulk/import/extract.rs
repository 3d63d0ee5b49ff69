//! Turns a model into the rows of all tables but `instances` and `references`.

use blake3::Hash;
use foldhash::HashSet;

use super::rows::{Pending, row};
use super::tables::{FORMAT_VERSION, Table, Verdict};
use crate::report::answer::first_error;
use crate::report::tables::{Answers, Cell, TABLES};
use crate::schema::bare_name;
use crate::{Code, Diagnostic, Header, InstanceId, Model, Severity};

/// The tables that were asked for, as one bit for each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted(u64);

impl Wanted {
    pub(super) fn of(tables: impl IntoIterator<Item = Table>) -> Self {
        Self(tables.into_iter().fold(0, |bits, it| bits | 1 << it.0))
    }

    pub(super) fn has(self, table: Table) -> bool {
        self.0 & 1 << table.0 != 0
    }
}

/// What is known of a file apart from its model, and which rows are wanted of it.
pub(super) struct FileContext<'a> {
    pub(super) name: &'a str,
    pub(super) content: Option<(Hash, u64)>,
    pub(super) options: Option<&'a str>,
    pub(super) wanted: Wanted,
    pub(super) has_signed_ids: bool,
}

/// The rows and the status of one file, without the rows of `instances` and `references`.
pub(super) struct Extract {
    pub(super) rows: Pending,
    pub(super) verdict: Verdict,
    /// The diagnostics of the load, followed by those of the answers.
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The tables that may lack rows or values.
    incomplete: Vec<String>,
}

impl Extract {
    pub(super) fn of_failure(
        file: &FileContext<'_>,
        verdict: Verdict,
        cause: Vec<Diagnostic>,
    ) -> Self {
        let extract = Self {
            rows: Pending::new(),
            verdict,
            diagnostics: cause,
            incomplete: Table::answer_names(),
        };
        extract.with_file_rows(file, None)
    }

    pub(super) fn of_model(file: &FileContext<'_>, model: &Model<'_>) -> Self {
        let answers = Answers::new(model);
        let (mut rows, mut incomplete) = (Pending::new(), Vec::new());
        // These two tables report on all answers, so every answer must be computed.
        let needs_all = file.wanted.has(Table::FILES) || file.wanted.has(Table::DIAGNOSTICS);
        for (table, declared) in Table::all().zip(TABLES) {
            let is_wanted = file.wanted.has(table);
            let mut push = |cells: &[Cell<'_>]| {
                if is_wanted {
                    rows.push(table, file.name, cells);
                }
            };
            if (is_wanted || needs_all) && !(declared.rows)(&answers, &mut push) {
                incomplete.push(declared.name.into());
            }
        }
        // Two answers may report the same faulty instance.
        let mut seen = HashSet::default();
        let distinct = answers.diagnostics().filter(|it| seen.insert(it.message()));
        let of_load = model.diagnostics();
        let too_large = file.has_signed_ids.then(|| id_too_large(model)).flatten();
        if too_large.is_some() {
            incomplete = Table::answer_names();
        }
        let extract = Self {
            rows,
            // Only errors of the load count, as in `p21 check`. An object that cannot be mapped
            // often only lacks its schema.
            verdict: first_error(of_load).map_or(Verdict::Ok, |_| Verdict::Partial),
            diagnostics: of_load
                .iter()
                .chain(distinct)
                .cloned()
                .chain(too_large)
                .collect(),
            incomplete,
        };
        extract.with_file_rows(file, Some(model))
    }

    fn with_file_rows(mut self, file: &FileContext<'_>, model: Option<&Model<'_>>) -> Self {
        if file.wanted.has(Table::DIAGNOSTICS) {
            self.push_diagnostics(file);
        }
        if file.wanted.has(Table::FILES) {
            self.push_file(file, model);
        }
        self
    }

    fn push_diagnostics(&mut self, file: &FileContext<'_>) {
        for it in &self.diagnostics {
            let (line, column) = it.location().map(|at| (at.line(), at.column())).unzip();
            self.rows.push(
                Table::DIAGNOSTICS,
                file.name,
                row![
                    &*it.severity().to_string(),
                    it.code().as_str(),
                    it.message(),
                    line,
                    column,
                    it.instance(),
                    it.omitted()
                ],
            );
        }
    }

    fn push_file(&mut self, file: &FileContext<'_>, model: Option<&Model<'_>>) {
        let count = |severity| -> u64 {
            self.diagnostics
                .iter()
                .filter(|it| it.severity() == severity)
                .map(|it| 1 + it.omitted())
                .sum()
        };
        let (hash, size) = file
            .content
            .map(|(hash, size)| (hash.to_hex(), size))
            .unzip();
        let header = model.map(Model::header);
        let schema = header
            .and_then(|it| it.schemas().first())
            .map(|it| bare_name(it).to_ascii_uppercase());
        self.rows.push(
            Table::FILES,
            file.name,
            row![
                hash.as_deref(),
                size,
                self.verdict.name(),
                count(Severity::Error),
                count(Severity::Warning),
                model.map(|it| it.len() as u64),
                model.map(Model::reference_count),
                schema.as_deref(),
                header.map(Header::schemas),
                header.map(Header::name),
                header.map(Header::description),
                header.map(Header::time_stamp),
                header.map(Header::authors),
                header.map(Header::organizations),
                header.map(Header::preprocessor_version),
                header.map(Header::originating_system),
                header.map(Header::authorization),
                header.map(Header::implementation_level),
                file.wanted.has(Table::INSTANCES),
                file.options,
                FORMAT_VERSION,
                self.incomplete.is_empty(),
                &*self.incomplete,
            ],
        );
    }
}

fn id_too_large(model: &Model<'_>) -> Option<Diagnostic> {
    let is_too_large = |id: &InstanceId| i64::try_from(id.get()).is_err();
    let id = model.instances().find_map(|instance| {
        instance
            .references()
            .chain([instance.id()])
            .find(is_too_large)
    })?;
    let message = format!(
        "{id} does not fit in a signed integer of 64 bits, so it and any like it are null in these tables"
    );
    Some(Diagnostic::error(Code::ID_TOO_LARGE, message))
}
