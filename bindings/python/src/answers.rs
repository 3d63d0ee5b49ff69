//! Answers, differences and validation. Python gets them as the JSON that the command prints.

use std::path::PathBuf;

use part21::cad::PartFiles;
use part21::report::{AnyAnswer, Differences, Source, Tree};
use part21::transform;
use part21::validate::Validator;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use serde::Serialize;

use crate::document::Document;
use crate::errors::{self, Failure, Outcome};
use crate::job::{self, Callback};

fn json(data: &impl Serialize) -> Outcome<String> {
    serde_json::to_string(data).map_err(Failure::internal)
}

impl Document {
    /// Computes an answer. With `folders` (`follow` in Python), it also covers the files of parts.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        folders: Option<Vec<PathBuf>>,
        question: impl FnOnce(Source<'_>) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let Some(folders) = folders else {
            return self.long_read(py, None, |model, _| question(model.into()));
        };
        let (model, reader) = (self.model(), self.reader.clone());
        job::run(py, true, None, move |control| {
            let control = control.clone();
            let reader = reader.progress(move |it| control.advance(it.done(), it.total()));
            question((&PartFiles::load((*model).clone(), &reader, &folders)?).into())
        })
    }
}

#[pymethods]
impl Document {
    fn report(
        &self,
        py: Python<'_>,
        name: String,
        item: Option<String>,
        folders: Option<Vec<PathBuf>>,
    ) -> PyResult<String> {
        self.ask(py, folders, move |source| {
            json(&AnyAnswer::of(source, &name, item.as_deref())?)
        })
    }

    /// The JSON of the tree, and its outline.
    fn tree(
        &self,
        py: Python<'_>,
        item: Option<String>,
        folders: Option<Vec<PathBuf>>,
    ) -> PyResult<(String, String)> {
        self.ask(py, folders, move |source| {
            let (tree, mut outline) = (Tree::of(source, item.as_deref())?, Vec::new());
            part21_command::print_tree(&mut outline, &tree).map_err(Failure::internal)?;
            Ok((json(&tree)?, String::from_utf8_lossy(&outline).into()))
        })
    }

    fn diff(&self, py: Python<'_>, other: &Self, header: bool) -> PyResult<String> {
        let (before, after) = (self.model(), other.model());
        job::run(py, true, None, move |_| {
            json(&Differences::new(&transform::diff(&before, &after), header))
        })
    }

    /// Whether it is valid, the JSON of the report, and its diagnostics.
    fn validate<'py>(
        &self,
        py: Python<'py>,
        rules: bool,
        strict: bool,
        progress: Callback<'_, '_>,
    ) -> PyResult<(bool, String, Bound<'py, PyTuple>)> {
        let mut validator = Validator::new();
        if !rules {
            validator = validator.structure_only();
        }
        if strict {
            validator = validator.strict();
        }
        let model = self.model();
        // Rules can take long on a small model too.
        let report = job::run(py, true, progress, move |control| {
            let advance = |done, total| control.advance(done, Some(total));
            Ok(validator.validate_with_progress(&model, advance)?)
        })?;
        let diagnostics = errors::diagnostics(py, report.diagnostics())?;
        Ok((report.is_valid(), json(&report)?, diagnostics))
    }
}
