//! What all views share: the checked cast, and the lookup of an attribute's parameter.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;

use super::builder::{Chain, Draft, Root};
use super::declaration::{Body, Declaration, DeclaredAttribute, Name};
use super::domain::{Domain, Place};
use crate::{Instance, InstanceId, Model, Result, Schema, Value};

/// A typed view of an instance. [`entities!`](crate::entities) implements it.
///
/// [`Model::all`] and [`Instance::cast`] make views. A view dereferences to the view of its first
/// supertype, and in the end to a [`Handle`] and its [`Instance`]; so `view.cast()` gives the view
/// of a subtype, or of another part of a complex instance. Views of one instance are equal.
///
/// Only the macro may implement it: its hidden items are not part of the API.
///
/// ```
/// use part21::mim::{self, View};
/// fn first<'m, V: View<'m>>(model: &'m part21::Model<'_>) -> Option<String> {
///     Some(model.all::<V>().next()?.instance().to_string())
/// }
/// let model = part21::open("test-data/bracket.stp")?;
/// assert_eq!(first::<mim::Direction>(&model).unwrap(), "#22=DIRECTION('',(0.,0.,1.));");
/// # Ok::<(), part21::Error>(())
/// ```
pub trait View<'m>: Copy + Eq + Hash + fmt::Debug {
    /// [`Handle::instance`], for generic code.
    fn instance(&self) -> Instance<'m> {
        self.handle().instance
    }

    #[doc(hidden)]
    type Setters<Leaf>: Chain;
    #[doc(hidden)]
    fn declaration() -> &'static Declaration;
    #[doc(hidden)]
    fn wrap(handle: Handle<'m>) -> Self;
    #[doc(hidden)]
    fn handle(self) -> Handle<'m>;
    #[doc(hidden)]
    fn setters<Leaf>(draft: Draft) -> Self::Setters<Leaf>;
}

/// The instance behind a [`View`]. All methods of [`Instance`] apply, such as
/// [`cast`](Instance::cast) and [`referrers`](Instance::referrers).
#[derive(Clone, Copy, Debug)]
pub struct Handle<'m> {
    instance: Instance<'m>,
    /// The entity that the instance was cast to. If no dictionary has the instance's type, this
    /// declaration gives the positions of its attributes.
    entity: &'static Declaration,
}

impl<'m> Handle<'m> {
    /// The untyped instance. Its number is `view.instance().id()`, even where `view.id()` is an
    /// attribute.
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    /// The slow path of an accessor: finds the parameter from the `entities!` declarations.
    #[cold]
    fn declared_value(&self, owner: &'static Declaration, name: &Name) -> Option<Value<'m>> {
        let attribute = owner.attribute(name)?;
        self.instance
            .params()
            .nth(self.entity.position(self.instance, &attribute)?)
    }
}

impl PartialEq for Handle<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.instance == other.instance
    }
}

impl Eq for Handle<'_> {}

impl Hash for Handle<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.instance.hash(state);
    }
}

impl<'m, V: View<'m>> From<V> for InstanceId {
    fn from(view: V) -> Self {
        view.instance().id()
    }
}

impl<'m> Deref for Handle<'m> {
    type Target = Instance<'m>;

    fn deref(&self) -> &Instance<'m> {
        &self.instance
    }
}

/// Ends the chain of supertypes. No instance can be cast to it.
#[doc(hidden)]
impl<'m> View<'m> for Handle<'m> {
    type Setters<Leaf> = Root<Leaf>;

    fn declaration() -> &'static Declaration {
        static NOTHING: Declaration = Declaration::new(
            &[""],
            Body::Entity {
                is_abstract: true,
                supertypes: &[],
                fields: &[],
            },
        );
        &NOTHING
    }

    #[inline]
    fn wrap(handle: Handle<'m>) -> Self {
        handle
    }

    #[inline]
    fn handle(self) -> Handle<'m> {
        self
    }

    fn setters<Leaf>(draft: Draft) -> Root<Leaf> {
        Root(draft, PhantomData)
    }
}

impl Declaration {
    /// The index of an attribute's parameter among all parameters of an instance of this entity.
    pub(super) fn position(
        &'static self,
        instance: Instance<'_>,
        attribute: &DeclaredAttribute,
    ) -> Option<usize> {
        let before = |part| {
            instance
                .parts()
                .take(part)
                .map(|it| it.params().count())
                .sum::<usize>()
        };
        let (part, position) = match instance
            .layout()
            .place(attribute.owner.name.key, attribute.name.key)
        {
            Some(place) => (place.part as usize, place.position as usize),
            None if instance.is_known() && !self.overrides_built_in(instance) => return None,
            None if instance.is_complex() => (
                instance
                    .parts()
                    .position(|it| attribute.owner.is_named(it.type_name()))?,
                attribute.position,
            ),
            None => (
                0,
                self.layout()
                    .attributes
                    .iter()
                    .position(|it| it.is(attribute))?,
            ),
        };
        Some(before(part) + position).filter(|&it| it < before(part + 1))
    }

    /// Whether this is a user's own declaration of the instance's entity. Such a declaration must
    /// keep working, with its own attributes, if a later release builds in an entity of the same
    /// name.
    fn overrides_built_in(&self, instance: Instance<'_>) -> bool {
        instance.model().types.schemas.bound.is_none()
            && instance.parts().any(|it| self.is_named(it.type_name()))
            && !super::builtin::declarations().any(|it| std::ptr::eq(it, self))
    }

    #[inline]
    pub(super) fn admits(&self, instance: Instance<'_>) -> bool {
        let has_short_name = || instance.parts().any(|it| self.is_named(it.type_name()));
        instance.is(self.name.key) || !instance.is_known() && has_short_name()
    }
}

impl<'m> Instance<'m> {
    /// The typed view, if this is an instance of that entity or of a subtype.
    ///
    /// ```
    /// # use part21::{Header, Model, Sink, mim};
    /// # let mut model = Model::new(Header::new(Header::AP242));
    /// let id = model.add(mim::Class::builder().name("fastener"))?;
    /// let class = model.get(id).unwrap();
    /// assert_eq!(class.cast::<mim::Group>().unwrap().name()?, "fastener");
    /// assert!(class.cast::<mim::Product>().is_none());
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[inline]
    pub fn cast<V: View<'m>>(self) -> Option<V> {
        V::declaration().admits(self).then(|| wrap(self))
    }
}

#[inline]
fn wrap<'m, V: View<'m>>(instance: Instance<'m>) -> V {
    let entity = V::declaration();
    V::wrap(Handle { instance, entity })
}

impl Model<'_> {
    /// Views of all instances of an entity and its subtypes, in file order.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let product = model.all::<part21::mim::Product>().next().unwrap();
    /// assert_eq!(product.name()?, "tandem trailer");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn all<'m, V: View<'m>>(&'m self) -> impl Iterator<Item = V> + Clone {
        let Declaration {
            name, short_names, ..
        } = V::declaration();
        let has = |schema: &Schema| schema.dictionary.find_entity(name.text).is_some();
        // The index cannot find the short names of an entity that no dictionary has.
        let is_indexed = short_names.is_empty() || has(self.schema()) || has(Schema::builtin());
        let indexed = is_indexed.then(|| self.instances_of_key(name.key).map(wrap));
        let scanned = (!is_indexed).then(|| self.instances().filter_map(Instance::cast));
        let indexed = indexed.into_iter().flatten();
        indexed.chain(scanned.into_iter().flatten())
    }
}

/// The body of every accessor.
#[inline]
pub fn get<'m, V: View<'m>, T: Domain<'m>>(view: V, field: usize) -> Result<T> {
    let (handle, (owner, name)) = (view.handle(), V::declaration().field(field));
    let place = Place::new(handle.instance, name);
    let value = handle.instance.attribute_value(owner.name.key, name.key);
    match value.or_else(|| handle.declared_value(owner, name)) {
        Some(value) => T::read(value, place),
        None => Err(place.missing()),
    }
}

/// The `Debug` of every view.
pub fn debug<'m>(view: impl View<'m>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Debug::fmt(&view.handle().instance, f)
}
