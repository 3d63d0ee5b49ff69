//! The rules of languages and translations (ISO/TS 10303-1105).

use std::borrow::Cow;

use foldhash::HashMap;

use super::checker::Checker;
use crate::arm::assignment::{ALTERNATE_LANGUAGE, ATTRIBUTE_VALUE, PRIMARY, TRANSLATED};
use crate::arm::faults::{malformed, target};
use crate::arm::links::Link;
use crate::{Instance, InstanceId, Result, mim};

/// An assignment that says that an attribute of its items is in a language.
struct Statement<'m> {
    assignment: Instance<'m>,
    items: Vec<InstanceId>,
    /// The attribute's name, interned so that a long name is not copied for each item.
    attribute: usize,
    /// The instance of the language, which is what the rules compare.
    language: InstanceId,
    /// The language and country codes, interned. Several instances may have the same codes.
    codes: usize,
}

/// An item, an attribute and a language.
type Text = (InstanceId, usize, u64);

impl Statement<'_> {
    fn texts(&self, by_codes: bool) -> impl Iterator<Item = Text> {
        let language = if by_codes {
            self.codes as u64
        } else {
            self.language.get()
        };
        self.items
            .iter()
            .map(move |&item| (item, self.attribute, language))
    }
}

/// For each statement in `all`, whether one of its [`Text`]s occurs more than `most` times in
/// `others`. Languages are compared by their codes if `by_codes`, and otherwise by instance.
fn clashes(
    all: &[Statement<'_>],
    others: &[&Statement<'_>],
    most: usize,
    by_codes: bool,
) -> Vec<bool> {
    let mut counts: HashMap<Text, usize> = HashMap::default();
    for text in others.iter().flat_map(|it| it.texts(by_codes)) {
        *counts.entry(text).or_default() += 1;
    }
    let is_too_often = |text| counts.get(&text).is_some_and(|&count| count > most);
    all.iter()
        .map(|it| it.texts(by_codes).any(is_too_often))
        .collect()
}

impl<'m> Checker<'m> {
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
            let is_proper = |it: &&mim::AttributeLanguageAssignment| {
                let role = self.equals(it.role().and_then(|it| it.name()), TRANSLATED);
                self.equals(it.attribute_name(), ATTRIBUTE_VALUE) != Some(false)
                    && (!has_all_rules || role != Some(false))
            };
            let holds = indications.iter().filter(is_proper).count() == 1;
            self.require(
                indications.len() == 1,
                instance,
                "multi_language_attribute_assignment.language_indication",
                "exactly one attribute_language_assignment must list it",
            );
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
        let mut numbers = HashMap::default();
        let (mut indications, mut is_primary, mut translations) = (vec![], vec![], vec![]);
        for view in self.all::<mim::AttributeLanguageAssignment>() {
            if let Some(it) =
                self.statement(view.instance(), view.attribute_name(), view, &mut numbers)
            {
                indications.push(it);
                is_primary
                    .push(self.equals(view.role().and_then(|it| it.name()), PRIMARY) == Some(true));
            }
        }
        for view in self.all::<mim::MultiLanguageAttributeAssignment>() {
            let indication = self.reading.sources(Link::LANGUAGE, view.instance()).next();
            translations.extend(indication.and_then(|indication| {
                self.statement(
                    view.instance(),
                    view.attribute_name(),
                    indication,
                    &mut numbers,
                )
            }));
        }
        let primaries = indications.iter().zip(is_primary).filter(|it| it.1);
        let primaries: Vec<_> = primaries.map(|it| it.0).collect();
        for (all, others, most, rule, demand) in [
            (
                &indications,
                indications.iter().collect(),
                1,
                "restrict_language_assignment_per_attribute.wr1",
                "an attribute may be given a language only once",
            ),
            (
                &translations,
                translations.iter().collect(),
                1,
                "multi_language_attribute_assignment.wr4",
                "an attribute may have only one translation into a language",
            ),
            (
                &translations,
                primaries,
                0,
                "multi_language_attribute_assignment.wr5",
                "an attribute must not be translated into its primary language",
            ),
        ] {
            let [by_instance, by_codes] = [false, true].map(|it| clashes(all, &others, most, it));
            for (at, statement) in all.iter().enumerate() {
                self.require(!by_instance[at], statement.assignment, rule, demand);
                // The rules compare instances, and so miss two with equal codes. Warn about that.
                if by_codes[at] && !by_instance[at] {
                    self.report(&malformed(statement.assignment, demand));
                }
            }
        }
    }

    /// `numbers` interns the attribute names and the language codes.
    fn statement(
        &mut self,
        assignment: Instance<'m>,
        attribute: Result<Cow<'_, str>>,
        indication: mim::AttributeLanguageAssignment<'m>,
        numbers: &mut HashMap<String, usize>,
    ) -> Option<Statement<'m>> {
        let mut number = |text: String| {
            let next = numbers.len();
            *numbers.entry(text).or_insert(next)
        };
        let language = target(*indication, "assigned_class").ok()?;
        let view = language.cast::<mim::Language>()?;
        let code = self.reading.required(view.name()).ok()?;
        let country = self
            .reading
            .optional(view.description())
            .unwrap_or_default();
        Some(Statement {
            assignment,
            attribute: number(self.reading.required(attribute).ok()?.into_owned()),
            language: language.id(),
            codes: number(format!("{code}-{country}")),
            items: self.reading.items(assignment),
        })
    }
}
