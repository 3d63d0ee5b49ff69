//! The queries and edits that JavaScript can request of a loaded model.

use part21::cad::Styles;
use part21::report::{AnyAnswer, Labels};
use part21::validate::Validator;
use part21::{AttributeKey, Diagnostic, Error, Instance, InstanceId, Model};
use serde::{Deserialize, Serialize};

use crate::input::{self, HeaderFields, Id, Input, Parts};
use crate::reply::{Outcome, Reply, WithExcerpt};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Query {
    Size,
    Has(Id),
    /// The numbers of the instances of an entity, or of all instances.
    Ids(Option<String>),
    NotUnderstood(String),
    Type(Id),
    IsA(Id, String),
    Label(Id),
    Text(Id),
    Record(Id),
    Attribute(Id, String),
    /// A list of one parameter, or of none if there is no such position.
    Parameter(Id, usize),
    References(Id),
    Referrers(Id),
    Report(String, Option<String>),
    Sheet(String, Option<String>),
    Csv(String, Option<String>),
    Appearance(Id, Vec<Id>),
    Validate {
        structure_only: bool,
        strict: bool,
    },
    Write {
        normalized: bool,
    },
    /// The warnings of the last `Write`.
    Warnings,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Edit {
    SetNamed(Id, String, Input),
    SetAt(Id, usize, Input),
    Add(Parts),
    Remove(Vec<Id>),
    Redirect(Id, Id),
    Header(Box<HeaderFields>),
}

pub struct Document {
    pub model: Model<'static>,
    /// Cached until the next edit, since a viewer asks for the appearance of many items in a row.
    styles: Option<Styles>,
    warnings: Vec<Diagnostic>,
}

impl Document {
    pub fn new(model: Model<'static>) -> Self {
        Self {
            model,
            styles: None,
            warnings: Vec::new(),
        }
    }

    pub fn query(&mut self, query: Query) -> Outcome {
        let model = &self.model;
        let at = |id: Id| model.instance(id.0);
        let answer =
            |name: String, item: Option<String>| AnyAnswer::of(model, &name, item.as_deref());
        match query {
            Query::Size => Reply::json(model.len()),
            Query::Has(id) => Reply::json(model.get(id.0).is_some()),
            Query::Ids(None) => numbers(model.instances()),
            Query::Ids(Some(entity)) => numbers(model.instances_of(&entity)),
            Query::NotUnderstood(entity) => Reply::json(model.not_understood(&entity)),
            Query::Type(id) => Reply::json(at(id)?.type_name()),
            Query::IsA(id, entity) => Reply::json(at(id)?.is_a(&entity)),
            Query::Label(id) => Reply::json(Labels::new(model).of(id.0)),
            Query::Text(id) => Reply::json(at(id)?.to_string()),
            Query::Record(id) => self.with_unresolved(at(id)?, at(id)?),
            Query::Attribute(id, name) => self.with_unresolved(at(id)?, at(id)?.attribute(&name)?),
            Query::Parameter(id, position) => {
                let value = at(id)?.params().nth(position);
                self.with_unresolved(at(id)?, value.as_slice())
            }
            Query::References(id) => {
                self.with_unresolved(at(id)?, Vec::from_iter(at(id)?.references()))
            }
            Query::Referrers(id) => numbers(at(id)?.referrers()),
            Query::Report(name, item) => Reply::json(answer(name, item)?),
            Query::Sheet(name, item) => {
                let answer = answer(name, item)?;
                let sheet = answer.sheet(model)?;
                let missed = WithExcerpt::all(answer.diagnostics());
                Reply::json((sheet.titles, sheet.rows, answer.is_complete(), missed))
            }
            Query::Csv(name, item) => {
                let (sheet, mut csv) = (answer(name, item)?.sheet(model)?, Vec::new());
                sheet.write_csv(&mut csv).map_err(Error::from)?;
                Reply::bytes(csv)
            }
            Query::Appearance(item, path) => {
                let styles = match &mut self.styles {
                    Some(styles) => styles,
                    empty => empty.insert(Styles::read(model)?),
                };
                let path = Vec::from_iter(path.iter().map(|id| id.0));
                Reply::json(styles.appearance(&path, at(item)?.id()))
            }
            Query::Validate {
                structure_only,
                strict,
            } => self.validate(structure_only, strict),
            Query::Write { normalized } => {
                let mut bytes = Vec::new();
                self.warnings = match normalized {
                    true => model.normalized().write(&mut bytes),
                    false => model.write(&mut bytes),
                }?;
                Reply::bytes(bytes)
            }
            Query::Warnings => Reply::json(WithExcerpt::all(&self.warnings)),
        }
    }

    /// Replies with `data`, and with the instance's references whose targets the model lacks.
    fn with_unresolved(&self, instance: Instance<'_>, data: impl Serialize) -> Outcome {
        let unresolved = instance.references();
        let unresolved = unresolved.filter(|&id| self.model.get(id).is_none());
        Reply::json((data, Vec::from_iter(unresolved)))
    }

    fn validate(&self, structure_only: bool, strict: bool) -> Outcome {
        let mut validator = Validator::new();
        if structure_only {
            validator = validator.structure_only();
        }
        if strict {
            validator = validator.strict();
        }
        let report = validator.validate(&self.model)?;
        Reply::json((
            &report,
            report.is_valid(),
            WithExcerpt::all(report.diagnostics()),
        ))
    }

    pub fn edit(&mut self, edit: Edit) -> Outcome {
        self.styles = None;
        let model = &mut self.model;
        match edit {
            Edit::SetNamed(Id(id), name, value) => {
                let value = value.into_param(Some(model.instance(id)?.attribute(&name)?))?;
                model.set(id, AttributeKey::Name(&name), value)
            }
            Edit::SetAt(Id(id), position, value) => {
                let value = value.into_param(model.instance(id)?.params().nth(position))?;
                model.set(id, position, value)
            }
            Edit::Add(parts) => return Reply::json(add(model, parts)?),
            Edit::Remove(ids) => model.remove(ids.iter().map(|id| id.0)),
            Edit::Redirect(from, to) => model.redirect(from.0, to.0),
            Edit::Header(fields) => model.set_header(fields.apply(model.header().clone())),
        }?;
        Reply::json(())
    }
}

fn numbers<'m>(instances: impl Iterator<Item = Instance<'m>>) -> Outcome {
    Reply::json(Vec::from_iter(instances.map(Instance::id)))
}

/// Adds an instance. Each known attribute is then set again, because only `Model::set` converts
/// whole numbers to reals where the dictionary declares a real.
fn add(model: &mut Model<'_>, parts: Parts) -> Outcome<InstanceId> {
    let id = model.add(input::record(parts)?)?;
    let attributes = model.instance(id)?.parts().flat_map(|it| it.attributes());
    let known = attributes.enumerate().filter(|(_, it)| it.0.is_some());
    let known = known.map(|(position, (_, value))| Ok((position, value.to_param()?)));
    for (position, value) in known.collect::<Outcome<Vec<_>>>()? {
        model.set(id, position, value)?;
    }
    Ok(id)
}
