//! Collects the diagnostics and counts of validation jobs, and merges them into a report.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashSet;

use super::describe::{Truncated, type_of};
use super::evaluate::Outcome;
use super::report::Report;
use crate::diagnostic::{Code, Diagnostic, Locator, Log, Severity};
use crate::model::{Instance, Model};
use crate::schema::Rule;
use crate::schema::code::Truth;

/// How many characters of a rule's text a message quotes.
const MAX_QUOTED: usize = 2000;

pub(super) struct Findings<'a> {
    cap: usize,
    /// Repeats are capped for each rule, so that one fault cannot crowd out the others.
    logs: BTreeMap<&'a str, Log>,
    passed: u64,
    failed: u64,
    undecided: BTreeMap<&'a str, u64>,
}

impl<'a> Findings<'a> {
    pub(super) fn new(model: &Model<'_>) -> Self {
        Self {
            cap: model.limits.repeats,
            logs: BTreeMap::new(),
            passed: 0,
            failed: 0,
            undecided: BTreeMap::new(),
        }
    }

    fn log(&mut self, rule: &'a str) -> &mut Log {
        self.logs.entry(rule).or_insert_with(|| Log::new(self.cap))
    }

    /// The message starts with the instance, if there is one, and goes on with `rest`.
    fn push(
        &mut self,
        (severity, code): (Severity, Code),
        instance: Option<Instance<'a>>,
        rule: Option<&'a str>,
        rest: fmt::Arguments<'_>,
    ) {
        let log = self.log(rule.unwrap_or_default());
        if log.omit(code, severity, 1) {
            return;
        }
        let mut diagnostic = match instance {
            Some(instance) => {
                let message = format!("{} {}{rest}", instance.id(), type_of(instance));
                instance.locate(Diagnostic::new(severity, code, message))
            }
            None => Diagnostic::new(severity, code, format!("the file{rest}")),
        };
        // `Diagnostic::rule` is set only for a violation.
        diagnostic.rule = rule.filter(|_| code != Code::UNDECIDED).map(canonical);
        log.push(diagnostic);
    }

    pub(super) fn report(
        &mut self,
        severity: Severity,
        code: Code,
        instance: Instance<'a>,
        rest: fmt::Arguments<'_>,
    ) {
        self.push((severity, code), Some(instance), None, rest);
    }

    pub(super) fn violation<T>(
        &mut self,
        code: Code,
        rule: &'a Rule<T>,
        instance: Option<Instance<'a>>,
        context: fmt::Arguments<'_>,
    ) {
        let rest = format_args!(
            "{context} breaks {}: {}",
            rule.name,
            Truncated(&rule.text, MAX_QUOTED)
        );
        self.push((Severity::Error, code), instance, Some(&rule.name), rest);
    }

    /// Counts an evaluation, and returns whether it is a violation.
    pub(super) fn count<T>(
        &mut self,
        rule: &'a Rule<T>,
        instance: Option<Instance<'a>>,
        verdict: Outcome<Truth>,
    ) -> bool {
        match verdict {
            Ok(Truth::True) => self.passed += 1,
            Ok(Truth::False) => self.failed += 1,
            _ => *self.undecided.entry(&rule.name).or_default() += 1,
        }
        // UNKNOWN conforms to the standard, and so is only counted.
        if let Err(stop) = &verdict {
            let rest = format_args!(" was not checked against {}: {stop}", rule.name);
            self.push(
                (Severity::Warning, Code::UNDECIDED),
                instance,
                Some(&rule.name),
                rest,
            );
        }
        matches!(verdict, Ok(Truth::False))
    }

    pub(super) fn append(&mut self, later: Self) {
        self.passed += later.passed;
        self.failed += later.failed;
        for (rule, count) in later.undecided {
            *self.undecided.entry(rule).or_default() += count;
        }
        for (rule, log) in later.logs {
            self.log(rule).append(log);
        }
    }

    pub(super) fn finish(
        self,
        model: &Model<'_>,
        mut others: Vec<Diagnostic>,
        unchecked: Vec<(Box<str>, u64)>,
        with_rules: bool,
    ) -> Report {
        let mut diagnostics: Vec<_> = self
            .logs
            .into_values()
            .flat_map(|log| log.entries)
            .collect();
        // An instance with a structural error also fails its module mapping. Report it only once.
        let is_error = |each: &&Diagnostic| each.severity == Severity::Error;
        let malformed: HashSet<_> = diagnostics
            .iter()
            .filter(is_error)
            .map(|each| each.instance)
            .collect();
        others.retain(|each| {
            each.code != Code::MODULE_MAPPING || !malformed.contains(&each.instance)
        });
        let violations = others.iter().filter(|each| each.rule.is_some());
        let failed = self.failed + violations.map(|each| 1 + each.omitted).sum::<u64>();
        diagnostics.extend(others);
        diagnostics
            .iter_mut()
            .for_each(|each| each.file.clone_from(&model.source.path));
        Locator::locate_all(&model.source.text, &mut diagnostics);
        // `dangling::check` reports these again, as errors.
        let is_superseded =
            |found: &Diagnostic| found.code == Code::DANGLING_REFERENCE && found.instance.is_some();
        let read = model.diagnostics().iter();
        let read = read.filter(|found| !is_superseded(found)).cloned();
        let mut undecided = BTreeMap::new();
        for (rule, count) in self.undecided {
            *undecided.entry(canonical(rule)).or_default() += count;
        }
        Report {
            diagnostics: read.chain(diagnostics).collect(),
            unchecked,
            schema: model
                .schema()
                .rules
                .is_from_express()
                .then(|| model.schema().name().into()),
            with_rules,
            passed: self.passed,
            failed,
            undecided: undecided.into_iter().collect(),
        }
    }
}

/// Rule names are reported in lower case, since schemas spell the same rule in different cases.
fn canonical(rule: &str) -> Box<str> {
    rule.to_ascii_lowercase().into()
}
