//! Adds the instances of other models to one.

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::copy::{losses, replace_text, warning};
use super::id_map::IdMap;
use super::ifc_units::{self, Unit};
use super::renumber::Numbering;
use crate::diagnostic::{Code, Diagnostic, Log, Result};
use crate::model::header_shape::schema_name;
use crate::model::{DataSection, Header, Model};
use crate::syntax::{Level, spans};
use crate::write::{Revision, frame};

/// Appends the instances of other models, in their order and under fresh numbers, with their
/// anchors and external references. The instances of `model` keep their numbers and their text.
///
/// If any of the models has named sections, each section of the others becomes one of the result.
///
/// Values are never converted. If the units of IFC files differ, the
/// [diagnostics](Merged::diagnostics) contain a [`Code::UNIT_MISMATCH`].
///
/// ```
/// let mut model = part21::open("test-data/bracket.stp")?;
/// let other = part21::open("test-data/bracket.stp")?;
/// let merged = part21::transform::merge(&mut model, [&other])?;
/// assert_eq!(merged.diagnostics(), []);
/// let second_product = merged.ids()[0].get(3).unwrap();
/// assert_ne!(second_product.get(), 3);
/// assert_eq!(model.instance(second_product)?.type_name(), "PRODUCT");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If the instance numbers run out, or the new text exceeds a limit. The model is then unchanged.
pub fn merge<'o, 'source: 'o>(
    model: &mut Model<'_>,
    others: impl IntoIterator<Item = &'o Model<'source>>,
) -> Result<Merged> {
    let others: Vec<&Model<'_>> = others.into_iter().collect();
    let has_names = |model: &Model<'_>| model.sections().iter().any(|it| it.name().is_some());
    let header = model.header();
    let mut merger = Merger {
        has_sections: has_names(model) || others.iter().any(|other| has_names(other)),
        anchor_names: Names::new(header.anchors().iter().map(|anchor| anchor.name())),
        section_names: Names::new(model.sections().iter().filter_map(DataSection::name)),
        schemas: header.schemas().to_vec(),
        schema_names: header.schemas().iter().map(|it| schema_name(it)).collect(),
        header: header.clone(),
        highest: model.highest_number(),
        units: ifc_units::units(model),
        appendix: Vec::new(),
        warnings: Log::new(model.limits.repeats),
    };
    let mut openings = Vec::new();
    if merger.has_sections {
        let unnamed = model.sections().iter().filter(|it| it.name().is_none());
        openings.extend(unnamed.map(|section| (section.start, merger.opening(model, section))));
    }
    let ids = others.iter().map(|other| merger.add(other));
    let ids = ids.collect::<Result<_>>()?;

    let mut header = merger.header.with_schemas(merger.schemas);
    let needs = others.iter().map(|other| other.needed_level());
    let needed = needs.fold(header.needed_level(), Level::max);
    if needed > Level::parse(header.implementation_level()).unwrap_or(Level::Edition1) {
        header.fit_level(needed);
    }
    let revision = Revision {
        openings,
        appendix: merger.appendix,
        ..Revision::new(&header)
    };
    let text = revision.text_of(model)?;
    replace_text(model, text)?;
    let diagnostics = merger.warnings.entries;
    Ok(Merged { ids, diagnostics })
}

/// The result of [`merge`]: the new instance numbers, and warnings.
#[derive(Clone, Debug)]
pub struct Merged {
    ids: Vec<IdMap>,
    diagnostics: Vec<Diagnostic>,
}

impl Merged {
    /// For each of the other models, the numbers that its instances have in the result.
    pub fn ids(&self) -> &[IdMap] {
        &self.ids
    }

    /// Warnings about different schemas or units, renamed anchors or sections, and left-out data.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

struct Merger {
    header: Header,
    schemas: Vec<String>,
    schema_names: HashSet<String>,
    has_sections: bool,
    anchor_names: Names,
    section_names: Names,
    highest: u64,
    /// The unit of each quantity, from the first IFC file that has one.
    units: IndexMap<String, Unit>,
    /// The text to append to the first model's data.
    appendix: Vec<u8>,
    warnings: Log,
}

impl Merger {
    fn add(&mut self, other: &Model<'_>) -> Result<IdMap> {
        let numbering = Numbering::after(self.highest, other)?;
        self.highest = numbering.highest;
        self.add_links(other, numbering.header());
        self.warnings
            .extend(losses(other, |_| true, || other.instances()));
        if !other.header().entities.is_empty() {
            let message = "the further entities of the header, such as languages, are left out";
            self.warnings.push(warning(other, Code::LEFT_OUT, message));
        }
        let mut schemas = other.header().schemas().iter();
        if let Some(schema) = schemas.find(|schema| !self.has_sections && !self.declares(schema)) {
            let message = format!(
                "instances of the schema {} now stand in a file that declares {}",
                schema_name(schema),
                self.schemas
                    .first()
                    .map_or("none".into(), |first| schema_name(first)),
            );
            self.warnings
                .push(warning(other, Code::SCHEMA_MISMATCH, message));
        }
        self.compare_units(other);
        let (mut section, mut text) = (None, Vec::new());
        for instance in other.instances() {
            if self.has_sections
                && let Some(own) = instance.section()
                && section.replace(own.start) != Some(own.start)
            {
                let opening = self.opening(other, own);
                self.appendix
                    .extend([frame::SECTION_END, &opening].concat());
            }
            text.clear();
            instance.print(instance.id().0, &mut other.normalizer(&mut text));
            spans::renumber(&text, |old| numbering.get(old), &mut self.appendix);
            self.appendix.push(b'\n');
        }
        Ok(numbering.ids())
    }

    fn compare_units(&mut self, other: &Model<'_>) {
        let mut differences = Vec::new();
        for (quantity, unit) in ifc_units::units(other) {
            match self.units.get(&quantity) {
                Some(first) if first.equals(&unit) => {}
                Some(first) => {
                    differences.push(format!("{quantity} in {}, not {}", unit.name, first.name));
                }
                None => _ = self.units.insert(quantity, unit),
            }
        }
        if !differences.is_empty() {
            let message = format!(
                "this file has other units, and its values are not converted: {}",
                differences.join("; ")
            );
            self.warnings
                .push(warning(other, Code::UNIT_MISMATCH, message));
        }
    }

    fn add_links(&mut self, other: &Model<'_>, mut links: Header) {
        let mut renamed = HashMap::default();
        for anchor in &mut links.anchors {
            let name = self.anchor_names.claim(&anchor.name);
            if name != anchor.name {
                let message = format!("the anchor <{}> is now <{name}>", anchor.name);
                self.warnings.push(warning(other, Code::RENAMED, message));
                renamed.insert(format!("#{}", anchor.name), format!("#{name}"));
                anchor.name = name;
            }
        }
        // A URI that is only a fragment names an anchor of its own file.
        for reference in &mut links.references {
            if let Some(uri) = renamed.get(&reference.uri) {
                reference.uri.clone_from(uri);
            }
        }
        self.header.anchors.append(&mut links.anchors);
        self.header.references.append(&mut links.references);
    }

    fn declares(&self, schema: &str) -> bool {
        self.schema_names.contains(&schema_name(schema))
    }

    /// The `DATA(...);` statement for a section of the result, with a unique name and a schema.
    fn opening(&mut self, model: &Model<'_>, section: &DataSection) -> Vec<u8> {
        let name = self
            .section_names
            .claim(section.name().unwrap_or("section"));
        if let Some(old) = section.name().filter(|&old| old != name) {
            let message = format!("the section '{old}' is now '{name}'");
            self.warnings.push(warning(model, Code::RENAMED, message));
        }
        let declared = model.header().schemas().first().map(String::as_str);
        let schema = section.schema().or(declared).unwrap_or("UNKNOWN");
        if self.schema_names.insert(schema_name(schema)) {
            self.schemas.push(schema.into());
        }
        let mut text = Vec::new();
        frame::data(Some((&name, schema)), &mut text);
        text
    }
}

/// Hands out unique names for anchors or sections.
struct Names {
    taken: HashSet<String>,
    /// The last suffix given to each name, so that many claims of one name take linear time.
    suffixes: HashMap<String, u64>,
}

impl Names {
    fn new<'n>(taken: impl Iterator<Item = &'n str>) -> Self {
        Self {
            taken: taken.map(String::from).collect(),
            suffixes: HashMap::default(),
        }
    }

    /// Takes `wanted`, or else the first free one of `wanted-2`, `wanted-3` and so on.
    fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(wanted.into()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}-{suffix}");
        }
        name
    }
}
