//! Prints the text around the instances: header, anchors, references, sections and scopes.

use foldhash::HashSet;

use crate::diagnostic::{Error, InstanceId, Result};
use crate::model::header_shape::{self, REQUIRED};
use crate::model::{Anchor, Header};
use crate::syntax::{Param, Record, Token, number, print, string};

pub(crate) const SECTION_END: &[u8] = b"ENDSEC;\n";
pub(crate) const LAST_LINE: &[u8] = b"END-ISO-10303-21;\n";

/// Refuses what would not conform, unless the `old` header has it too.
pub(super) fn check(header: &Header, old: &Header) -> Result<()> {
    let refuse = |message: String| Err(Error::invalid_value(message));
    let is_changed = header.entities() != old.entities();
    for new in header
        .entities()
        .iter()
        .filter(|&new| is_changed && !old.entities().contains(new))
    {
        let (keyword, _) = new.first_part();
        if REQUIRED.contains(&keyword) {
            return refuse(format!(
                "the fields of {keyword} are set through the methods of `Header`"
            ));
        }
        if let Some(fault) = header_shape::fault(new) {
            return refuse(fault);
        }
        entity(new, &mut Vec::new())?;
    }
    let mut names = HashSet::default();
    let old_names: HashSet<_> = old.anchors().iter().map(Anchor::name).collect();
    for name in header.anchors().iter().map(Anchor::name) {
        if !names.insert(name) {
            return refuse(format!("there are two anchors <{name}>"));
        }
        if name.bytes().all(|byte| byte.is_ascii_digit()) && !old_names.contains(name) {
            return refuse(format!(
                "the name of the anchor <{name}> needs more than digits"
            ));
        }
    }
    let mut numbers = HashSet::default();
    let mut references = header
        .references()
        .iter()
        .map(|reference| reference.number());
    if header.references() != old.references()
        && let Some(number) = references.find(|&number| number == 0 || !numbers.insert(number))
    {
        return refuse(format!(
            "the number {number} of an external reference is zero or used twice"
        ));
    }
    links(header, &mut Vec::new())
}

/// Appends a header entity, with its semicolon.
pub(crate) fn entity(record: &Record, out: &mut Vec<u8>) -> Result<()> {
    if record.parts().len() > 1 {
        return Err(Error::invalid_value("a header entity has only one part"));
    }
    let (keyword, params) = record.first_part();
    print::part(keyword, params, 1, out)?;
    out.push(b';');
    Ok(())
}

/// Appends everything before the first DATA section.
pub(crate) fn opening(header: &Header, out: &mut Vec<u8>) -> Result<()> {
    out.extend(b"ISO-10303-21;\nHEADER;\n");
    for record in header.required_entities().iter().chain(header.entities()) {
        entity(record, out)?;
        out.push(b'\n');
    }
    out.extend(SECTION_END);
    links(header, out)
}

/// Appends the ANCHOR and REFERENCE sections.
pub(super) fn links(header: &Header, out: &mut Vec<u8>) -> Result<()> {
    if !header.anchors().is_empty() {
        out.extend(b"ANCHOR;\n");
        header
            .anchors()
            .iter()
            .try_for_each(|each| anchor(each, out))?;
        out.extend(SECTION_END);
    }
    if !header.references().is_empty() {
        out.extend(b"REFERENCE;\n");
        for reference in header.references() {
            number::print_name(
                if reference.id().is_some() { b'#' } else { b'@' },
                reference.number(),
                out,
            );
            out.push(b'=');
            print::resource(reference.uri(), out)?;
            out.extend(b";\n");
        }
        out.extend(SECTION_END);
    }
    Ok(())
}

pub(crate) fn anchor(anchor: &Anchor, out: &mut Vec<u8>) -> Result<()> {
    print::resource(anchor.name(), out)?;
    out.push(b'=');
    print::anchor_item(anchor.item(), 0, out)?;
    for (name, item) in anchor.tags() {
        print::checked(Token::TagOpen, &format!("{{{name}:"), out)
            .ok_or_else(|| Error::invalid_value(format!("`{name}` is not the name of a tag")))?;
        print::anchor_item(item, 0, out)?;
        out.push(b'}');
    }
    out.extend(b";\n");
    Ok(())
}

/// Appends the opening of a DATA section, with its name and schema if it has them.
pub(crate) fn data(named: Option<(&str, &str)>, out: &mut Vec<u8>) {
    out.extend(b"DATA");
    if let Some((name, schema)) = named {
        out.push(b'(');
        string::encode(name, out);
        out.extend(b",(");
        string::encode(schema, out);
        out.extend(b"))");
    }
    out.extend(b";\n");
}

pub(super) fn scope_start(owner: InstanceId, out: &mut Vec<u8>) {
    number::print_name(b'#', owner.0, out);
    out.extend(b"=&SCOPE\n");
}

pub(super) fn scope_end(exports: impl IntoIterator<Item = InstanceId>, out: &mut Vec<u8>) {
    out.extend(b"ENDSCOPE ");
    let start = out.len();
    for export in exports {
        out.push(if out.len() == start { b'/' } else { b',' });
        number::print_name(b'#', export.0, out);
    }
    if out.len() > start {
        out.extend(b"/ ");
    }
}

/// The parameter as text.
pub(super) fn field(value: &Param) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    print::param(value, 1, &mut text).map(|()| text)
}
