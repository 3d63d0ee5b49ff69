//! Checks a model against its schema: the structure of each instance, and then the rules.

mod class;
mod combination;
mod dangling;
mod describe;
mod evaluate;
mod file_schema;
mod findings;
mod jobs;
mod population;
mod structure;

use std::io;

use rayon::prelude::*;

use self::class::Hierarchy;
use self::findings::Findings;
use self::population::Population;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Severity, codes};
use crate::model::Model;

codes! {
    /// FILE_SCHEMA does not name the schema that the file is checked against.
    SCHEMA_MISMATCH = "schema-mismatch";
    /// The schema has no entity of that name.
    UNKNOWN_ENTITY = "unknown-entity";
    /// An instance is of an abstract entity, and of none of its subtypes.
    ABSTRACT_ENTITY = "abstract-entity";
    /// The schema does not allow an instance to be of just these entities.
    COMBINATION = "combination";
    /// An instance has more or fewer parameters than its entity has attributes.
    ATTRIBUTE_COUNT = "attribute-count";
    /// A value is not of its attribute's type.
    ATTRIBUTE_TYPE = "attribute-type";
    /// `$` stands where a value is required.
    MISSING_VALUE = "missing-value";
    /// `*` stands for an attribute that is not derived, or a value for one that is.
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
    /// A rule could not be evaluated.
    UNDECIDED = "undecided";
}

/// Checks models against the schema that is bound to them. Where none is, it checks the built-in
/// entities and the rules of the [application modules](crate::arm).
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
    /// One that checks both structure and rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out WHERE rules and global rules. INVERSE and UNIQUE count as structure.
    #[must_use]
    pub fn structure_only(mut self) -> Self {
        self.structure_only = true;
        self
    }

    /// Makes an error of each departure whose meaning is clear, such as `1` for a REAL.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.strict = true;
        self
    }

    /// Checks a model, within the [`Limits`](crate::Limits) that it was read with.
    ///
    /// It uses as many threads as the current rayon pool has, and the report is the same for any
    /// number. It includes what reading found, so a file that lost data is never valid.
    ///
    /// # Errors
    /// Only if no thread can be started. Faults of the file are in the report.
    pub fn validate(&self, model: &Model<'_>) -> Result<Report> {
        let with_rules = !self.structure_only;
        let hierarchy = Hierarchy::new(model.schema());
        let population = Population::new(model, &hierarchy);
        let unchecked = population.unchecked();
        let is_foreign = file_schema::is_foreign(model, unchecked);
        let mut findings = Findings::new(model);
        dangling::check(model, &mut findings);
        if is_foreign && model.types.schemas.bound.is_none() {
            return Ok(findings.finish(model, Vec::new(), model.len()));
        }
        let jobs = jobs::plan(&population, with_rules);
        // Rules recurse, and the caller's stack may be small.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(if model.len() < 1000 {
                1
            } else {
                rayon::current_num_threads()
            })
            .stack_size(evaluate::STACK_SIZE)
            .build()
            .map_err(|error| Error::io("cannot start a thread", io::Error::other(error)))?;
        let run = |job| jobs::run(&population, job, with_rules);
        let merge = |mut earlier, later| {
            Findings::append(&mut earlier, later);
            earlier
        };
        findings.append(pool.install(|| {
            jobs.par_iter()
                .with_max_len(1)
                .map(run)
                .reduce(|| Findings::new(model), merge)
        }));
        let others = match population.rules.is_from_express() {
            // A schema has the rules of the modules that it includes, and the last word on them.
            true => file_schema::mismatch(model).into_iter().collect(),
            false if with_rules && !is_foreign => crate::arm::check(model),
            false => Vec::new(),
        };
        let mut report = findings.finish(model, others, unchecked);
        for each in report.diagnostics.iter_mut().filter(|_| self.strict) {
            if matches!(each.code, Code::ATTRIBUTE_TYPE | Code::DERIVED_VALUE) {
                each.severity = Severity::Error;
            }
        }
        Ok(report)
    }
}

/// What a [`Validator`] found.
///
/// The counts are of evaluations: one for each WHERE rule and instance or value that it applies
/// to, and one for each clause of a global rule. Without a schema, only violations are counted.
#[derive(Clone, Debug)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    passed: u64,
    failed: u64,
    undecided: Vec<(Box<str>, u64)>,
    unchecked: u64,
}

impl Report {
    /// Whether no diagnostic is an error, of reading or of validation.
    ///
    /// Instances may still be [unchecked](Self::unchecked), and rules [undecided](Self::undecided).
    pub fn is_valid(&self) -> bool {
        self.diagnostics
            .iter()
            .all(|each| each.severity() != Severity::Error)
    }

    /// What [reading found](Model::diagnostics), and then the findings of validation in file order.
    /// A dangling reference is among the latter, as an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How many instances were passed over, in whole or in part, because no schema is bound and
    /// their entities are not built in. That is all of them if FILE_SCHEMA shows that the built-in
    /// names mean something else in this file.
    pub fn unchecked(&self) -> u64 {
        self.unchecked
    }

    /// How many evaluations gave TRUE.
    pub fn passed(&self) -> u64 {
        self.passed
    }

    /// How many evaluations gave FALSE.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// How many evaluations gave UNKNOWN, which the standard allows, or could not be finished,
    /// which a warning explains.
    pub fn undecided(&self) -> u64 {
        self.undecided.iter().map(|(_, count)| count).sum()
    }

    /// Each rule that was undecided, named as by [`Diagnostic::rule`], with how often, in the order
    /// of their names.
    pub fn undecided_rules(&self) -> impl Iterator<Item = (&str, u64)> {
        self.undecided.iter().map(|(rule, count)| (&**rule, *count))
    }
}
