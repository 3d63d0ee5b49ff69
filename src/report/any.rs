//! Any answer by its name, for callers that choose one at run time.

use serde::{Serialize, Serializer};

use super::answer::first_error;
use super::{
    Answer, Cardinalities, Groups, Identifications, IndentedList, Info, Occurrences, PartsList,
    Properties, Sheet, Source, Tree,
};
use crate::{Diagnostic, Error, ErrorKind, Model, Result};
#[cfg(feature = "cad")]
use {
    super::Placements,
    crate::cad::{Materials, Pmi, Styles},
};

/// One of the answers, chosen by the name of its command. It serializes to that command's JSON.
///
/// | Name | The item picks |
/// |---|---|
/// | `tree`, `bom`, `levels` (for `bom --levels`), `placements` | The root, as `--root` does |
/// | `props`, `groups`, `ids` | The instance or product, as `--item` does |
/// | `info`, `occurrences`, `cardinalities`, `materials`, `styles`, `pmi` | Nothing: an item is an error |
///
/// `placements`, `materials`, `styles` and `pmi` need the feature `cad`.
///
/// ```
/// use part21::report::AnyAnswer;
///
/// let model = part21::open("test-data/trailer.stp")?;
/// let answer = AnyAnswer::of(&model, "bom", None)?;
/// assert!(answer.is_complete());
/// assert_eq!(serde_json::to_value(&answer).unwrap()["parts"][3]["quantity"], 20);
/// answer.sheet(&model)?.write_csv(std::io::stdout())?;
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnyAnswer(Kind);

/// Declares each answer once: its name, its type, the call that computes it, and the call that
/// gives its sheet. An answer takes an item if its first closure has a second parameter.
macro_rules! answers {
    ($(
        $(#[$only:meta])?
        $name:literal: $kind:ident = |$source:ident $(, $item:ident)?| $ask:expr,
        |$answer:pat_param, $model:pat_param| $sheet:expr;
    )*) => {
        #[derive(Clone, Debug)]
        enum Kind {
            Info { info: Box<Info>, is_damaged: bool },
            $($(#[$only])? $kind(Box<Answer<$kind>>),)*
        }

        impl AnyAnswer {
            /// The names that [`of`](Self::of) takes.
            pub const NAMES: &[&str] = &["info", $($(#[$only])? $name,)*];

            /// Computes the answer. Sets `item` to `None` if the answer uses it.
            fn ask(source: Source<'_>, name: &str, item: &mut Option<&str>) -> Result<Kind> {
                Ok(match name {
                    "info" => info(source.model),
                    $($(#[$only])? $name => {
                        let $source = source;
                        $(let $item = item.take();)?
                        Kind::$kind(Box::new($ask?))
                    })*
                    _ => return Err(unknown(name)),
                })
            }

            /// Whether the file was read without errors, and everything that affects the answer was
            /// understood.
            pub fn is_complete(&self) -> bool {
                match &self.0 {
                    Kind::Info { is_damaged, .. } => !is_damaged,
                    $($(#[$only])? Kind::$kind(answer) => answer.is_complete(),)*
                }
            }

            /// What was not understood, as [`Answer::diagnostics`] gives it.
            pub fn diagnostics(&self) -> &[Diagnostic] {
                match &self.0 {
                    Kind::Info { .. } => &[],
                    $($(#[$only])? Kind::$kind(answer) => answer.diagnostics(),)*
                }
            }

            /// The rows that the command prints with `--csv`. Pass the model that the answer came
            /// from.
            ///
            /// # Errors
            /// For `info` and `tree`, which have no rows, and if the rows would repeat too much text.
            pub fn sheet(&self, model: &Model<'_>) -> Result<Sheet> {
                match &self.0 {
                    Kind::Info { .. } => Err(no_sheet("info")),
                    $($(#[$only])? Kind::$kind($answer) => {
                        let $model = model;
                        $sheet
                    })*
                }
            }
        }

        impl Serialize for AnyAnswer {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match &self.0 {
                    Kind::Info { info, .. } => info.serialize(serializer),
                    $($(#[$only])? Kind::$kind(answer) => answer.serialize(serializer),)*
                }
            }
        }
    };
}

answers! {
    "tree": Tree = |source, root| Tree::of(source, root),
        |_, _| Err(no_sheet("tree"));
    "bom": PartsList = |source, root| PartsList::of(source, root),
        |answer, _| Ok(answer.sheet());
    "levels": IndentedList = |source, root| IndentedList::of(source, root),
        |answer, _| Ok(answer.sheet());
    "occurrences": Occurrences = |source| Occurrences::of(source.model),
        |answer, model| Ok(answer.sheet(model));
    "props": Properties = |source, item| Properties::of(source.model, item),
        |answer, model| answer.sheet(model);
    "groups": Groups = |source, item| Groups::of(source.model, item),
        |answer, model| answer.sheet(model);
    "ids": Identifications = |source, item| Identifications::of(source.model, item),
        |answer, model| answer.sheet(model);
    "cardinalities": Cardinalities = |source| Cardinalities::of(source.model),
        |answer, model| Ok(answer.sheet(model));
    #[cfg(feature = "cad")]
    "placements": Placements = |source, root| Placements::of(source, root),
        |answer, _| Ok(answer.sheet());
    #[cfg(feature = "cad")]
    "materials": Materials = |source| Materials::of(source.model),
        |answer, model| Ok(answer.sheet(model));
    #[cfg(feature = "cad")]
    "styles": Styles = |source| Styles::of(source.model),
        |answer, model| Ok(answer.sheet(model));
    #[cfg(feature = "cad")]
    "pmi": Pmi = |source| Pmi::of(source.model),
        |answer, model| Ok(answer.sheet(model));
}

impl AnyAnswer {
    /// Computes the answer that has this name. For an assembly in several files, the answers that
    /// take a root cover all the files, and the others cover only the root file.
    ///
    /// # Errors
    /// If the name is unknown, if the answer takes no item and one is given, and as for the answer's
    /// own `of`.
    pub fn of<'m>(source: impl Into<Source<'m>>, name: &str, item: Option<&str>) -> Result<Self> {
        let mut unused = item;
        let kind = Self::ask(source.into(), name, &mut unused)?;
        match unused {
            Some(_) => Err(Error::invalid_value(format!("`{name}` takes no item"))),
            None => Ok(Self(kind)),
        }
    }
}

fn info(model: &Model<'_>) -> Kind {
    Kind::Info {
        info: Box::new(Info::of(model)),
        is_damaged: first_error(model.diagnostics()).is_some(),
    }
}

fn unknown(name: &str) -> Error {
    let names = AnyAnswer::NAMES.join(", ");
    let message = format!("there is no answer `{name}`; the answers are {names}");
    Error::new(ErrorKind::NotFound, message)
}

fn no_sheet(name: &str) -> Error {
    Error::invalid_value(format!("`{name}` has no rows, and so no CSV"))
}
