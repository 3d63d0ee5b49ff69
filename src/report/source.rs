//! The input of the answers about assemblies: one model, or several files.

use std::borrow::Cow;

use crate::Model;
use crate::arm::AssemblyTree;
#[cfg(feature = "cad")]
use crate::cad::PartFiles;

/// A [`Model`], or with the feature `cad` the `PartFiles` of an assembly in several files. A
/// reference to either converts into a `Source`.
#[derive(Clone, Copy, Debug)]
pub struct Source<'m> {
    /// The model, or that of the root file.
    pub(super) model: &'m Model<'m>,
    #[cfg(feature = "cad")]
    files: Option<&'m PartFiles>,
    /// The model's assembly tree, if it was already built for another answer.
    pub(super) tree: Option<&'m AssemblyTree<'m>>,
}

impl<'m> From<&'m Model<'_>> for Source<'m> {
    fn from(model: &'m Model<'_>) -> Self {
        Self {
            model,
            #[cfg(feature = "cad")]
            files: None,
            tree: None,
        }
    }
}

#[cfg(feature = "cad")]
impl<'m> From<&'m PartFiles> for Source<'m> {
    fn from(files: &'m PartFiles) -> Self {
        Self {
            model: files.root(),
            files: Some(files),
            tree: None,
        }
    }
}

impl<'m> Source<'m> {
    pub(super) fn tree(self) -> Cow<'m, AssemblyTree<'m>> {
        #[cfg(feature = "cad")]
        if let Some(files) = self.files {
            return Cow::Owned(files.tree());
        }
        AssemblyTree::or_recover(self.tree, self.model)
    }

    /// The number of instances.
    pub(super) fn len(self) -> usize {
        #[cfg(feature = "cad")]
        if let Some(files) = self.files {
            return files.len();
        }
        self.model.len()
    }
}
