//! Decodes and checks header entities, anchors, references and the names of sections.
//!
//! They are queued here until the encoding of the file is known.

use std::mem::{replace, take};
use std::ops::Range;

use encoding_rs::Encoding;
use foldhash::HashSet;

use crate::diagnostic::{Code, Diagnostic, InstanceId, Log, Result};
use crate::model::header_shape::{self, REQUIRED};
use crate::model::{Anchor, ExternalReference, HeaderEntity, Outline};
use crate::syntax::grammar::Statement;
use crate::syntax::repair::Repair;
use crate::syntax::{Level, Param, Record, TapeSlice, Word, number, print};

#[derive(Clone, Default)]
pub(super) struct Declarations {
    header: Vec<Declaration>,
    /// The index and offset of each DATA section, with its parameters if it has any.
    sections: Vec<(usize, u64, Option<Declaration>)>,
    /// Features to check against the declared level: the level needed, a name and an offset.
    needs: Vec<(Level, &'static str, u64)>,
    pub(super) first_scope: Option<u64>,
    has_decoded_header: bool,
    has_named_sections: bool,
    section_names: HashSet<String>,
    schema_names: HashSet<String>,
}

/// A statement that is not an instance. The scanner hands it to the pass, which knows the section.
#[derive(Clone)]
pub(super) struct Declaration {
    pub(super) statement: Statement,
    pub(super) keyword: String,
    /// Its text, after any repair.
    pub(super) text: Vec<u8>,
    pub(super) words: Vec<Word>,
    /// Its offset and length in the file, before any repair.
    pub(super) offset: u64,
    pub(super) length: usize,
    pub(super) repair: Option<Repair>,
}

impl Declaration {
    pub(super) fn tape(&self) -> TapeSlice<'_> {
        TapeSlice {
            text: &self.text,
            words: &self.words,
        }
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.offset as usize..(self.offset + self.length as u64) as usize
    }
}

fn param(tape: TapeSlice<'_>, encoding: &'static Encoding) -> Result<Param> {
    tape.to_param(encoding, &|slot| InstanceId(slot.into()))
}

impl Declarations {
    pub(super) fn push(&mut self, declaration: Declaration) {
        self.header.push(declaration);
    }

    pub(super) fn push_unnamed_section(&mut self, offset: u64, outline: &Outline) {
        self.sections
            .push((outline.sections.len() - 1, offset, None));
    }

    pub(super) fn push_named_section(&mut self, declaration: Declaration, outline: &Outline) {
        if !replace(&mut self.has_named_sections, true) {
            self.need(Level::Edition2, "a named DATA section", declaration.offset);
        }
        self.sections.push((
            outline.sections.len() - 1,
            declaration.offset,
            Some(declaration),
        ));
    }

    pub(super) fn need(&mut self, level: Level, feature: &'static str, offset: u64) {
        self.needs.push((level, feature, offset));
    }

    pub(super) fn has_pending(&self) -> bool {
        !(self.has_decoded_header
            && self.sections.is_empty()
            && self.needs.is_empty()
            && self.first_scope.is_none())
    }

    /// Call it once the whole header has been read, and again whenever more is pending.
    pub(super) fn decode(
        &mut self,
        encoding: &'static Encoding,
        outline: &mut Outline,
        log: &mut Log,
    ) {
        if !replace(&mut self.has_decoded_header, true) {
            self.decode_header(encoding, outline, log);
        }
        for (index, offset, declaration) in take(&mut self.sections) {
            let fault = self.decode_section(index, declaration, encoding, outline);
            log.extend(fault.map(|fault| Diagnostic::warning(Code::SECTION, fault).at(offset)));
        }
        let declared = Level::parse(outline.header.implementation_level());
        for (level, feature, offset) in take(&mut self.needs) {
            log.extend(level.fault(declared, feature).map(|fault| fault.at(offset)));
        }
        if let Some(offset) = self
            .first_scope
            .take()
            .filter(|_| declared > Some(Level::Edition1))
        {
            let message = "only implementation level 2;1 has scopes";
            log.push(Diagnostic::warning(Code::IMPLEMENTATION_LEVEL, message).at(offset));
        }
    }

    fn decode_header(&mut self, encoding: &'static Encoding, outline: &mut Outline, log: &mut Log) {
        let (mut names, mut numbers) = (HashSet::default(), HashSet::default());
        let (mut required, mut has_values) = ([None; 3], false);
        for declaration in take(&mut self.header) {
            let offset = declaration.offset;
            let repeated = |name: String| {
                Diagnostic::error(
                    Code::DUPLICATE_ID,
                    format!("{name} is defined twice; this one is skipped"),
                )
            };
            let fault = match declaration.statement {
                Statement::Anchor => anchor(&declaration, encoding).map(|anchor| {
                    if !names.insert(anchor.name().to_owned()) {
                        return Some(repeated(format!("the anchor <{}>", anchor.name())));
                    }
                    outline.header.anchors.push(anchor);
                    outline.anchor_offsets.push(offset);
                    None
                }),
                Statement::Reference => Ok(match reference(&declaration) {
                    reference if numbers.insert(reference.number) => {
                        if reference.id().is_none() && !replace(&mut has_values, true) {
                            self.need(Level::Values, "a value instance", offset);
                        }
                        outline.header.references.push(reference);
                        None
                    }
                    reference => Some(repeated(format!("the number {}", reference.number))),
                }),
                _ => self.entity(&declaration, encoding, outline, &mut required),
            };
            let skipped = |error| {
                Some(Diagnostic::error(
                    Code::SYNTAX,
                    format!("{error}; this is skipped"),
                ))
            };
            log.extend(fault.unwrap_or_else(skipped).map(|fault| fault.at(offset)));
        }
        let header_end = outline.header_end.unwrap_or(outline.links.start) as u64;
        let mut warn =
            |message, offset| log.push(Diagnostic::warning(Code::HEADER, message).at(offset));
        for (keyword, _) in REQUIRED
            .iter()
            .zip(required)
            .filter(|(_, offset)| offset.is_none())
        {
            warn(format!("the header lacks {keyword}"), header_end);
        }
        let level = outline.header.implementation_level();
        if let Some(offset) = required[0].filter(|_| Level::parse(level).is_none()) {
            warn(
                format!("'{level:.20}' is no implementation level, such as '2;1'"),
                offset,
            );
        }
        self.schema_names = outline
            .header
            .schemas()
            .iter()
            .map(|s| header_shape::schema_name(s))
            .collect();
    }

    /// `required` has the offset of each required entity seen so far.
    fn entity(
        &mut self,
        declaration: &Declaration,
        encoding: &'static Encoding,
        outline: &mut Outline,
        required: &mut [Option<u64>; 3],
    ) -> Result<Option<Diagnostic>> {
        let keyword = &*declaration.keyword;
        let params = declaration.tape().map(|tape| param(tape, encoding));
        let record = Record::new(keyword, params.collect::<Result<Vec<_>>>()?);
        let mut fault = header_shape::fault(&record);
        match REQUIRED.iter().position(|&required| required == keyword) {
            Some(index) if required[index].is_some() => {
                fault = Some(format!("{keyword} is repeated; only the first counts"));
            }
            Some(index) => {
                if required[index..].iter().any(Option::is_some)
                    || !outline.header.entities.is_empty()
                {
                    fault.get_or_insert(format!(
                        "the header must start with {}, in this order",
                        REQUIRED.join(", ")
                    ));
                }
                required[index] = Some(declaration.offset);
                outline.header.set_fields_from(&record);
            }
            None => {
                self.need(
                    header_shape::level(keyword),
                    "this header entity",
                    declaration.offset,
                );
                outline.header.entities.push(record.clone());
            }
        }
        let is_conforming = declaration.repair.is_none();
        outline.header_entities.push(HeaderEntity {
            record,
            span: declaration.span(),
            is_conforming,
        });
        Ok(fault.map(|fault| Diagnostic::warning(Code::HEADER, fault)))
    }

    fn decode_section(
        &mut self,
        index: usize,
        declaration: Option<Declaration>,
        encoding: &'static Encoding,
        outline: &mut Outline,
    ) -> Option<String> {
        const UNNAMED: &str = "each of several DATA sections needs a name and a schema";
        let Some(declaration) = declaration else {
            return (index > 0).then(|| UNNAMED.into());
        };
        let params: Vec<_> = declaration
            .tape()
            .map_while(|tape| param(tape, encoding).ok())
            .collect();
        let mut texts = Vec::new();
        params.iter().for_each(|param| {
            param.for_each_leaf(|leaf| {
                if let Param::String(text) = leaf {
                    texts.push(text.clone())
                }
            })
        });
        let (name, schema) = (texts.first().cloned(), texts.get(1).cloned());
        (outline.sections[index].name, outline.sections[index].schema) =
            (name.clone(), schema.clone());
        let (Some(name), Some(schema), [Param::String(_), Param::List(schemas)]) =
            (name, schema, &*params)
        else {
            return Some("a DATA section opens like `DATA('name',('SCHEMA'));`".into());
        };
        if !self.section_names.insert(name) {
            Some("an earlier DATA section has the same name".into())
        } else if schemas.len() > 1
            || !self
                .schema_names
                .contains(&header_shape::schema_name(&schema))
        {
            Some("a DATA section names exactly one schema, which FILE_SCHEMA lists".into())
        } else {
            (index == 1 && outline.sections[0].name.is_none()).then(|| UNNAMED.into())
        }
    }
}

fn anchor(declaration: &Declaration, encoding: &'static Encoding) -> Result<Anchor> {
    let item = |tape: Option<TapeSlice<'_>>| {
        let item = tape.map_or(Ok(Param::Null), |tape| param(tape, encoding))?;
        print::anchor_item(&item, 0, &mut Vec::new()).map(|()| item)
    };
    let mut tape = declaration.tape();
    let name = tape
        .next()
        .and_then(TapeSlice::resource)
        .unwrap_or_default();
    let mut anchor = Anchor::new(name, item(tape.next())?);
    while let Some(tag) = tape.next().and_then(TapeSlice::token) {
        let name = tag[1..]
            .split(|&byte| byte == b':')
            .next()
            .unwrap_or_default();
        anchor = anchor.with_tag(String::from_utf8_lossy(name), item(tape.next())?);
    }
    Ok(anchor)
}

fn reference(declaration: &Declaration) -> ExternalReference {
    let mut tape = declaration.tape();
    let name = tape.next().and_then(TapeSlice::token).unwrap_or(b"#0");
    let uri = tape
        .next()
        .and_then(TapeSlice::resource)
        .unwrap_or_default();
    match (name[0], number::name(name).unwrap_or_default()) {
        (b'#', number) => ExternalReference::entity(number, uri),
        (_, number) => ExternalReference::value(number, uri),
    }
}
