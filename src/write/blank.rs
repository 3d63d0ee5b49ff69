//! Creates an empty model.

use super::frame;
use crate::limits::Limits;
use crate::model::{DataSection, Header, Model, Schemas};
use crate::schema::Schema;
use crate::source::{Bytes, Source};
use crate::syntax::Level;

impl Model<'static> {
    /// A model without instances, to [`add`](Self::add) to. To write a file without keeping it in
    /// memory, use a [`Writer`](crate::Writer).
    ///
    /// ```
    /// use part21::{Header, Model, Record};
    /// let mut model = Model::new(Header::new(Header::AP242));
    /// model.add(Record::new("APPLICATION_CONTEXT", ["design".into()]))?;
    /// let mut text = Vec::new();
    /// model.write(&mut text)?;
    /// assert_eq!(part21::Reader::new().strict().parse(&text)?.len(), 1);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn new(mut header: Header) -> Self {
        // The source is a file with an empty header. Saving splices the real one in, like any edit.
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
