//! Checks a model against its schema: the structure of each instance, and then the rules.

mod class;
mod combination;
mod dangling;
mod describe;
mod duplicates;
mod evaluate;
mod file_schema;
mod findings;
mod jobs;
mod population;
mod report;
mod structure;

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use self::class::Hierarchy;
use self::findings::Findings;
use self::population::Population;
pub use self::report::Report;
use crate::diagnostic::{Code, Error, ErrorKind, Result, Severity, codes};
use crate::model::Model;
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// A smaller file is not worth starting threads for.
const FEW_INSTANCES: usize = crate::limits::tuned(1000, 32);

codes! {
    /// FILE_SCHEMA does not name the schema that the file is checked against.
    SCHEMA_MISMATCH = "schema-mismatch";
    /// The schema has no entity of that name.
    UNKNOWN_ENTITY = "unknown-entity";
    /// An instance is of an abstract entity, and of none of its subtypes.
    ABSTRACT_ENTITY = "abstract-entity";
    /// The schema does not allow this combination of entities in one instance.
    COMBINATION = "combination";
    /// An instance has more or fewer parameters than its entity has attributes.
    ATTRIBUTE_COUNT = "attribute-count";
    /// A value is not of its attribute's type.
    ATTRIBUTE_TYPE = "attribute-type";
    /// A required parameter is `$`.
    MISSING_VALUE = "missing-value";
    /// A parameter is `*` although its attribute is not derived, or a value although it is.
    DERIVED_VALUE = "derived-value";
    /// An aggregate, string or binary is too short or too long.
    BOUNDS = "bounds";
    /// A set, or an aggregate of UNIQUE elements, has an element twice.
    DUPLICATE_ELEMENT = "duplicate-element";
    /// An enumeration has no such item.
    ENUMERATION = "enumeration";
    /// A reference is to an instance that its attribute does not admit.
    REFERENCE_TYPE = "reference-type";
    /// More or fewer instances refer to one than its INVERSE attribute allows.
    INVERSE = "inverse";
    /// Two instances agree in attributes that are UNIQUE.
    UNIQUE = "unique";
    /// A WHERE rule of an entity or type is FALSE.
    WHERE_RULE = "where-rule";
    /// A clause of a global rule is FALSE.
    GLOBAL_RULE = "global-rule";
    /// A rule could not be evaluated, or a value from outside the file could not be checked.
    UNDECIDED = "undecided";
}

/// Checks a model against the schema that is bound to it. Without a bound schema, it checks the
/// built-in entities and the rules of the [application modules](crate::arm).
///
/// ```
/// use part21::{Reader, Schema, validate::Validator};
///
/// let schema = Schema::parse(
///     "SCHEMA shop;
///        ENTITY bolt; length : REAL; WHERE positive : length > 0; END_ENTITY;
///      END_SCHEMA;",
/// )?;
/// let text = b"ISO-10303-21; DATA; #1=BOLT(40.); #2=BOLT(-1.); ENDSEC; END-ISO-10303-21;";
/// let model = Reader::new().schema(&schema).parse(text)?;
/// let report = Validator::new().validate(&model)?;
/// assert_eq!((report.passed(), report.failed()), (1, 1));
/// let violation = report.diagnostics().last().unwrap();
/// assert_eq!(violation.message(), "#2 BOLT breaks bolt.positive: length > 0");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Validator {
    structure_only: bool,
    strict: bool,
}

impl Validator {
    /// A validator that checks both structure and rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out WHERE rules and global rules. INVERSE and UNIQUE count as structure.
    #[must_use]
    pub fn structure_only(mut self) -> Self {
        self.structure_only = true;
        self
    }

    /// Reports as errors the deviations that are otherwise warnings because their meaning is clear,
    /// such as `1` for a REAL.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.strict = true;
        self
    }

    /// Checks a model, within the [`Limits`](crate::Limits) that it was read with.
    ///
    /// It uses the threads of the current rayon pool, and the report is the same for any number of
    /// threads. The report includes the diagnostics of reading, so a file that lost data is never
    /// valid.
    ///
    /// A stack of 1 MiB is enough. Rules that recurse very deeply get a thread of their own, and
    /// are [undecided](Report::undecided) on a system where no thread can be started.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// let validator = part21::validate::Validator::new();
    /// assert!(validator.validate(&model)?.is_valid());
    ///
    /// model.set(3, "name", 5)?; // a product's name must be a string
    /// let report = validator.validate(&model)?;
    /// assert!(!report.is_valid());
    /// assert_eq!(report.diagnostics()[0].code(), part21::Code::ATTRIBUTE_TYPE);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// None at present. Faults of the file are in the report.
    pub fn validate(&self, model: &Model<'_>) -> Result<Report> {
        self.validate_with_progress(model, |_, _| ControlFlow::Continue(()))
    }

    /// Like [`validate`](Self::validate), and calls `report` with the number of finished steps and
    /// the total. Calls may come from any thread, but never overlap. A step is a global rule, a
    /// UNIQUE rule, or a batch of a few thousand instances.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let validator = part21::validate::Validator::new();
    /// let stopped = validator.validate_with_progress(&model, |_, _| ControlFlow::Break(()));
    /// assert_eq!(stopped.unwrap_err().kind(), part21::ErrorKind::Cancelled);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Cancelled`] if `report` returns [`ControlFlow::Break`].
    pub fn validate_with_progress(
        &self,
        model: &Model<'_>,
        report: impl Fn(u64, u64) -> ControlFlow<()> + Sync,
    ) -> Result<Report> {
        self.run(model, &report)
    }

    fn run(
        &self,
        model: &Model<'_>,
        progress: &(dyn Fn(u64, u64) -> ControlFlow<()> + Sync),
    ) -> Result<Report> {
        let with_rules = !self.structure_only;
        let hierarchy = Hierarchy::new(model.schema());
        let population = Population::new(model, &hierarchy);
        // With a schema, an instance of an unknown type is a fault instead.
        let unchecked =
            population.count_types(|kind| !kind.is_known && !population.rules.is_from_express());
        let not_built_in = unchecked.iter().map(|&(_, count)| count as usize).sum();
        let is_foreign = file_schema::is_foreign(model, not_built_in);
        let mut findings = Findings::new(model);
        dangling::check(&population, &mut findings);
        if is_foreign && model.types.schemas.bound.is_none() {
            let all = population.count_types(|_| true);
            return Ok(findings.finish(model, Vec::new(), all, with_rules));
        }
        let jobs = jobs::plan(&population, with_rules);
        // `None` once the caller has cancelled.
        let steps_done = Mutex::new(Some(0));
        let steps_done = || steps_done.lock().unwrap_or_else(PoisonError::into_inner);
        let run = |job| {
            if steps_done().is_none() {
                return Findings::new(model);
            }
            let findings = jobs::run(&population, job, with_rules);
            steps_done().take_if(|done| {
                *done += 1;
                progress(*done, jobs.len() as u64).is_break()
            });
            findings
        };
        let merge = |mut earlier, later| {
            Findings::append(&mut earlier, later);
            earlier
        };
        if model.len() < FEW_INSTANCES {
            jobs.iter().for_each(|job| findings.append(run(job)));
        } else {
            let outcomes = threads::iter(&jobs).with_max_len(1).map(run);
            findings.append(outcomes.reduce(|| Findings::new(model), merge));
        }
        if steps_done().is_none() {
            return Err(Error::new(ErrorKind::Cancelled, "validation was cancelled"));
        }
        let others = match population.rules.is_from_express() {
            // A schema contains the rules of its modules, so the built-in versions are not run.
            true => file_schema::mismatch(model).into_iter().collect(),
            false if with_rules && !is_foreign => crate::arm::check(model),
            false => Vec::new(),
        };
        let mut report = findings.finish(model, others, unchecked, with_rules);
        for each in report.diagnostics.iter_mut().filter(|_| self.strict) {
            if matches!(each.code, Code::ATTRIBUTE_TYPE | Code::DERIVED_VALUE) {
                each.severity = Severity::Error;
            }
        }
        Ok(report)
    }
}
