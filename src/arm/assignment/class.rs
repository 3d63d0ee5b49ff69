//! Classes, and the libraries outside the file that define some of them.

use std::fmt;

use crate::arm::faults::{expect, malformed, untyped};
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, standard_of};
use crate::schema::{NameKey, SchemaKind};
use crate::{Instance, InstanceId, Param, Record, Result, Sink, mim};

object! {
    /// A class of things. It prints as its name, followed by its library if it has one.
    #[derive(Eq, Hash)]
    pub struct Class {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What its members have in common.
        description, with_description: OptionalText;
        /// The library that defines an external class.
        library: OptionalHeld<ClassLibrary>;
        /// The identifier of an external class in its library.
        external_id: OptionalText;
        origin: Origin;
    }
}

readers!(Class);
shareable!(Class);

impl Class {
    /// A named class.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            id: None,
            name: name.into(),
            description: None,
            library: None,
            external_id: None,
            origin: Origin::Nowhere,
        }
    }

    /// A class that a library defines under the identifier `external_id`.
    pub fn external(
        name: impl Into<String>,
        library: ClassLibrary,
        external_id: impl Into<String>,
    ) -> Self {
        Self {
            library: Some(library),
            external_id: Some(external_id.into()),
            ..Self::new(name)
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Group = expect(instance)?;
        let mut class = Self {
            id: reading.id_of(instance),
            name: reading.text(view.name()),
            description: reading.optional(view.description()),
            library: None,
            external_id: None,
            origin: Origin::Read(instance.id()),
        };
        if instance.is(const { NameKey::of("externally_defined_item") }) {
            class.external_id = source_item(reading, instance, "item_id");
            let source = instance.attribute("source").and_then(|source| {
                let fault = || malformed(instance, "`source`: expected an instance in the file");
                source.as_instance().ok_or_else(fault)
            });
            let library = source.and_then(|it| ClassLibrary::gather(reading, it));
            class.library = reading.keep(library);
        }
        Ok(class)
    }

    /// Like `gather`, but a class of an unknown type is blank and has a warning.
    pub(super) fn gather_any<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
    ) -> Result<Self> {
        reading.or_blank(instance, Self::gather, || Self::new(""))
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let mut params = vec![
            self.name().into(),
            self.description().map_or(Param::Null, Param::from),
        ];
        let mut entity = "class";
        if let Some(library) = &self.library {
            entity = "externally_defined_class";
            params.push(identifier(self.external_id().unwrap_or_default()));
            params.push(library.write(sink)?.into());
        }
        let class = sink.add(Record::new(entity, params))?;
        sink.add_id(class, self.id())?;
        Ok(class)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let external_id = self.external_id().filter(|it| !it.is_empty());
        match external_id.filter(|&it| it != self.name) {
            Some(id) if self.name.is_empty() => f.write_str(id)?,
            Some(id) => write!(f, "{} ({id})", self.name)?,
            None => f.write_str(&self.name)?,
        }
        match &self.library {
            Some(library) => write!(f, " in {}", library.id),
            None => Ok(()),
        }
    }
}

object! {
    /// A library of classes that is kept outside the file.
    #[derive(Eq, Hash)]
    pub struct ClassLibrary {
        /// Its identifier, such as `urn:plcs:rdl:std`.
        id: Text;
        /// What it holds.
        description, with_description: OptionalText;
        origin: Origin;
    }
}

readers!(ClassLibrary);
shareable!(ClassLibrary);

impl ClassLibrary {
    /// The library with this identifier.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            description: None,
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        expect::<mim::ExternalSource>(instance)?;
        Ok(Self {
            id: source_item(reading, instance, "source_id").unwrap_or_default(),
            description: reading.description_of(instance),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let entity = match standard_of(sink) {
            SchemaKind::Ap214 => "external_source",
            _ => "external_class_library",
        };
        let library = sink.add(Record::new(entity, [identifier(self.id())]))?;
        sink.add_description(library, self.description())?;
        Ok(library)
    }
}

fn identifier(text: &str) -> Param {
    Param::typed("IDENTIFIER", text)
}

/// The text of an identifier or message, with or without its keyword.
fn source_item<'m>(
    reading: &mut Reading<'m>,
    instance: Instance<'m>,
    attribute: &str,
) -> Option<String> {
    let text = instance.attribute(attribute).and_then(|value| {
        let fault = || malformed(instance, &format!("`{attribute}`: expected a string"));
        untyped(value).as_string().ok_or_else(fault)
    });
    reading.optional(text.map(Some))
}
