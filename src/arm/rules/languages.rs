//! The rules of languages and translations (ISO/TS 10303-1105).

use std::borrow::Cow;

use foldhash::HashMap;

use super::Checker;
use crate::arm::assignment::{ALTERNATE_LANGUAGE, ATTRIBUTE_VALUE, PRIMARY, TRANSLATED};
use crate::arm::links::Link;
use crate::arm::{AttributeTranslation, Language, LanguageIndication};
use crate::{InstanceId, Result, mim};

/// An item, with the number of an attribute in a language.
type Text = (InstanceId, usize);

/// Numbers each attribute in a language, so that a long name is not copied for each item.
#[derive(Default)]
struct Texts(HashMap<(String, String), usize>);

impl Texts {
    fn of(&mut self, items: &[InstanceId], attribute: &str, language: &Language) -> Vec<Text> {
        let (next, key) = (self.0.len(), (attribute.to_owned(), language.to_string()));
        let number = *self.0.entry(key).or_insert(next);
        items.iter().map(|&item| (item, number)).collect()
    }
}

fn count(texts: &[Vec<Text>]) -> HashMap<Text, usize> {
    let mut counts = HashMap::default();
    for &text in texts.iter().flatten() {
        *counts.entry(text).or_default() += 1;
    }
    counts
}

impl Checker<'_> {
    pub(super) fn languages(&mut self) {
        // ISO 10303-214 is older than the module, and has only the rules on roles.
        let has_all_rules = !self.follows(&["AUTOMOTIVE_DESIGN", "PDM_SCHEMA"]);
        let is_given =
            |text: Result<Cow<'_, str>>| text.ok().map(|it| !it.is_empty() || !has_all_rules);
        for language in self.all::<mim::Language>() {
            self.require(
                is_given(language.name()),
                language.instance(),
                "language.wr1",
                "its code is empty",
            );
        }
        for indication in self.all::<mim::AttributeLanguageAssignment>() {
            let role = self
                .reading
                .required(indication.role().and_then(|it| it.name()))
                .ok();
            let (holds, instance) = (
                role.map(|it| it == PRIMARY || it == TRANSLATED),
                indication.instance(),
            );
            let demand = "its role must be `primary` or `translated`";
            self.require(holds, instance, "attribute_language_assignment.wr1", demand);
            let holds = is_given(indication.attribute_name());
            self.require(
                holds,
                instance,
                "attribute_language_assignment.wr2",
                "it must name an attribute",
            );
        }
        for translation in self.all::<mim::MultiLanguageAttributeAssignment>() {
            let instance = translation.instance();
            let holds = self.equals(
                translation.role().and_then(|it| it.name()),
                ALTERNATE_LANGUAGE,
            );
            let demand = "its role must be `alternate language`";
            self.require(
                holds,
                instance,
                "multi_language_attribute_assignment.wr1",
                demand,
            );
            let indications: Vec<mim::AttributeLanguageAssignment> =
                self.reading.sources(Link::LANGUAGE, instance).collect();
            let holds = matches!(indications[..], [only]
                if self.equals(only.attribute_name(), ATTRIBUTE_VALUE) != Some(false)
                    && (!has_all_rules || self.equals(only.role().and_then(|it| it.name()), TRANSLATED) != Some(false)));
            let demand = "it needs one language, assigned as `translated` to `attribute_value`";
            self.require(
                holds,
                instance,
                "multi_language_attribute_assignment.wr2",
                demand,
            );
            let holds = is_given(translation.attribute_name());
            self.require(
                holds,
                instance,
                "multi_language_attribute_assignment.wr3",
                "it must name an attribute",
            );
        }
        if has_all_rules {
            self.repeated_languages();
        }
    }

    fn repeated_languages(&mut self) {
        let indications = self.objects(LanguageIndication::all(self.model));
        let translations = self.objects(AttributeTranslation::all(self.model));
        let mut texts = Texts::default();
        let indicated = indications
            .iter()
            .map(|it| texts.of(it.items(), it.attribute_name(), it.language()));
        let indicated: Vec<_> = indicated.collect();
        let alternates = translations
            .iter()
            .map(|it| texts.of(it.items(), it.attribute_name(), it.language()));
        let alternates: Vec<_> = alternates.collect();
        let (primary, translated) = (count(&indicated), count(&alternates));
        for (it, texts) in indications.iter().zip(indicated) {
            let holds = texts.iter().all(|text| primary[text] == 1);
            let demand = "an attribute may be given a language only once";
            self.require(
                holds,
                it.instance(),
                "restrict_language_assignment_per_attribute.wr1",
                demand,
            );
        }
        for (it, texts) in translations.iter().zip(alternates) {
            let holds = texts.iter().all(|text| translated[text] == 1);
            let demand = "an attribute may have only one translation into a language";
            self.require(
                holds,
                it.instance(),
                "multi_language_attribute_assignment.wr4",
                demand,
            );
            let holds = texts.iter().all(|text| !primary.contains_key(text));
            let demand = "an attribute must not be translated into its primary language";
            self.require(
                holds,
                it.instance(),
                "multi_language_attribute_assignment.wr5",
                demand,
            );
        }
    }
}
