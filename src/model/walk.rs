//! Traverses references from an instance, and finds its inverse attributes and supertypes.

use foldhash::HashSet;

use super::Instance;
use crate::schema::NameKey;

impl<'m> Instance<'m> {
    /// This instance, and then all that it refers to through at most `max_depth` references. Each
    /// comes once, the nearest first.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let product = model.instance(3)?;
    /// assert_eq!(product.traverse(1).len(), 2);
    /// assert_eq!(product.traverse(usize::MAX)[2].type_name(), "APPLICATION_CONTEXT");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn traverse(self, max_depth: usize) -> Vec<Self> {
        let mut seen = HashSet::from_iter([self.slot()]);
        let mut found = vec![self];
        let mut level = 0..1;
        for _ in 0..max_depth {
            for at in level.clone() {
                let targets = found[at].target_slots().filter(|&slot| seen.insert(slot));
                found.extend(targets.map(|slot| self.model().at(slot)));
            }
            level = level.end..found.len();
            if level.is_empty() {
                break;
            }
        }
        found
    }

    /// The instances in its INVERSE attribute of that name, in file order and each once. `None` if
    /// the bound schema declares no such attribute for it.
    ///
    /// ```
    /// let schema = part21::Schema::parse(
    ///     "SCHEMA shop;
    ///        ENTITY bolt; INVERSE joints : SET OF joint FOR used; END_ENTITY;
    ///        ENTITY joint; used, spare : bolt; END_ENTITY;
    ///      END_SCHEMA;",
    /// )?;
    /// let text = b"ISO-10303-21;DATA;#1=BOLT();#2=BOLT();#3=JOINT(#1,#2);ENDSEC;END-ISO-10303-21;";
    /// let model = part21::Reader::new().schema(&schema).parse(text)?;
    /// assert_eq!(model.instance(1)?.inverse("joints"), Some(vec![model.instance(3)?]));
    /// assert_eq!(model.instance(2)?.inverse("joints"), Some(vec![]));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn inverse(self, name: &str) -> Option<Vec<Self>> {
        let schema = self.model().schema();
        let dictionary = &*schema.dictionary;
        // A subtype may redeclare the attribute, and subtypes come last in a lineage.
        let role = (self.layout().parts.iter())
            .filter_map(|part| part.entity)
            .flat_map(|entity| dictionary.lineage(entity).iter().rev())
            .filter_map(|entity| schema.rules.entities.get(entity.0 as usize))
            .flat_map(|rules| &rules.inverses)
            .find(|inverse| inverse.name.eq_ignore_ascii_case(name))?
            .role;
        let key = |entity| NameKey::of(&dictionary.entity(entity).name);
        let (user, owner) = (key(role.entity), key(role.attribute_ref.owner));
        let attribute = NameKey::of(&dictionary.attribute(role.attribute_ref).name);
        let uses_self = |referrer: &Self| {
            let value = referrer.attribute_value(owner, attribute);
            value.is_some_and(|it| it.tape.target_slots().any(|slot| slot == self.slot()))
        };
        let users = self.referrers().filter(|referrer| referrer.is(user));
        Some(users.filter(uses_self).collect())
    }

    /// The long name of each entity that it [is of](Self::is_a), in upper case and sorted.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let names = model.instance(2)?.entity_names();
    /// assert_eq!(names, ["APPLICATION_CONTEXT_ELEMENT", "PRODUCT_CONTEXT"]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn entity_names(self) -> Vec<String> {
        let mut names = Vec::new();
        for part in &self.layout().parts {
            match self.model().types.schemas.find(&part.name) {
                Some((dictionary, entity)) => {
                    let lineage = dictionary.lineage(entity).iter();
                    names.extend(lineage.map(|&it| dictionary.entity(it).name.to_uppercase()));
                }
                None => names.push(part.name.to_string()),
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}
