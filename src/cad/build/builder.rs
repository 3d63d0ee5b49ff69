//! Collects the parts and assemblies of a new file.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::colours::{self, Body};
use super::occurrence::{NewOccurrence, ProductKey};
use super::part::Part;
use super::writing::{self, Content};
use crate::{Error, Model, Result};

/// Builds an assembly from part files, as one AP242 model.
///
/// A part is stored once, however often it is used. It keeps its own unit, colours and properties.
///
/// ```
/// use part21::cad::{AssemblyBuilder, NewOccurrence};
///
/// let mut builder = AssemblyBuilder::new();
/// let bolt = builder.add_part(part21::open("test-data/bolt.stp")?)?;
/// let at = |x| [1., 0., 0., x, 0., 1., 0., 0., 0., 0., 1., 0.];
/// builder.add_assembly("pair", [
///     NewOccurrence::new("left", bolt, at(-20.)),
///     NewOccurrence::new("right", bolt, at(20.)).with_colour([1., 0., 0.]),
/// ])?;
/// let model = builder.finish()?;
/// assert_eq!(model.instances_of("product").count(), 2);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Debug)]
pub struct AssemblyBuilder<'source> {
    /// Distinguishes this builder's keys from those of other builders.
    serial: u64,
    /// Each assembly comes after its components, so none can contain itself.
    products: Vec<Product<'source>>,
}

#[derive(Debug)]
struct Product<'source> {
    content: Content<'source>,
    /// Whether it has a solid or shell to colour, at any depth.
    has_body: bool,
}

impl Default for AssemblyBuilder<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'source> AssemblyBuilder<'source> {
    /// A builder without products.
    pub fn new() -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: SERIALS.fetch_add(1, Relaxed),
            products: Vec::new(),
        }
    }

    /// Adds the content of a file. It must have one top product, which may be an assembly.
    ///
    /// # Errors
    /// If the model has errors, is not AP203, AP214 or AP242, or uses an entity that differs in
    /// AP242. Also if it has several top products, or its top product has no shape or no length
    /// unit.
    pub fn add_part(&mut self, model: Model<'source>) -> Result<ProductKey> {
        let part = Part::new(model)?;
        let has_body = !Body::all(&part.model).is_empty();
        Ok(self.push(Content::Part(part.into()), has_body))
    }

    /// Renames the product of a part. Its id, which is the part number, stays.
    ///
    /// # Errors
    /// If the key is not from [`add_part`](Self::add_part) of this builder.
    pub fn set_name(&mut self, part: ProductKey, name: &str) -> Result<()> {
        let part = self.part(part)?;
        part.model.set(part.product, "name", name)
    }

    /// Colours a part in all its occurrences, in place of the colours of its bodies and faces.
    /// Red, green and blue run from 0 to 1.
    ///
    /// # Errors
    /// If the key is not from [`add_part`](Self::add_part) of this builder, if the colour is out
    /// of range, or if the part has no solid or shell.
    pub fn set_colour(&mut self, part: ProductKey, rgb: [f64; 3]) -> Result<()> {
        colours::check(rgb)?;
        if !self.product(part)?.has_body {
            let message = "the part has no solid or shell to colour";
            return Err(Error::invalid_value(message));
        }
        colours::paint(&mut self.part(part)?.model, rgb)
    }

    /// Adds an assembly, whose name is also its id. Its key can be used in a further assembly.
    ///
    /// # Errors
    /// If there is no occurrence, if a key is of another builder, if a matrix scales, shears or
    /// mirrors, or if a colour is out of range or has no solid or shell to go on.
    pub fn add_assembly(
        &mut self,
        name: impl Into<String>,
        occurrences: impl IntoIterator<Item = NewOccurrence>,
    ) -> Result<ProductKey> {
        let (name, occurrences) = (name.into(), Vec::from_iter(occurrences));
        if occurrences.is_empty() {
            let message = format!("the assembly `{name}` has no component");
            return Err(Error::invalid_value(message));
        }
        let mut has_body = false;
        for occurrence in &occurrences {
            occurrence.check()?;
            let component = self.product(occurrence.component)?;
            if occurrence.colour.is_some() && !component.has_body {
                let name = &occurrence.name;
                let message = format!("the occurrence `{name}` has no solid or shell to colour");
                return Err(Error::invalid_value(message));
            }
            has_body |= component.has_body;
        }
        Ok(self.push(Content::Assembly { name, occurrences }, has_body))
    }

    /// Builds the model. Each product that no assembly uses is a top product. The model's
    /// [diagnostics](Model::diagnostics) warn of what could not be copied or checked.
    ///
    /// # Errors
    /// If no assembly was added, or the model is past a limit.
    pub fn finish(self) -> Result<Model<'static>> {
        let products = self.products.into_iter();
        writing::model(&products.map(|it| it.content).collect::<Vec<_>>())
    }

    fn push(&mut self, content: Content<'source>, has_body: bool) -> ProductKey {
        self.products.push(Product { content, has_body });
        ProductKey {
            builder: self.serial,
            index: self.products.len() - 1,
        }
    }

    fn product(&mut self, key: ProductKey) -> Result<&mut Product<'source>> {
        let product = self.products.get_mut(key.index);
        let product = product.filter(|_| key.builder == self.serial);
        product.ok_or_else(|| Error::invalid_value("the key is of another builder"))
    }

    fn part(&mut self, key: ProductKey) -> Result<&mut Part<'source>> {
        match &mut self.product(key)?.content {
            Content::Part(part) => Ok(part),
            Content::Assembly { name, .. } => Err(Error::invalid_value(format!(
                "`{name}` is an assembly, and no part; an occurrence of it has a name and a colour"
            ))),
        }
    }
}
