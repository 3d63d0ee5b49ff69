//! The macros that declare ARM objects and give them their common methods.

use std::hash::{Hash, Hasher};

use crate::InstanceId;

/// Declares a struct with private fields, a getter for each, and a setter where one is named.
macro_rules! object {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$about:meta])* $field:ident $(, $setter:ident)?: $kind:ident $(<$type:ty>)?;)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name {
            $(pub(in crate::arm) $field: object!(@type $kind $($type)?),)*
        }

        impl $name {$(
            object!(@get [$(#[$about])*] $field $kind $($type)?);
            object!(@set [$($setter)?] $field $kind $($type)?);
        )*}

        impl crate::arm::object::Object for $name {
            fn origin_mut(&mut self) -> Option<&mut crate::arm::object::Origin> {
                None$(.or(object!(@origin self.$field, $kind)))*
            }
        }
    };

    (@origin $field:expr, Origin) => { Some(&mut $field) };
    (@origin $field:expr, $kind:ident) => { None };

    (@type Hidden $type:ty) => { $type };
    (@type Text) => { String };
    (@type OptionalText) => { Option<String> };
    (@type Copied $type:ty) => { $type };
    (@type OptionalCopied $type:ty) => { Option<$type> };
    (@type Held $type:ty) => { $type };
    (@type Shared $type:ty) => { std::sync::Arc<$type> };
    (@type OptionalHeld $type:ty) => { Option<$type> };
    (@type Many $type:ty) => { Vec<$type> };
    (@type OptionalId) => { Option<crate::InstanceId> };
    (@type Origin) => { crate::arm::object::Origin };

    (@get $about:tt $field:ident Hidden $type:ty) => {};
    (@get $about:tt $field:ident Text) => {
        object!(@getter $about $field, &str, |it| it.as_str());
    };
    (@get $about:tt $field:ident OptionalText) => {
        object!(@getter $about $field, Option<&str>, |it| it.as_deref());
    };
    (@get $about:tt $field:ident Copied $type:ty) => {
        object!(@getter $about $field, $type, |it| *it);
    };
    (@get $about:tt $field:ident OptionalCopied $type:ty) => {
        object!(@getter $about $field, Option<$type>, |it| *it);
    };
    (@get $about:tt $field:ident OptionalId) => {
        object!(@get $about $field OptionalCopied crate::InstanceId);
    };
    (@get $about:tt $field:ident Held $type:ty) => {
        object!(@getter $about $field, &$type, |it| it);
    };
    (@get $about:tt $field:ident Shared $type:ty) => {
        object!(@getter $about $field, &$type, |it| it);
    };
    (@get $about:tt $field:ident OptionalHeld $type:ty) => {
        object!(@getter $about $field, Option<&$type>, |it| it.as_ref());
    };
    (@get $about:tt $field:ident Many $type:ty) => {
        object!(@getter $about $field, &[$type], |it| it.as_slice());
    };
    (@get $about:tt $field:ident Origin) => {
        object!(
            @getter [#[doc = "The instance that it was read from or shared as, until it is changed."]]
            $field, Option<crate::InstanceId>, |it| it.id()
        );
    };
    (@getter [$($about:tt)*] $field:ident, $type:ty, |$it:ident| $get:expr) => {
        $($about)*
        pub fn $field(&self) -> $type {
            let $it = &self.$field;
            $get
        }
    };

    (@set [] $($unused:tt)*) => {};
    (@set [$setter:ident] $field:ident Text) => {
        object!(@setter $setter $field, [impl Into<String>], $field.into());
    };
    (@set [$setter:ident] $field:ident OptionalText) => {
        object!(@setter $setter $field, [impl Into<String>], Some($field.into()));
    };
    (@set [$setter:ident] $field:ident OptionalId) => {
        object!(@setter $setter $field, [impl Into<crate::InstanceId>], Some($field.into()));
    };
    (@set [$setter:ident] $field:ident Many $type:ty) => {
        object!(
            @setter $setter $field, [impl IntoIterator<Item = impl Into<$type>>],
            crate::arm::object::list($field)
        );
    };
    (@set [$setter:ident] $field:ident $kind:ident $type:ty) => {
        object!(@setter $setter $field, [$type], $field.into());
    };
    (@setter $setter:ident $field:ident, [$($type:tt)+], $value:expr) => {
        #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        #[allow(clippy::useless_conversion)]
        pub fn $setter(mut self, $field: $($type)+) -> Self {
            self.$field = $value;
            // A changed object differs from the instance that it was read from or shared as.
            if let Some(origin) = crate::arm::object::Object::origin_mut(&mut self) {
                *origin = crate::arm::object::Origin::Nowhere;
            }
            self
        }
    };
}
pub(super) use object;

pub(super) fn list<T>(elements: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    elements.into_iter().map(Into::into).collect()
}

/// Generates `read` from the type's `gather` function. Given a view, it also generates `all`.
macro_rules! readers {
    ($name:ident $(, $view:ty)?) => {
        impl $name {
            $(
                /// Reads all in a model, in file order. A malformed one is an `Err`, and
                /// the iteration continues.
                pub fn all<'m>(
                    model: &'m crate::Model<'_>,
                ) -> impl Iterator<Item = crate::Result<crate::arm::Found<'m, Self>>> {
                    let instances = model.all::<$view>().map(|view| view.instance());
                    crate::arm::reading::Reading::for_all(model).each(instances, Self::gather)
                }
            )?

            /// Reads the object whose main instance this is.
            ///
            /// # Errors
            /// If the instance is of another entity, or lacks an attribute that the object needs.
            pub fn read(
                instance: crate::Instance<'_>,
            ) -> crate::Result<crate::arm::Found<'_, Self>> {
                crate::arm::reading::Reading::one(instance, Self::gather)
            }
        }
    };
}
pub(super) use readers;

/// Generates `share` and `into_shared`, with which many objects can refer to one written instance.
/// The type needs an `origin` field and a `write_new` method.
macro_rules! shareable {
    ($name:ident) => {
        impl $name {
            /// Writes this now, and returns a copy that remembers its instance. Objects that hold
            /// the copy refer to that instance instead of writing their own, so they must be
            /// written to the same sink.
            ///
            /// # Errors
            /// If it cannot be written, or the sink fails.
            pub fn share(mut self, sink: &mut impl crate::Sink) -> crate::Result<Self> {
                let object = concat!("the ", stringify!($name));
                let id = crate::arm::writing::write_object(sink, object, |it| self.write(it))?;
                self.origin = crate::arm::object::Origin::Shared(id);
                Ok(self)
            }

            pub(in crate::arm) fn write(
                &self,
                sink: &mut impl crate::Sink,
            ) -> crate::Result<crate::InstanceId> {
                self.origin
                    .shared()
                    .map_or_else(|| self.write_new(sink), Ok)
            }
        }

        impl crate::arm::Found<'_, $name> {
            /// The object, marked as shared. New objects that hold it refer to the instance that it
            /// was read from, so they must be added to the same model.
            pub fn into_shared(mut self) -> $name {
                self.object.origin = crate::arm::object::Origin::Shared(self.instance.id());
                self.object
            }
        }
    };
}
pub(super) use shareable;

/// Access to the `origin` field of an object that has one.
pub(super) trait Object {
    fn origin_mut(&mut self) -> Option<&mut Origin>;
}

/// The instance that an object was read from or written as. Equality and hashing ignore it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Origin {
    #[default]
    Nowhere,
    /// Read from a model. Writing adds a new instance, since the sink may be another model.
    Read(InstanceId),
    /// Already in the sink. Writing refers to this instance.
    Shared(InstanceId),
}

impl Origin {
    pub(super) fn id(self) -> Option<InstanceId> {
        match self {
            Self::Nowhere => None,
            Self::Read(id) | Self::Shared(id) => Some(id),
        }
    }

    pub(super) fn shared(self) -> Option<InstanceId> {
        self.id().filter(|_| matches!(self, Self::Shared(_)))
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
