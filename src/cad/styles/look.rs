//! Looks: the partial appearances that styles give, and how they combine.

use std::ops::Index;

use foldhash::HashMap;

/// How something looks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Appearance {
    /// Red, green and blue from 0 to 1, as the file writes them. Viewers take them as sRGB.
    pub rgb: Option<[f64; 3]>,
    /// From 0, which is opaque, to 1.
    pub transparency: f64,
    /// Whether it is shown.
    pub visible: bool,
}

/// The appearance that some styles give. A field that is `None` is inherited.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Look {
    pub(super) surface: Option<[f64; 3]>,
    pub(super) transparency: Option<f64>,
    /// The colour of curves, points and text.
    pub(super) curve: Option<[f64; 3]>,
    pub(super) is_hidden: bool,
}

impl Look {
    pub(super) const HIDDEN: Self = Self {
        surface: None,
        transparency: None,
        curve: None,
        is_hidden: true,
    };

    /// Combines two looks: `below` fills the fields that `self` lacks. A colour without a
    /// transparency is opaque.
    pub(super) fn over(self, below: Self) -> Self {
        let inherited = below.transparency.filter(|_| self.surface.is_none());
        Self {
            surface: self.surface.or(below.surface),
            transparency: self.transparency.or(inherited),
            curve: self.curve.or(below.curve),
            is_hidden: self.is_hidden || below.is_hidden,
        }
    }

    /// A solid or a face never takes the colour of its edges.
    pub(super) fn appearance(self, is_surface: bool) -> Appearance {
        Appearance {
            rgb: match is_surface {
                true => self.surface,
                false => self.curve.or(self.surface),
            },
            transparency: self.transparency.unwrap_or(0.0),
            visible: !self.is_hidden,
        }
    }
}

/// The index of a look in [`Looks`]. The default is the empty look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct LookId(u32);

impl LookId {
    pub(super) const HIDDEN: Self = Self(1);

    /// `None` for the empty look.
    pub(super) fn stated(self) -> Option<Self> {
        (self != Self::default()).then_some(self)
    }
}

/// The looks of a model. Items refer to them by index, since a look is large and thousands share
/// one.
#[derive(Clone, Debug)]
pub(super) struct Looks {
    all: Vec<Look>,
    /// A cache of the results of [`over`](Self::over).
    combined: HashMap<(LookId, LookId), LookId>,
}

impl Default for Looks {
    fn default() -> Self {
        Self {
            all: vec![Look::default(), Look::HIDDEN],
            combined: HashMap::default(),
        }
    }
}

impl Looks {
    pub(super) fn add(&mut self, look: Look) -> LookId {
        if look == Look::default() {
            return LookId::default();
        }
        self.all.push(look);
        LookId(self.all.len() as u32 - 1)
    }

    /// As [`Look::over`].
    pub(super) fn over(&mut self, above: LookId, below: LookId) -> LookId {
        match (above, below) {
            (only, LookId(0)) | (LookId(0), only) => only,
            pair => *self.combined.entry(pair).or_insert_with(|| {
                self.all
                    .push(self.all[above.0 as usize].over(self.all[below.0 as usize]));
                LookId(self.all.len() as u32 - 1)
            }),
        }
    }
}

impl Index<LookId> for Looks {
    type Output = Look;

    fn index(&self, id: LookId) -> &Look {
        &self.all[id.0 as usize]
    }
}
