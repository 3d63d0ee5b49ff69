//! Edits from untyped values, as a script has them. The dictionary supplies their types.

use super::edit::position_of;
use super::{AttributeKey, Instance, Model};
use crate::diagnostic::{Error, ErrorKind, InstanceId, Result};
use crate::schema::Type;
use crate::syntax::{Param, Record};

impl Model<'_> {
    /// Like [`set`](Self::set), but where the dictionary declares an enumeration, a string is
    /// converted to the item of that name, in any case.
    ///
    /// ```
    /// let mut model = part21::open("test-data/bracket.stp")?;
    /// model.assign(11, "prefix", "kilo")?;
    /// assert_eq!(model.instance(11)?.attribute("prefix")?.to_string(), ".KILO.");
    /// assert!(model.assign(11, "prefix", "huge").is_err());
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`set`](Self::set), and if the enumeration has no such item.
    pub fn assign<'a>(
        &mut self,
        id: impl Into<InstanceId>,
        attribute: impl Into<AttributeKey<'a>>,
        value: impl Into<Param>,
    ) -> Result<()> {
        let (instance, mut value) = (self.instance(id)?, value.into());
        let position = position_of(instance, attribute.into())?;
        self.strings_to_enumerations(instance, position, &mut value)?;
        self.set(instance.id(), position, value)
    }

    /// Adds an instance of an entity, and [assigns](Self::assign) these attributes. The others are
    /// `$`, or `*` where they are derived. Attributes of an entity that the dictionary lacks are
    /// given by position.
    ///
    /// ```
    /// let mut model = part21::Model::new(part21::Header::new(part21::Header::AP242));
    /// let id = model.add_with("cartesian_point", [("coordinates".into(), [0, 2].into())])?;
    /// assert_eq!(model.instance(id)?.to_string(), "#1=CARTESIAN_POINT($,(0.,2.));");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`assign`](Self::assign), and if an attribute is given twice.
    pub fn add_with<'a>(
        &mut self,
        entity: &str,
        attributes: impl IntoIterator<Item = (AttributeKey<'a>, Param)>,
    ) -> Result<InstanceId> {
        let attributes: Vec<_> = attributes.into_iter().collect();
        let blanks = self.blank_params(entity);
        let blanks = blanks.unwrap_or_else(|| vec![Param::Null; attributes.len()]);
        // Attributes are looked up through an instance, so a blank one is added first.
        let id = self.add(Record::new(entity, blanks.clone()))?;
        let params = self.filled_params(id, blanks, attributes);
        match params.and_then(|params| self.replace(id, Record::new(entity, params))) {
            Ok(()) => Ok(id),
            Err(error) => self.remove([id]).and(Err(error)),
        }
    }

    fn blank_params(&self, entity: &str) -> Option<Vec<Param>> {
        let (dictionary, entity) = self.types.schemas.find(entity)?;
        let lineage = dictionary.lineage(entity).iter();
        let redeclarations = lineage.flat_map(|&it| &dictionary.entity(it).redeclarations);
        let derived = redeclarations.filter(|it| it.derived);
        let blank =
            |attribute_ref| match derived.clone().any(|it| it.attribute_ref == attribute_ref) {
                true => Param::Derived,
                false => Param::Null,
            };
        Some(dictionary.attribute_refs(entity).map(blank).collect())
    }

    fn filled_params(
        &self,
        id: InstanceId,
        mut params: Vec<Param>,
        attributes: Vec<(AttributeKey<'_>, Param)>,
    ) -> Result<Vec<Param>> {
        let instance = self.instance(id)?;
        let (entity, count) = (instance.type_name(), params.len());
        let mut is_given = vec![false; count];
        for (key, mut value) in attributes {
            let position = position_of(instance, key)?;
            if position >= count {
                let message = format!("{entity} has {count} attributes, so none at {position}");
                return Err(Error::new(ErrorKind::NotFound, message));
            }
            if std::mem::replace(&mut is_given[position], true) {
                let message = format!("the attribute at {position} of {entity} is given twice");
                return Err(Error::invalid_value(message));
            }
            self.strings_to_enumerations(instance, position, &mut value)?;
            self.integers_to_reals(instance, position, &mut value);
            params[position] = value;
        }
        Ok(params)
    }

    fn strings_to_enumerations(
        &self,
        instance: Instance<'_>,
        position: usize,
        value: &mut Param,
    ) -> Result<()> {
        let mut fault = None;
        self.for_each_declared(instance, position, value, |leaf, declared| {
            let (Param::String(text), Type::Enumeration(items)) = (&*leaf, declared) else {
                return;
            };
            match items.iter().find(|item| item.eq_ignore_ascii_case(text)) {
                Some(item) => *leaf = Param::Enumeration(item.to_string()),
                None => fault = Some(format!("`{text}` is none of {}", items.join(", "))),
            }
        });
        fault.map_or(Ok(()), |it| {
            Err(Error::invalid_value(it).about(instance.id()))
        })
    }
}
