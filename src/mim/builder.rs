//! Builders, whose named setters produce a record.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::{fmt, mem, ptr};

use smallvec::{SmallVec, smallvec};

use super::declaration::{Body, Declaration, DeclaredAttribute, Form, Kind, Layout, Name};
use super::{Domain, List, Logical, View};
use crate::{Error, Instance, InstanceId, IntoRecord, Param, Record, Result, Value};

/// A new instance of the entity that `V` views, for [`Sink::add`](crate::Sink::add).
///
/// It has a setter for each accessor of the view, inherited ones included, to call in any order.
/// An optional attribute that is not set is written as `$`. Adding fails if a required one is not
/// set, if an aggregate is out of its bounds or a set repeats an element, or if the entity is
/// abstract.
///
/// ```
/// use part21::mim::{LengthUnit, SiPrefix, SiUnit, SiUnitName};
/// # use part21::Sink;
/// # let mut model = part21::Model::new(part21::Header::new(part21::Header::AP242));
/// let si = SiUnit::builder().prefix(SiPrefix::Milli).name(SiUnitName::Metre);
/// let millimetre = model.add(si.with(LengthUnit::builder()))?;
/// assert!(model.get(millimetre).unwrap().is_a("length_unit"));
/// # Ok::<(), part21::Error>(())
/// ```
#[must_use = "a setter hands the builder on"]
pub struct Builder<V: View<'static>>(V::Setters<V>);

impl<V: View<'static>> Builder<V> {
    /// Makes the instance one of a second entity too, which is written as a complex instance.
    /// An attribute that both inherit needs setting on only one.
    pub fn with<W: View<'static>>(self, other: Builder<W>) -> Self {
        let (mut draft, other) = (self.into_draft(), other.into_draft());
        if draft.entities.is_empty() || other.entities.is_empty() {
            draft.entities.clear();
        } else {
            draft.entities.extend(other.entities);
        }
        draft.values.extend(other.values);
        draft.error = draft.error.or(other.error);
        Self(V::setters(draft))
    }

    fn into_draft(mut self) -> Draft {
        mem::take(self.0.draft())
    }

    /// The builder's entities (at least one), and the attributes that were set.
    pub(super) fn into_changes(self) -> Result<(Entities, Vec<(DeclaredAttribute, Param)>)> {
        let mut draft = self.into_draft();
        draft.check_usable()?;
        let (entity, mut changes) = (draft.entities[0], Vec::new());
        for attribute in Layout::of(&draft.entities).attributes {
            if draft
                .values
                .iter()
                .any(|(name, _)| ptr::eq(*name, attribute.name))
            {
                changes.push((attribute, draft.take(entity, &attribute)?));
            }
        }
        Ok((draft.entities, changes))
    }
}

impl<V: View<'static>> Deref for Builder<V> {
    type Target = V::Setters<V>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<V: View<'static>> DerefMut for Builder<V> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<V: View<'static>> fmt::Debug for Builder<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Builder").field(V::declaration()).finish()
    }
}

impl<V: View<'static>> IntoRecord for Builder<V> {
    fn into_record(self) -> Result<Record> {
        self.into_draft().finish()
    }
}

type Entities = SmallVec<[&'static Declaration; 2]>;

/// The state of a builder: its entities, the values set so far, and the first error.
#[derive(Debug, Default)]
pub struct Draft {
    /// Empty after a setter has moved the draft out of this builder.
    entities: Entities,
    /// Keyed by the address of the attribute's declared name. The last value set is used.
    values: Vec<(&'static Name, Param)>,
    error: Option<Error>,
}

/// The end of the `Deref` chain of inherited setters. It holds the draft.
#[derive(Debug)]
pub struct Root<Leaf>(pub(super) Draft, pub(super) PhantomData<Leaf>);

/// Setters that dereference, in the end, to a `Root`.
pub trait Chain {
    /// The draft at the root.
    fn draft(&mut self) -> &mut Draft;
}

impl<Leaf> Chain for Root<Leaf> {
    fn draft(&mut self) -> &mut Draft {
        &mut self.0
    }
}

impl<S: DerefMut<Target: Chain>> Chain for S {
    fn draft(&mut self) -> &mut Draft {
        (**self).draft()
    }
}

/// The body of every `builder`.
pub fn start<V: View<'static>>() -> Builder<V> {
    Builder(V::setters(Draft {
        entities: smallvec![V::declaration()],
        ..Draft::default()
    }))
}

/// The body of every setter. An inherited setter has only `&mut` access to the builder, so it moves
/// the draft out and returns a new builder.
pub fn set<V: View<'static>, T>(
    setters: &mut impl Chain,
    entity: &'static Declaration,
    field: usize,
    value: impl Input<T>,
) -> Builder<V> {
    let (mut draft, (owner, name)) = (mem::take(setters.draft()), entity.field(field));
    draft.set(owner, name, value.into_param());
    Builder(V::setters(draft))
}

impl Draft {
    fn set(&mut self, owner: &'static Declaration, name: &Name, value: Result<Param>) {
        let attribute = owner.attribute(name).ok_or_else(|| {
            Error::invalid_value(format!("{owner:?} has no attribute `{}`", name.text))
        });
        match attribute.and_then(|attribute| Ok((attribute.name, value?))) {
            Ok(value) => self.values.push(value),
            Err(error) => self.error = self.error.take().or(Some(error)),
        }
    }

    fn check_usable(&mut self) -> Result<()> {
        match self.error.take() {
            Some(error) => Err(error),
            None if self.entities.is_empty() => Err(Error::invalid_value(
                "this builder is spent: use the one that its setter returned",
            )),
            None => Ok(()),
        }
    }

    fn finish(mut self) -> Result<Record> {
        self.check_usable()?;
        let leaves = self.leaves()?;
        if let [leaf] = leaves[..] {
            let attributes = leaf.layout().attributes.iter();
            let params = attributes.map(|attribute| self.take(leaf, attribute));
            return Ok(Record::new(
                leaf.name.text,
                params.collect::<Result<Vec<_>>>()?,
            ));
        }
        let layout = Layout::of(&leaves);
        let parts = layout.lineage.iter().map(|&part| {
            let attributes = layout
                .attributes
                .iter()
                .filter(|it| ptr::eq(it.owner, part));
            let params = attributes.map(|attribute| self.take(part, attribute));
            Ok((
                part.name.text.to_ascii_uppercase(),
                params.collect::<Result<_>>()?,
            ))
        });
        Ok(Record {
            parts: parts.collect::<Result<_>>()?,
        })
    }

    /// The entities of the draft that are not supertypes of its other entities.
    fn leaves(&self) -> Result<Entities> {
        let is_above = |upper, lower: &'static Declaration| {
            lower.layout().lineage.iter().any(|&it| ptr::eq(it, upper))
        };
        let mut leaves = Entities::new();
        for &entity in &self.entities {
            if !leaves.iter().any(|&leaf| is_above(entity, leaf)) {
                leaves.retain(|leaf| !is_above(*leaf, entity));
                leaves.push(entity);
            }
        }
        for leaf in &leaves {
            if let Body::Entity { is_abstract, .. } = leaf.body
                && is_abstract
            {
                let message = format!("{leaf:?} is abstract: build one of its subtypes");
                return Err(Error::invalid_value(message));
            }
        }
        Ok(leaves)
    }

    fn take(&mut self, entity: &Declaration, attribute: &DeclaredAttribute) -> Result<Param> {
        let mut values = self.values.iter_mut();
        let given = values.rfind(|(name, _)| ptr::eq(*name, attribute.name));
        let param = given.map_or(Param::Null, |(_, it)| mem::replace(it, Param::Null));
        let checked = match (attribute.form, &param) {
            (Form::Derived, Param::Null) => return Ok(Param::Derived),
            (Form::Derived, _) => Err("is derived, and cannot be set".into()),
            (form, _) => check(form, &param),
        };
        checked.map(|()| param).map_err(|fault| {
            Error::invalid_value(format!("`{}` of {entity:?} {fault}", attribute.name.text))
        })
    }
}

/// Checks what the setters' types cannot: required values, sizes of aggregates, and repeats in
/// sets.
fn check(form: Form, param: &Param) -> Result<(), String> {
    match (form.underlying(), param) {
        (_, Param::Null) if !form.is_optional() => Err("is required".into()),
        (Form::Aggregate(kind, lower, upper, element), Param::List(elements)) => {
            let (least, most) = match kind {
                Kind::ARRAY => {
                    let size = lower
                        .zip(upper)
                        .map(|(lower, upper)| upper.saturating_sub(lower).saturating_add(1));
                    (size, size)
                }
                _ => (lower, upper),
            };
            let size = elements.len() as i64;
            if let Some(least) = least.filter(|&least| size < least) {
                return Err(format!("has {size} elements, and needs at least {least}"));
            }
            if let Some(most) = most.filter(|&most| size > most) {
                return Err(format!("has {size} elements, and may have at most {most}"));
            }
            if (kind == Kind::SET || matches!(element, Form::Unique(_)))
                && let Some(id) = repeated_reference(elements)
            {
                return Err(format!("holds {id} twice"));
            }
            elements.iter().try_for_each(|it| check(*element, it))
        }
        _ => Ok(()),
    }
}

fn repeated_reference(elements: &[Param]) -> Option<InstanceId> {
    let references = elements.iter().filter_map(|element| match element {
        Param::Reference(id) => Some(*id),
        _ => None,
    });
    let mut ids: SmallVec<[InstanceId; 8]> = references.collect();
    ids.sort_unstable();
    ids.windows(2).find(|it| it[0] == it[1]).map(|it| it[0])
}

/// What a setter takes for an attribute that reads as `T`.
///
/// | Attribute | Takes |
/// |---|---|
/// | string | `&str`, `String`, `Cow<str>` |
/// | number, boolean, logical, binary, enumeration, select | the type that it reads as |
/// | entity, select | [`InstanceId`] |
/// | aggregate | an array, slice or `Vec` of what the element takes |
/// | any | an `Option` of the above, or a [`Param`], whose kind is not checked |
///
/// Only this crate and its macro may implement it.
#[diagnostic::on_unimplemented(
    message = "an attribute of type `{T}` cannot be set to `{Self}`",
    note = "a reference is set to an `InstanceId`, such as `view.instance().id()`"
)]
pub trait Input<T> {
    #[doc(hidden)]
    fn into_param(self) -> Result<Param>;
}

/// The types of attributes that can hold a reference.
pub trait Referent {}

impl<V: View<'static>> Referent for V {}
impl Referent for Instance<'static> {}
impl Referent for Value<'static> {}

impl<T: Referent> Input<T> for InstanceId {
    fn into_param(self) -> Result<Param> {
        Ok(self.into())
    }
}

impl<T> Input<T> for Param {
    fn into_param(self) -> Result<Param> {
        Ok(self)
    }
}

impl<T, I: Input<T>> Input<T> for Option<I> {
    fn into_param(self) -> Result<Param> {
        self.map_or(Ok(Param::Null), I::into_param)
    }
}

macro_rules! inputs {
    ($($attribute:ty: $($given:ty),+ => $convert:expr;)*) => {$($(
        impl Input<$attribute> for $given {
            fn into_param(self) -> Result<Param> {
                let convert: fn(Self) -> Result<Param> = $convert;
                convert(self)
            }
        }
    )+)*};
}

inputs! {
    Cow<'static, str>: &str, String, &String, Cow<'_, str> => |it| Ok(it.into());
    i64: i64 => |it| Ok(it.into());
    f64: f64 => |it| Ok(it.into());
    bool: bool => |it| Ok(it.into());
    Logical: Logical, bool => |it| it.to_param();
    Vec<bool>: Vec<bool> => |it| Ok(Param::Binary(it));
}

impl<T: Domain<'static>, I: Input<T::Present>> Input<List<'static, T>> for Vec<I> {
    fn into_param(self) -> Result<Param> {
        self.into_iter().map(I::into_param).collect()
    }
}

impl<T: Domain<'static>, I: Input<T::Present>, const N: usize> Input<List<'static, T>> for [I; N] {
    fn into_param(self) -> Result<Param> {
        self.into_iter().map(I::into_param).collect()
    }
}

impl<T: Domain<'static>, I: Input<T::Present> + Clone> Input<List<'static, T>> for &[I] {
    fn into_param(self) -> Result<Param> {
        self.iter().cloned().map(I::into_param).collect()
    }
}
