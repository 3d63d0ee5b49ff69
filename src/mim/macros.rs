//! The `entities!` macro, which declares entities and types.
//!
//! Each name becomes a Rust type, and a hidden static of the same name that holds its
//! declaration. No rule recurses over a list, so a whole schema fits one invocation.
//!
//! A schema has thousands of attributes, and compile time grows with each generated expression. So
//! each accessor and setter is a single call, which looks up its attribute in the static by
//! position.

/// Declares entities and types. An entity yields a [view](crate::mim::View), a
/// [builder](crate::mim::Builder) and a dictionary entry.
///
/// ```
/// use part21::{Header, Model, Sink, mim};
///
/// part21::entities! {
///     /// Optional: names the declarations, so that they can be bound as a schema.
///     pub static FLEET = "fleet";
///
///     pub type Tonnes("tonnes") { REAL }
///     pub enum Brake("brake") { Drum = "DRUM", Disc = "DISC" }
///     pub select Rating("rating") { Tonnes, Text: mim::Text }
///
///     /// A subtype of a built-in entity, with a short name.
///     pub entity AxleGroup("axle_group", "AXLGRP"): mim::Group {
///         spacings: LIST [1:?] OF mim::LengthMeasure;
///         brake: OPTIONAL ENUMERATION Brake;
///         load = "rated_load": Rating;
///     }
/// }
///
/// let mut model = Model::new(Header::new("FLEET"));
/// let axles = AxleGroup::builder().name("tandem").spacings([1310.0]).load(Rating::Tonnes(18.0));
/// model.add(axles)?;
///
/// let tandem = model.all::<AxleGroup>().next().unwrap();
/// assert_eq!(tandem.name()?, "tandem");
/// assert_eq!(tandem.spacings()?.to_vec()?, [1310.0]);
///
/// model.set_schema(&FLEET.schema());
/// assert_eq!(model.all::<mim::Group>().count(), 1);
/// # Ok::<(), part21::Error>(())
/// ```
///
/// | Declaration | Yields |
/// |---|---|
/// | `entity Name("name", "SHORT"): Super, ... { attributes }` | a view that dereferences to its first supertype |
/// | `abstract Name("name"): Super, ... { attributes }` | the same, which cannot be built alone |
/// | `opaque Name("name"): Super, ... { attributes }` | no view: once bound, its instances are seen by the views of its supertypes |
/// | `type Name("name") { TYPE }` | an alias of the Rust type |
/// | `enum Name("name") { Item = "ITEM", ... }` | an enum |
/// | `select Name("name") { Member, Variant: TYPE, ... }` | an enum; a value takes the first variant that fits |
///
/// | Attribute | Means |
/// |---|---|
/// | `name: TYPE;` | the next attribute |
/// | `rust_name = "name": TYPE;` | the same, where the names differ; `builder` and `with` are taken |
/// | `name in Super: TYPE;` | an inherited attribute: narrows it, or gives the view an attribute of a second supertype |
/// | `name in Super: DERIVED;` | an inherited attribute that is written as `*` |
///
/// | `TYPE` | Reads as |
/// |---|---|
/// | `INTEGER`; `REAL`, `NUMBER` | `i64`; `f64` |
/// | `BOOLEAN`; `LOGICAL` | `bool`; [`Logical`](crate::mim::Logical) |
/// | `STRING`; `BINARY` | `Cow<str>`; `Vec<bool>` |
/// | `Name`, `path::Name` | that entity, select or defined type |
/// | `ENUMERATION Name` | that enumeration |
/// | `SET [1:?] OF TYPE`, and `LIST`, `BAG`, `ARRAY` | [`List`](crate::mim::List); bounds may be left out, and `UNIQUE` may follow `OF` |
/// | `OPTIONAL TYPE` | `Option` |
/// | `GENERIC_ENTITY`; `GENERIC` | any [`Instance`](crate::Instance); any [`Value`](crate::Value) |
#[macro_export]
macro_rules! entities {
    (
        $(#[$about:meta])* $visibility:vis static $all:ident = $schema:literal;
        $(
            $(#[$meta:meta])* $vis:vis $kind:ident $name:ident $names:tt
            $(: $($($super:ident)::+),+)? { $($body:tt)* }
        )*
    ) => {
        $(#[$about])*
        #[doc = ::core::concat!("\n\nThe declarations of the schema `", $schema, "`.")]
        #[allow(dead_code)]
        $visibility static $all: $crate::mim::Declarations =
            $crate::mim::__private::declarations($schema, &[$(&$name),*]);
        $($crate::__declare! {
            $kind [$(#[$meta])*] $vis $name $names [$($([$($super)::+])+)?] $($body)*
        })*
    };
    ($(
        $(#[$meta:meta])* $vis:vis $kind:ident $name:ident $names:tt
        $(: $($($super:ident)::+),+)? { $($body:tt)* }
    )*) => {
        $($crate::__declare! {
            $kind [$(#[$meta])*] $vis $name $names [$($([$($super)::+])+)?] $($body)*
        })*
    };
}

/// Expands one declaration.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare {
    (entity $($rest:tt)*) => { $crate::__declare! { @base false $($rest)* } };
    (abstract $($rest:tt)*) => { $crate::__declare! { @base true $($rest)* } };
    (@base $abstract:tt $meta:tt $vis:vis $name:ident $names:tt [] $($body:tt)*) => {
        $crate::__declare! {
            @entity $abstract [$crate::mim::Handle] $meta $vis $name $names [] $($body)*
        }
    };
    (
        @base $abstract:tt $meta:tt $vis:vis $name:ident $names:tt [$first:tt $($others:tt)*]
        $($body:tt)*
    ) => {
        $crate::__declare! {
            @entity $abstract $first $meta $vis $name $names [$first $($others)*] $($body)*
        }
    };

    (
        @entity $abstract:tt [$($base:tt)+] [$($meta:tt)*] $vis:vis $name:ident
        ($express:literal $(, $short:literal)* $(,)?) [$([$($super:tt)+])*]
        $(
            $(#[$about:meta])* $field:ident $(= $text:literal)? $(in $($owner:ident)::+)? :
            $($word:ident $(:: $segment:ident)* $([$($bounds:tt)*])?)+ ;
        )*
    ) => {
        $($meta)*
        #[doc = ::core::concat!("\n\nA view of the entity `", $express, "`.")]
        #[derive(PartialEq, Eq, Hash)]
        #[allow(dead_code, non_camel_case_types, clippy::all)]
        $vis struct $name<'m> { base: $($base)+<'m> }

        $crate::__declare! {
            @entry $abstract $vis $name ($express $(, $short)*) [$([$($super)+])*]
            $($field $(= $text)? $(in $($owner)::+)? : $($word $(:: $segment)* $([$($bounds)*])?)+ ;)*
        }

        #[allow(dead_code, missing_docs, missing_debug_implementations, non_snake_case, clippy::all)]
        const _: () = {
            impl<'m> $name<'m> {
                /// Starts a new instance. Each accessor has a setter of the same name.
                #[inline]
                pub fn builder() -> $crate::mim::Builder<$name<'static>> {
                    $crate::mim::__private::start()
                }
                $($crate::__attribute! {
                    get 'm [$(#[$about])*] $field $($word $(:: $segment)* $([$($bounds)*])?)+
                })*
            }
            impl ::core::marker::Copy for $name<'_> {}
            impl ::core::clone::Clone for $name<'_> {
                #[inline]
                fn clone(&self) -> Self { *self }
            }
            impl<'m> ::core::ops::Deref for $name<'m> {
                type Target = $($base)+<'m>;
                #[inline]
                fn deref(&self) -> &Self::Target { &self.base }
            }
            impl ::core::fmt::Debug for $name<'_> {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    $crate::mim::__private::debug(*self, f)
                }
            }
            $crate::__view! {
                $name [$($base)+] $($field [$($word $(:: $segment)* $([$($bounds)*])?)+])*
            }
        };
    };

    (opaque $meta:tt $($rest:tt)*) => { $crate::__declare! { @entry false $($rest)* } };
    (
        @entry $abstract:tt $vis:vis $name:ident
        ($express:literal $(, $short:literal)* $(,)?) [$([$($super:tt)+])*]
        $(
            $(#[$about:meta])* $field:ident $(= $text:literal)? $(in $($owner:ident)::+)? :
            $($word:ident $(:: $segment:ident)* $([$($bounds:tt)*])?)+ ;
        )*
    ) => {
        $crate::__declare! { @static $vis $name [$express $(, $short)*]
            $crate::mim::__private::Body::Entity {
                is_abstract: $abstract,
                supertypes: &[$(&$($super)+),*],
                fields: &[$($crate::mim::__private::Field {
                    name: $crate::mim::__private::Name::new(
                        &[$($text,)? ::core::stringify!($field)],
                    ),
                    inherited_from: &[$(&$($owner)::+)?],
                    form: $crate::__form!($($word $(:: $segment)* $([$($bounds)*])?)+),
                }),*],
            }
        }
    };

    (type [$($meta:tt)*] $vis:vis $name:ident ($express:literal) [] $($type:tt)+) => {
        $($meta)*
        #[doc = ::core::concat!("\n\nThe type `", $express, "`.")]
        #[allow(dead_code, non_camel_case_types, clippy::all)]
        $vis type $name<'m> = $crate::__rust_type!('m $($type)+);

        $crate::__declare! { @static $vis $name [$express]
            $crate::mim::__private::Body::Type($crate::__form!($($type)+))
        }
    };

    (
        enum [$($meta:tt)*] $vis:vis $name:ident ($express:literal) []
        $($item:ident = $text:literal),* $(,)?
    ) => {
        $($meta)*
        #[doc = ::core::concat!("\n\nThe enumeration `", $express, "`.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(dead_code, non_camel_case_types, clippy::all)]
        #[non_exhaustive]
        $vis enum $name { $(#[doc = $text] $item),* }

        $crate::__declare! { @static $vis $name [$express]
            $crate::mim::__private::Body::Type(
                $crate::mim::__private::Form::Enumeration(&[$($text),*]),
            )
        }

        #[allow(dead_code, unreachable_code, clippy::all)]
        const _: () = {
            impl $name {
                /// The item as the schema spells it.
                #[inline]
                pub fn as_str(self) -> &'static str { match self { $(Self::$item => $text),* } }
            }
            impl<'m> $crate::mim::Domain<'m> for $name {
                type Present = Self;
                #[inline]
                fn read(
                    value: $crate::Value<'m>,
                    place: $crate::mim::__private::Place<'m>,
                ) -> $crate::Result<Self> {
                    let items: &[Self] = &[$(Self::$item),*];
                    place.item(&$name, value).map(|position| items[position])
                }
                #[inline]
                fn to_param(&self) -> $crate::Result<$crate::Param> {
                    $crate::mim::__private::item(self.as_str())
                }
            }
            impl $crate::mim::Input<$name> for $name {
                #[inline]
                fn into_param(self) -> $crate::Result<$crate::Param> {
                    $crate::mim::Domain::to_param(&self)
                }
            }
        };
    };

    (
        select [$($meta:tt)*] $vis:vis $name:ident ($express:literal) []
        $($variant:ident $(: $($word:ident $(:: $segment:ident)*)+)?),* $(,)?
    ) => {
        $($meta)*
        #[doc = ::core::concat!("\n\nThe select `", $express, "`.")]
        #[derive(Clone, Debug)]
        #[allow(dead_code, missing_docs, non_camel_case_types, clippy::all)]
        #[non_exhaustive]
        $vis enum $name<'m> {
            $($variant($crate::__rust_type!('m $($($word $(:: $segment)*)+ ,)? $variant)),)*
            // Uses the lifetime, which members such as reals do not.
            #[doc(hidden)]
            __Never(::core::convert::Infallible, ::core::marker::PhantomData<&'m ()>),
        }

        $crate::__declare! { @static $vis $name [$express]
            $crate::mim::__private::Body::Type($crate::mim::__private::Form::Select(
                &[$($crate::__form!($($($word $(:: $segment)*)+ ,)? $variant)),*],
            ))
        }

        #[allow(unreachable_code, unused_variables, clippy::all)]
        const _: () = {
            #[allow(non_camel_case_types)]
            enum __Member { $($variant),* }

            impl<'m> $crate::mim::Domain<'m> for $name<'m> {
                type Present = Self;
                #[inline]
                fn read(
                    value: $crate::Value<'m>,
                    place: $crate::mim::__private::Place<'m>,
                ) -> $crate::Result<Self> {
                    let (member, chosen) = place.select(&$name, value)?;
                    let members: &[__Member] = &[$(__Member::$variant),*];
                    match members[member] { $(__Member::$variant => chosen.read(Self::$variant)),* }
                }
                #[inline]
                fn to_param(&self) -> $crate::Result<$crate::Param> {
                    match self {
                        $(Self::$variant(value) => {
                            $crate::mim::__private::typed(&$name, __Member::$variant as _, value)
                        })*
                        Self::__Never(never, _) => match *never {},
                    }
                }
            }
            impl $crate::mim::Input<$name<'static>> for $name<'_> {
                #[inline]
                fn into_param(self) -> $crate::Result<$crate::Param> {
                    $crate::mim::Domain::to_param(&self)
                }
            }
            impl $crate::mim::__private::Referent for $name<'static> {}
        };
    };

    (@static $vis:vis $name:ident $names:tt $body:expr) => {
        #[doc(hidden)]
        #[allow(dead_code, non_upper_case_globals)]
        $vis static $name: $crate::mim::__private::Declaration =
            $crate::mim::__private::Declaration::new(&$names, $body);
    };
}

/// Expands to the setters of an entity, and to its `View`.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    // Most entities add no attribute, and can share the setters of their supertype.
    ($name:ident [$($base:tt)+]) => {
        $crate::__view! {
            @impl $name [$($base)+] []
            <$($base)+<'static> as $crate::mim::View<'static>>::Setters<__Leaf>
        }
    };
    ($name:ident [$($base:tt)+] $($field:ident [$($type:tt)+])+) => {
        $crate::__view! {
            @impl $name [$($base)+] [__Setters]
            __Setters<__Leaf, <$($base)+<'static> as $crate::mim::View<'static>>::Setters<__Leaf>>
        }

        #[allow(non_camel_case_types)]
        enum __Field { $($field),+ }

        // Inherited setters are reached through `Deref`. `__Leaf` is the entity being built.
        pub struct __Setters<__Leaf, __Base>(__Base, ::core::marker::PhantomData<__Leaf>);
        impl<__Leaf: $crate::mim::View<'static>, __Base: $crate::mim::__private::Chain>
            __Setters<__Leaf, __Base>
        {
            $($crate::__attribute! { set $name $field $($type)+ })+
        }
        impl<__Leaf, __Base> ::core::ops::Deref for __Setters<__Leaf, __Base> {
            type Target = __Base;
            fn deref(&self) -> &__Base { &self.0 }
        }
        impl<__Leaf, __Base> ::core::ops::DerefMut for __Setters<__Leaf, __Base> {
            fn deref_mut(&mut self) -> &mut __Base { &mut self.0 }
        }
    };
    (@impl $name:ident [$($base:tt)+] [$($wrapper:ident)?] $setters:ty) => {
        impl<'m> $crate::mim::View<'m> for $name<'m> {
            type Setters<__Leaf> = $setters;
            #[inline]
            fn declaration() -> &'static $crate::mim::__private::Declaration { &$name }
            #[inline]
            fn wrap(handle: $crate::mim::Handle<'m>) -> Self {
                Self { base: $crate::mim::View::wrap(handle) }
            }
            #[inline]
            fn handle(self) -> $crate::mim::Handle<'m> { $crate::mim::View::handle(self.base) }
            fn setters<__Leaf>(draft: $crate::mim::__private::Draft) -> $setters {
                let setters = <$($base)+<'static> as $crate::mim::View>::setters::<__Leaf>(draft);
                $(let setters = $wrapper(setters, ::core::marker::PhantomData);)?
                setters
            }
        }
    };
}

/// Expands to the accessor or the setter of one attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __attribute {
    (get $m:lifetime $about:tt $field:ident DERIVED) => {};
    (set $entity:ident $field:ident DERIVED) => {};
    (get $m:lifetime [$($about:tt)*] $field:ident $($type:tt)+) => {
        $($about)*
        #[doc = ::core::concat!("\n\n`", ::core::stringify!($($type)+), "`")]
        #[inline]
        pub fn $field(&self) -> $crate::Result<$crate::__rust_type!($m $($type)+)> {
            $crate::mim::__private::get(*self, __Field::$field as _)
        }
    };
    (set $entity:ident $field:ident OPTIONAL $($type:tt)+) => {
        $crate::__attribute! { set $entity $field $($type)+ }
    };
    (set $entity:ident $field:ident $($type:tt)+) => {
        pub fn $field(
            &mut self,
            value: impl $crate::mim::Input<$crate::__rust_type!('static $($type)+)>,
        ) -> $crate::mim::Builder<__Leaf> {
            $crate::mim::__private::set(&mut self.0, &$entity, __Field::$field as _, value)
        }
    };
}

/// Expands to the Rust type that an EXPRESS type reads as. What follows a comma is ignored.
#[doc(hidden)]
#[macro_export]
macro_rules! __rust_type {
    ($m:lifetime INTEGER) => { ::core::primitive::i64 };
    ($m:lifetime REAL) => { ::core::primitive::f64 };
    ($m:lifetime NUMBER) => { ::core::primitive::f64 };
    ($m:lifetime BOOLEAN) => { ::core::primitive::bool };
    ($m:lifetime LOGICAL) => { $crate::mim::Logical };
    ($m:lifetime STRING) => { $crate::mim::__private::Cow<$m, ::core::primitive::str> };
    ($m:lifetime BINARY) => { ::std::vec::Vec<::core::primitive::bool> };
    ($m:lifetime GENERIC) => { $crate::Value<$m> };
    ($m:lifetime GENERIC_ENTITY) => { $crate::Instance<$m> };
    ($m:lifetime ENUMERATION $($name:ident)::+ $(, $unused:ident)?) => { $($name)::+ };
    ($m:lifetime OPTIONAL $($type:tt)+) => {
        ::core::option::Option<$crate::__rust_type!($m $($type)+)>
    };
    ($m:lifetime UNIQUE $($type:tt)+) => { $crate::__rust_type!($m $($type)+) };
    ($m:lifetime $($name:ident)::+ $(, $unused:ident)?) => { $($name)::+<$m> };
    ($m:lifetime $kind:ident $([$($bounds:tt)+])? OF $($type:tt)+) => {
        $crate::mim::List<$m, $crate::__rust_type!($m $($type)+)>
    };
}

/// Expands to the description of an EXPRESS type. What follows a comma is ignored.
#[doc(hidden)]
#[macro_export]
macro_rules! __form {
    (INTEGER) => { $crate::mim::__private::Form::Integer };
    (REAL) => { $crate::mim::__private::Form::Real };
    (NUMBER) => { $crate::mim::__private::Form::Number };
    (BOOLEAN) => { $crate::mim::__private::Form::Boolean };
    (LOGICAL) => { $crate::mim::__private::Form::Logical };
    (STRING) => { $crate::mim::__private::Form::String };
    (BINARY) => { $crate::mim::__private::Form::Binary };
    (GENERIC) => { $crate::mim::__private::Form::Any };
    (GENERIC_ENTITY) => { $crate::mim::__private::Form::AnyEntity };
    (DERIVED) => { $crate::mim::__private::Form::Derived };
    (ENUMERATION $($type:tt)+) => { $crate::__form!($($type)+) };
    (OPTIONAL $($type:tt)+) => {
        $crate::mim::__private::Form::Optional(&$crate::__form!($($type)+))
    };
    (UNIQUE $($type:tt)+) => { $crate::mim::__private::Form::Unique(&$crate::__form!($($type)+)) };
    ($($name:ident)::+ $(, $unused:ident)?) => { $crate::mim::__private::Form::Named(&$($name)::+) };
    ($kind:ident OF $($type:tt)+) => { $crate::__form!($kind [0:?] OF $($type)+) };
    ($kind:ident [$($lower:literal)? $(?)? : $($upper:literal)? $(?)?] OF $($type:tt)+) => {
        $crate::mim::__private::Form::Aggregate(
            $crate::mim::__private::Kind::$kind,
            $crate::__form!(@bound $($lower)?),
            $crate::__form!(@bound $($upper)?),
            &$crate::__form!($($type)+),
        )
    };
    (@bound) => { ::core::option::Option::None };
    (@bound $bound:literal) => { ::core::option::Option::Some($bound) };
}
