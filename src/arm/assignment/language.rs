//! The languages of attributes, and their translations.

use std::fmt;

use crate::arm::faults::{expect, malformed, target, untyped};
use crate::arm::links::Link;
use crate::arm::object::{Origin, list, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{check_items, write_object};
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

pub(in crate::arm) const PRIMARY: &str = "primary";
pub(in crate::arm) const TRANSLATED: &str = "translated";
pub(in crate::arm) const ALTERNATE_LANGUAGE: &str = "alternate language";
pub(in crate::arm) const ATTRIBUTE_VALUE: &str = "attribute_value";

object! {
    /// A language. It prints as `ger` or `ger-AT`.
    #[derive(Eq, Hash)]
    pub struct Language {
        /// Its code in ISO 639-2.
        code: Text;
        /// The code of a country in ISO 3166-1.
        country, with_country: OptionalText;
        origin: Origin;
    }
}

readers!(Language);
shareable!(Language);

impl Language {
    /// The language of that code, which must not be empty.
    pub fn new(code: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            country: None,
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Group = expect(instance)?;
        Ok(Self {
            code: reading.required(view.name())?.into_owned(),
            country: reading.optional(view.description()),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        sink.add(
            mim::Language::builder()
                .name(required(self.code(), "language code")?)
                .description(self.country()),
        )
    }

    fn assign(
        &self,
        sink: &mut impl Sink,
        attribute: &str,
        role: &str,
        items: &[InstanceId],
    ) -> Result<InstanceId> {
        let language = self.write(sink)?;
        let role = sink.add(mim::ClassificationRole::builder().name(role))?;
        let mut assignment = mim::AttributeLanguageAssignment::builder().assigned_class(language);
        sink.add(assignment.attribute_name(attribute).role(role).items(items))
    }
}

fn required<'a>(text: &'a str, what: &str) -> Result<&'a str> {
    Some(text)
        .filter(|it| !it.is_empty())
        .ok_or_else(|| Error::invalid_value(format!("the {what} is empty")))
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.country() {
            None | Some("") => f.write_str(&self.code),
            Some(country) => write!(f, "{}-{country}", self.code),
        }
    }
}

object! {
    /// The primary language of one attribute of items.
    #[derive(Eq, Hash)]
    pub struct LanguageIndication {
        /// The language.
        language: Held<Language>;
        /// The attribute, such as `name`.
        attribute_name: Text;
        /// What has the attribute.
        items: Many<InstanceId>;
    }
}

impl LanguageIndication {
    /// Says which language an attribute of the items is in.
    pub fn new(
        language: Language,
        attribute_name: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            language,
            attribute_name: attribute_name.into(),
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::AttributeLanguageAssignment = expect(instance)?;
        Ok(Self {
            language: Language::gather(reading, target(*view, "assigned_class")?)?,
            attribute_name: reading.text(view.attribute_name()),
            items: reading.items(instance),
        })
    }

    /// Writes the language, the role and the assignment.
    ///
    /// # Errors
    /// If the code or the attribute's name is empty, if there is no item or one is listed twice,
    /// or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        let attribute = required(self.attribute_name(), "attribute name")?;
        write_object(sink, "a language indication", |sink| {
            self.language.assign(sink, attribute, PRIMARY, &self.items)
        })
    }
}

object! {
    /// One attribute of items in another language.
    ///
    /// ```
    /// use part21::arm::{Assignment, AttributeTranslation, Language};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = AttributeTranslation::new(Language::new("ger"), "name", "Rad", [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "translation (name): Rad (ger)");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct AttributeTranslation {
        /// The language of the translation.
        language: Held<Language>;
        /// The attribute, such as `name`.
        attribute_name: Text;
        /// The translation.
        text: Text;
        /// What has the attribute.
        items: Many<InstanceId>;
    }
}

impl AttributeTranslation {
    /// Translates an attribute of the items.
    pub fn new(
        language: Language,
        attribute_name: impl Into<String>,
        text: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        let (attribute_name, text) = (attribute_name.into(), text.into());
        Self {
            language,
            attribute_name,
            text,
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::MultiLanguageAttributeAssignment = expect(instance)?;
        let indication: Option<mim::AttributeLanguageAssignment> =
            reading.carrier(Link::LANGUAGE, instance);
        let indication = indication.ok_or_else(|| malformed(instance, "has no language"))?;
        let value = instance.attribute(ATTRIBUTE_VALUE)?;
        let text = untyped(value).as_string();
        Ok(Self {
            language: Language::gather(reading, target(*indication, "assigned_class")?)?,
            attribute_name: reading.text(view.attribute_name()),
            text: text
                .ok_or_else(|| malformed(instance, &format!("{value} is no text")))?
                .into_owned(),
            items: reading.items(instance),
        })
    }

    /// Writes the translation with its role, and the assignment of its language. A `description`
    /// is typed as a text, and any other attribute as a label.
    ///
    /// # Errors
    /// As for [`LanguageIndication::write`].
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        let attribute = required(self.attribute_name(), "attribute name")?;
        let value = match attribute {
            "description" => mim::AttributeType::Text(self.text().into()),
            _ => mim::AttributeType::Label(self.text().into()),
        };
        write_object(sink, "a translation", |sink| {
            let role = sink.add(mim::AttributeValueRole::builder().name(ALTERNATE_LANGUAGE))?;
            let mut translation =
                mim::MultiLanguageAttributeAssignment::builder().attribute_name(attribute);
            let translation = sink.add(
                translation
                    .attribute_value(value)
                    .role(role)
                    .items(self.items()),
            )?;
            self.language
                .assign(sink, ATTRIBUTE_VALUE, TRANSLATED, &[translation])?;
            Ok(translation)
        })
    }
}
