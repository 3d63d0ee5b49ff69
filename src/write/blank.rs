//! A model that starts from nothing.

use super::frame;
use crate::limits::Limits;
use crate::model::{DataSection, Header, Model, Schemas};
use crate::schema::Schema;
use crate::source::{Bytes, Source};
use crate::syntax::Level;

impl Model<'static> {
    /// A model without instances, to [`add`](Self::add) to. To write a file without keeping it in
    /// memory, use a [`Writer`](crate::Writer).
    pub fn new(mut header: Header) -> Self {
        // Its source is a file without a header, which saving then splices in as any edit.
        let text = [
            b"ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n",
            frame::SECTION_END,
            frame::LAST_LINE,
        ]
        .concat();
        let place = |word: &[u8]| memchr::memmem::find(&text, word).unwrap_or_default();
        let (header_end, data) = (place(b"ENDSEC"), place(b"DATA"));
        let mut model = Self::without_instances(
            Source::plain(Bytes::Owned(text), None),
            Schemas::new(Schema::builtin),
            Limits::new(),
        );
        let outline = &mut model.outline;
        (outline.header_end, outline.links) = (Some(header_end), data - 1..data - 1);
        outline.sections.push(DataSection {
            name: None,
            schema: None,
            start: data,
        });
        outline.data_end = Some(data + b"DATA;\n".len());
        header.fit_level(Level::Edition1);
        model.put_header(header);
        model
    }
}
