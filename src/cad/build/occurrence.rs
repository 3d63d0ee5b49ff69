//! An occurrence for the assembly builder, and the checks of its matrix and colour.

use glam::DMat3;

use super::colours;
use crate::{Error, Result};

/// How far the axes of a matrix may be from unit length and from right angles.
const TOLERANCE: f64 = 1e-6;

/// A part or an assembly in one [`AssemblyBuilder`](super::AssemblyBuilder).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProductKey {
    pub(super) builder: u64,
    pub(super) index: usize,
}

/// One use of a part or sub-assembly, for [`AssemblyBuilder::add_assembly`](super::AssemblyBuilder::add_assembly).
#[derive(Clone, Debug, PartialEq)]
pub struct NewOccurrence {
    pub(super) name: String,
    pub(super) component: ProductKey,
    matrix: [f64; 12],
    pub(super) colour: Option<[f64; 3]>,
}

impl NewOccurrence {
    /// `matrix` transforms the component's coordinates into the assembly's. It has 3 rows of 4, and
    /// the last column is the translation in millimetres, whatever the component's own unit.
    pub fn new(name: impl Into<String>, component: ProductKey, matrix: [f64; 12]) -> Self {
        Self {
            name: name.into(),
            component,
            matrix,
            colour: None,
        }
    }

    /// Colours this occurrence, and no other of its component. Red, green and blue run from 0 to 1.
    #[must_use]
    pub fn with_colour(mut self, rgb: [f64; 3]) -> Self {
        self.colour = Some(rgb);
        self
    }

    /// The images of the x, y and z axes, and then of the origin.
    pub(super) fn columns(&self) -> [[f64; 3]; 4] {
        [0, 1, 2, 3].map(|column| [0, 4, 8].map(|row| self.matrix[row + column]))
    }

    /// Checks the matrix and the colour. A placement can only rotate and translate.
    pub(super) fn check(&self) -> Result<()> {
        let [x, y, z, _] = self.columns();
        let axes = DMat3::from_cols_array_2d(&[x, y, z]);
        let fault = if !self.matrix.iter().all(|it| it.is_finite()) {
            "has a number that is not finite"
        } else if !(axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, TOLERANCE) {
            "scales or shears, which a placement cannot do: its first three columns must have \
             length 1 and be at right angles, within 1e-6"
        } else if axes.determinant() < 0.0 {
            "mirrors, which a placement cannot do"
        } else {
            return self.colour.map_or(Ok(()), colours::check);
        };
        let message = format!("the matrix of the occurrence `{}` {fault}", self.name);
        Err(Error::invalid_value(message))
    }
}
