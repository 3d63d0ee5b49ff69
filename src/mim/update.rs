//! Setting attributes of a loaded instance through the setters of a builder.

use super::{Builder, View};
use crate::model::splice;
use crate::syntax::{print, spans};
use crate::{Error, ErrorKind, InstanceId, Model, Result, ValueKind};

impl Model<'_> {
    /// Sets only the attributes that were set on the builder. The instance may be of a subtype, or
    /// complex. The rest of its record keeps its text.
    ///
    /// ```
    /// use part21::mim::Group;
    /// # let mut model = part21::parse(b"ISO-10303-21;DATA;#1=CLASS('a','b');ENDSEC;END-ISO-10303-21;")?;
    /// // #1=CLASS('a','b');
    /// model.update(1, Group::builder().name("spares"))?;
    /// assert_eq!(model.instance(1)?.to_string(), "#1=CLASS('spares','b');");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the instance is not of the builder's entity, if a value is one that adding would refuse,
    /// or if the instance derives the attribute. The model is then as it was.
    pub fn update<V: View<'static>>(
        &mut self,
        id: impl Into<InstanceId>,
        changes: Builder<V>,
    ) -> Result<()> {
        let instance = self.instance(id)?;
        let refuse = |fault: String| {
            let message = format!("{} {} {fault}", instance.id(), instance.type_name());
            Error::new(ErrorKind::InvalidValue, message).about(instance.id())
        };
        let (entities, changes) = changes.into_changes()?;
        if let Some(entity) = entities.iter().find(|it| !it.admits(instance)) {
            return Err(refuse(format!("is no {entity:?}")));
        }
        let text = instance.text();
        let spans = spans::parameters(text, instance.is_complex());
        let mut replacements = Vec::new();
        for (attribute, param) in changes {
            let name = attribute.name.text;
            let position = entities[0].position(instance, &attribute);
            let position =
                position.ok_or_else(|| refuse(format!("has too few parameters for `{name}`")))?;
            if instance
                .params()
                .nth(position)
                .is_some_and(|it| it.kind() == ValueKind::Derived)
            {
                return Err(refuse(format!("derives `{name}`")));
            }
            let mut value = Vec::new();
            print::param(&param, 1 + usize::from(instance.is_complex()), &mut value)?;
            replacements.push((spans[position].clone(), value));
        }
        replacements.sort_by_key(|(span, _)| span.start);
        self.set_text(instance.slot(), splice(text, replacements))
    }
}
