//! Converts between parameters and the Rust types that accessors return.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use super::View;
use super::declaration::{Body, Declaration, Form, Name};
use crate::{Error, ErrorKind, Instance, Param, Result, Value, Values};

/// The most characters of a value that an error message quotes.
const QUOTED: usize = 40;

/// A Rust type that attributes read as. [`entities!`](crate::entities) lists them, and only
/// it may implement this.
pub trait Domain<'m>: Sized {
    /// The type without `Option`.
    #[doc(hidden)]
    type Present;
    #[doc(hidden)]
    fn read(value: Value<'m>, place: Place<'m>) -> Result<Self>;
    #[doc(hidden)]
    fn to_param(&self) -> Result<Param>;
}

/// The attribute that is being read, for errors.
#[derive(Clone, Copy, Debug)]
pub struct Place<'m> {
    instance: Instance<'m>,
    attribute: &'static Name,
}

impl<'m> Place<'m> {
    #[inline]
    pub(super) fn new(instance: Instance<'m>, attribute: &'static Name) -> Self {
        Self {
            instance,
            attribute,
        }
    }

    fn error(self, fault: fmt::Arguments<'_>) -> Error {
        let (id, attribute) = (self.instance.id(), self.attribute.text);
        let message = format!("{id} {}, `{attribute}`: {fault}", self.instance.type_name());
        Error::new(ErrorKind::InvalidInstance, message).about(id)
    }

    #[cold]
    pub(super) fn missing(self) -> Error {
        self.error(format_args!("expected a value, found too few parameters"))
    }

    #[cold]
    fn unexpected(self, expected: &str, value: Value<'_>) -> Error {
        let found = match (value.as_id(), value.as_instance()) {
            (_, Some(it)) if it.is_known() => format!("{} {}", it.id(), it.type_name()),
            (_, Some(it)) => format!(
                "{} {}, whose type is known only if its schema is bound",
                it.id(),
                it.type_name()
            ),
            (Some(id), None) if self.instance.model().is_streamed => {
                format!("{id}, which a stream does not resolve")
            }
            (Some(id), None) => format!("{id}, which is not in the file"),
            (None, None) => {
                let text = value.to_string();
                match text.char_indices().nth(QUOTED) {
                    Some((cut, _)) => format!("{}...", &text[..cut]),
                    None => text,
                }
            }
        };
        self.error(format_args!("expected {expected}, found {found}"))
    }

    /// The position of the value among the items of an enumeration.
    pub fn item(self, enumeration: &Declaration, value: Value<'m>) -> Result<usize> {
        if let Body::Type(Form::Enumeration(items)) = enumeration.body
            && let Some(found) = value.as_enumeration()
            && let Some(at) = items.iter().position(|it| it.eq_ignore_ascii_case(found))
        {
            return Ok(at);
        }
        Err(self.unexpected(&format!("an item of {}", enumeration.name.text), value))
    }

    /// The position of the first member that fits the value, and the value without its keyword.
    pub fn select(self, select: &Declaration, value: Value<'m>) -> Result<(usize, Chosen<'m>)> {
        let mut members = select.members().iter().enumerate();
        if let Some((at, value)) = members.find_map(|(at, &it)| Some((at, member(it, value)?))) {
            return Ok((at, Chosen(value, self)));
        }
        Err(self.unexpected(&format!("a member of {}", select.name.text), value))
    }
}

/// The value of a select, once its member is known.
#[derive(Clone, Copy, Debug)]
pub struct Chosen<'m>(Value<'m>, Place<'m>);

impl<'m> Chosen<'m> {
    /// Reads it into a variant.
    #[inline]
    pub fn read<T: Domain<'m>, S>(self, variant: fn(T) -> S) -> Result<S> {
        T::read(self.0, self.1).map(variant)
    }
}

fn member(form: Form, value: Value<'_>) -> Option<Value<'_>> {
    match (form, form.underlying()) {
        (_, Form::Any) => Some(value),
        (_, Form::AnyEntity) => value.as_instance().map(|_| value),
        (_, Form::Named(entity)) => entity.admits(value.as_instance()?).then_some(value),
        (_, Form::Select(members)) => {
            let fits = members.iter().any(|&it| member(it, value).is_some());
            fits.then_some(value)
        }
        (Form::Named(defined), _) => {
            let (keyword, inner) = value.as_typed()?;
            defined.is_named(keyword).then_some(inner)
        }
        _ => None,
    }
}

/// Converts a member of a select to a parameter, with the type keyword if the member needs one.
pub fn typed<'m>(select: &Declaration, member: usize, value: &impl Domain<'m>) -> Result<Param> {
    let (form, param) = (select.members()[member], value.to_param());
    match (form, form.underlying()) {
        (_, Form::Any | Form::AnyEntity | Form::Named(_) | Form::Select(_)) => param,
        (Form::Named(defined), _) => {
            Ok(Param::typed(defined.name.text.to_ascii_uppercase(), param?))
        }
        _ => param,
    }
}

/// An item of an enumeration.
pub fn item(text: &str) -> Result<Param> {
    Ok(Param::Enumeration(text.to_ascii_uppercase()))
}

/// A value of the EXPRESS type LOGICAL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    Unknown,
    /// `.T.`
    True,
}

impl Logical {
    fn of(value: Value<'_>) -> Option<Self> {
        match value.as_bool() {
            Some(known) => Some(if known { Self::True } else { Self::False }),
            None => (value.as_enumeration()?.eq_ignore_ascii_case("U")).then_some(Self::Unknown),
        }
    }

    fn letter(self) -> &'static str {
        match self {
            Self::False => "F",
            Self::Unknown => "U",
            Self::True => "T",
        }
    }
}

macro_rules! simple_domains {
    ($m:lifetime $($type:ty, $expected:literal, $read:expr, $write:expr;)*) => {$(
        impl<$m> Domain<$m> for $type {
            type Present = Self;

            #[inline]
            fn read(value: Value<$m>, place: Place<$m>) -> Result<Self> {
                let read: fn(Value<$m>) -> Option<Self> = $read;
                read(value).ok_or_else(|| place.unexpected($expected, value))
            }

            fn to_param(&self) -> Result<Param> {
                let write: fn(&Self) -> Result<Param> = $write;
                write(self)
            }
        }
    )*};
}

simple_domains! { 'm
    i64, "an integer", |it| it.as_integer(), |&it| Ok(it.into());
    f64, "a real", |it| it.as_real(), |&it| Ok(it.into());
    bool, ".T. or .F.", |it| it.as_bool(), |&it| Ok(it.into());
    Logical, ".T., .F. or .U.", Logical::of, |it| item(it.letter());
    Cow<'m, str>, "a string", |it| it.as_string(), |it| Ok(it.clone().into());
    Vec<bool>, "a binary", |it| it.as_binary(), |it| Ok(Param::Binary(it.clone()));
    Instance<'m>, "an instance", |it| it.as_instance(), |it| Ok(it.id().into());
    Value<'m>, "a value", |it| (!it.is_null()).then_some(it), |it| it.to_param();
}

impl<'m, T: Domain<'m>> Domain<'m> for Option<T> {
    type Present = T;

    #[inline]
    fn read(value: Value<'m>, place: Place<'m>) -> Result<Self> {
        let present = (!value.is_null()).then(|| T::read(value, place));
        present.transpose()
    }

    fn to_param(&self) -> Result<Param> {
        self.as_ref().map_or(Ok(Param::Null), T::to_param)
    }
}

impl<'m, V: View<'m>> Domain<'m> for V {
    type Present = Self;

    #[inline]
    fn read(value: Value<'m>, place: Place<'m>) -> Result<Self> {
        let view = value.as_instance().and_then(Instance::cast);
        view.ok_or_else(|| place.unexpected(V::declaration().name.text, value))
    }

    fn to_param(&self) -> Result<Param> {
        Ok(self.handle().id().into())
    }
}

/// A list, set, bag or array. Elements are decoded on access, and each is its own `Result`.
pub struct List<'m, T> {
    values: Values<'m>,
    place: Place<'m>,
    element: PhantomData<fn() -> T>,
}

impl<'m, T: Domain<'m>> List<'m, T> {
    /// The elements.
    pub fn iter(&self) -> Items<'m, T> {
        Items(self.clone())
    }

    /// The element at a 0-based position, or `None` past the end. It skips those before it, so
    /// visit many with [`iter`](Self::iter).
    pub fn get(&self, position: usize) -> Option<Result<T>> {
        Some(T::read(self.values.clone().nth(position)?, self.place))
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.values.clone().count()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.values.clone().next().is_none()
    }

    /// All elements. In a list of lists, the inner lists are not decoded.
    ///
    /// # Errors
    /// If one is not of the declared type.
    pub fn to_vec(&self) -> Result<Vec<T>> {
        self.iter().collect()
    }
}

impl<'m, T: Domain<'m>> Domain<'m> for List<'m, T> {
    type Present = Self;

    #[inline]
    fn read(value: Value<'m>, place: Place<'m>) -> Result<Self> {
        let values = value.as_list();
        Ok(Self {
            values: values.ok_or_else(|| place.unexpected("a list", value))?,
            place,
            element: PhantomData,
        })
    }

    fn to_param(&self) -> Result<Param> {
        self.iter().map(|element| element?.to_param()).collect()
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        let values = self.values.clone();
        Self { values, ..*self }
    }
}

impl<T> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.values.clone()).finish()
    }
}

impl<'m, T: Domain<'m>> IntoIterator for List<'m, T> {
    type Item = Result<T>;
    type IntoIter = Items<'m, T>;

    fn into_iter(self) -> Items<'m, T> {
        Items(self)
    }
}

impl<'m, T: Domain<'m>> IntoIterator for &List<'m, T> {
    type Item = Result<T>;
    type IntoIter = Items<'m, T>;

    fn into_iter(self) -> Items<'m, T> {
        self.iter()
    }
}

/// The elements of a [`List`].
#[derive(Clone, Debug)]
pub struct Items<'m, T>(List<'m, T>);

impl<'m, T: Domain<'m>> Iterator for Items<'m, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        Some(T::read(self.0.values.next()?, self.0.place))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.values.size_hint()
    }
}

impl<'m, T: Domain<'m>> std::iter::FusedIterator for Items<'m, T> {}
