//! Follows the sections and scopes of a file, and records their offsets in its outline.

use super::declarations::{Declaration, Declarations};
use super::frame;
use super::window::Pause;
use crate::diagnostic::{Code, Diagnostic, InstanceId, Log};
use crate::limits::Limits;
use crate::model::{DataSection, Outline, Scope};
use crate::syntax::grammar::Statement;
use crate::syntax::{Level, TapeSlice};

/// In the order in which they must come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Header,
    Anchor,
    Reference,
    Data,
}

impl Section {
    fn keyword(self) -> &'static str {
        ["HEADER", "ANCHOR", "REFERENCE", "DATA"][self as usize]
    }

    fn of(keyword: &str) -> Option<Self> {
        [Self::Header, Self::Anchor, Self::Reference, Self::Data]
            .into_iter()
            .find(|s| s.keyword() == keyword)
    }
}

#[derive(Clone)]
pub(super) struct Structure {
    limits: Limits,
    pub(super) log: Log,
    pub(super) declarations: Declarations,
    pub(super) has_begun: bool,
    pub(super) open: Option<Section>,
    furthest: Option<Section>,
    /// Whether the last line has been read.
    pub(super) has_ended: bool,
    open_scopes: Vec<Scope>,
    has_scopes: bool,
    /// The instance whose record comes next, after its scope.
    pub(super) owner: Option<u64>,
}

impl Structure {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            limits,
            log: Log::new(limits.repeats),
            declarations: Declarations::default(),
            has_begun: false,
            open: None,
            furthest: None,
            has_ended: false,
            open_scopes: Vec::new(),
            has_scopes: false,
            owner: None,
        }
    }

    /// Whether all that belongs to the header has been read.
    pub(super) fn is_past_header(&self) -> bool {
        self.furthest == Some(Section::Data) || self.has_ended
    }

    fn warn(&mut self, offset: u64, message: impl Into<String>) {
        self.log
            .push(Diagnostic::warning(Code::SECTION, message).at(offset));
    }

    fn skip(&mut self, offset: u64, cause: &str) {
        self.log
            .push(Diagnostic::error(Code::SYNTAX, format!("{cause}; it is skipped")).at(offset));
    }

    fn begin(&mut self, offset: u64) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.warn(offset, "the first line, `ISO-10303-21;`, is missing");
        }
    }

    /// Makes `section` the open one, for a statement that belongs in it.
    pub(super) fn require(&mut self, section: Section, offset: u64, outline: &mut Outline) {
        if self.open != Some(section) {
            self.enter(section, offset, outline);
            self.warn(
                offset,
                format!("`{};` is missing before this", section.keyword()),
            );
            if section == Section::Data {
                self.declarations.push_unnamed_section(offset, outline);
            }
        }
    }

    fn enter(&mut self, section: Section, offset: u64, outline: &mut Outline) {
        self.begin(offset);
        self.close_unended(offset, outline);
        if self.furthest.is_none() {
            outline.links = offset as usize..offset as usize;
        }
        if self.furthest >= Some(section) && section != Section::Data {
            self.warn(
                offset,
                format!(
                    "the {} section is repeated or out of order",
                    section.keyword()
                ),
            );
        }
        match section {
            Section::Anchor => self
                .declarations
                .need(Level::Edition3, "an ANCHOR section", offset),
            Section::Reference => {
                self.declarations
                    .need(Level::References, "a REFERENCE section", offset)
            }
            Section::Header
                if matches!(self.furthest, Some(Section::Anchor | Section::Reference)) =>
            {
                let here = offset as usize..offset as usize;
                let early = std::mem::replace(&mut outline.links, here);
                outline.early_links.push(early);
            }
            Section::Header => {}
            Section::Data => {
                outline.data_end = None;
                outline.sections.push(DataSection {
                    name: None,
                    schema: None,
                    start: offset as usize,
                });
            }
        }
        (self.open, self.furthest) = (Some(section), self.furthest.max(Some(section)));
    }

    fn close_unended(&mut self, offset: u64, outline: &mut Outline) {
        if let Some(open) = self.open {
            self.warn(
                offset,
                format!("the {} section lacks its `ENDSEC;`", open.keyword()),
            );
            self.close(offset, 0, outline);
        }
    }

    fn close(&mut self, offset: u64, length: usize, outline: &mut Outline) {
        let (start, end) = (offset as usize, (offset + length as u64) as usize);
        match self.open.take() {
            None => self.warn(offset, "this `ENDSEC;` ends no section"),
            Some(Section::Data) => outline.data_end = Some(start),
            Some(_) if self.furthest == Some(Section::Data) => {}
            Some(Section::Header) => {
                (outline.header_end, outline.links) = (Some(start), end..end);
            }
            Some(_) => outline.links.end = end,
        }
        self.abandon_scopes(offset);
    }

    fn abandon_scopes(&mut self, offset: u64) {
        for scope in std::mem::take(&mut self.open_scopes) {
            let message = format!(
                "the scope of {0} lacks its `ENDSCOPE`, and so {0} its record",
                scope.owner
            );
            self.log.push(
                Diagnostic::error(Code::SYNTAX, message)
                    .at(offset)
                    .about(scope.owner),
            );
        }
    }

    pub(super) fn take(
        &mut self,
        declaration: Declaration,
        outline: &mut Outline,
    ) -> Result<(), Pause> {
        let offset = declaration.offset;
        let section = match (declaration.statement, &*declaration.keyword) {
            (Statement::Keyword, _) | (Statement::Entity, "DATA") => {
                return self.keyword(declaration, outline);
            }
            (Statement::ScopeStart(id), _) => {
                return self.begin_scope(InstanceId(id), &declaration, outline);
            }
            (Statement::ScopeEnd, _) => {
                self.end_scope(&declaration, outline);
                return Ok(());
            }
            (Statement::Anchor, _) => Section::Anchor,
            (Statement::Reference, _) => Section::Reference,
            _ => Section::Header,
        };
        if !self.is_past_header() {
            self.require(section, offset, outline);
            self.declarations.push(declaration);
        } else if section == Section::Header && self.open == Some(Section::Data) {
            self.skip(offset, "this record lacks a name such as `#1=`");
        } else {
            self.skip(
                offset,
                &format!(
                    "this belongs in the {} section, before all DATA",
                    section.keyword()
                ),
            );
        }
        Ok(())
    }

    fn keyword(&mut self, declaration: Declaration, outline: &mut Outline) -> Result<(), Pause> {
        let offset = declaration.offset;
        match (&*declaration.keyword, Section::of(&declaration.keyword)) {
            ("ISO-10303-21", _) if self.furthest.is_none() => {
                if std::mem::replace(&mut self.has_begun, true) {
                    self.warn(offset, "the first line is repeated");
                }
            }
            ("ISO-10303-21", _) => {
                self.cut_short(offset);
                self.log.push(frame::second_file().at(offset));
                return Err(Pause::Done);
            }
            ("END-ISO-10303-21", _) => {
                self.begin(offset);
                self.close_unended(offset, outline);
                if self.furthest.is_none() {
                    outline.links = offset as usize..offset as usize;
                }
                self.has_ended = true;
                if outline.sections.is_empty() {
                    self.declarations.need(
                        Level::Edition3,
                        "a file without a DATA section",
                        offset,
                    );
                }
            }
            ("ENDSEC", _) => self.close(offset, declaration.length, outline),
            (_, Some(section)) => {
                self.enter(section, offset, outline);
                match declaration.statement {
                    Statement::Entity => self.declarations.push_named_section(declaration, outline),
                    _ if section == Section::Data => {
                        self.declarations.push_unnamed_section(offset, outline)
                    }
                    _ => {}
                }
            }
            (keyword, None) => self.skip(
                offset,
                &format!("`{keyword:.40};` is no statement of ISO 10303-21"),
            ),
        }
        Ok(())
    }

    fn begin_scope(
        &mut self,
        owner: InstanceId,
        declaration: &Declaration,
        outline: &mut Outline,
    ) -> Result<(), Pause> {
        self.require(Section::Data, declaration.offset, outline);
        if self.open_scopes.len() >= self.limits.nesting {
            self.log.push(self.limits.too_deep().at(declaration.offset));
            return Err(Pause::Done);
        }
        if !std::mem::replace(&mut self.has_scopes, true) {
            self.declarations.first_scope = Some(declaration.offset);
        }
        self.open_scopes.push(Scope {
            owner,
            opening: declaration.span(),
            closing: 0..0,
            exports: Vec::new(),
            has_record: false,
        });
        Ok(())
    }

    fn end_scope(&mut self, declaration: &Declaration, outline: &mut Outline) {
        let Some(scope) = self.open_scopes.pop() else {
            return self.skip(declaration.offset, "this `ENDSCOPE` ends no scope");
        };
        self.owner = Some(scope.owner.0);
        let exports = declaration.tape().filter_map(TapeSlice::id).collect();
        outline.scopes.push(Scope {
            closing: declaration.span(),
            exports,
            ..scope
        });
    }

    /// Reports that the text ends at `offset`, before its last line.
    pub(super) fn cut_short(&mut self, offset: u64) {
        self.abandon_scopes(offset);
        let message = "the file is cut short: it ends without `END-ISO-10303-21;`";
        self.log
            .push(Diagnostic::error(Code::TRUNCATED, message).at(offset));
    }
}
