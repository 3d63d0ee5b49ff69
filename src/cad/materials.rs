//! Reads the materials of parts, and the volumes, areas and centroids that the file states for
//! them.

use indexmap::IndexMap;

use super::frames::coordinates;
use super::units::Lengths;
use crate::arm::faults::target;
use crate::arm::found::locate;
use crate::arm::occurrence::usage::{related, relating};
use crate::arm::reading::Reading;
use crate::arm::{
    self, AssignedProperty, MaterialDesignation, Measure, PropertyValue, Representation,
};
use crate::{Diagnostic, Instance, InstanceId, Model, Result, mim};

/// The materials of the parts of a model, and their validation properties.
///
/// ```
/// let model = part21::open("test-data/table.stp")?;
/// let all = part21::cad::Materials::read(&model)?;
/// let oak = &all.materials[0];
/// assert_eq!(oak.name.as_deref(), Some("oak"));
/// assert_eq!(oak.density.as_ref().unwrap().to_si(), Some(700.0));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Materials {
    /// One for each part or body and each material that it has.
    pub materials: Vec<Material>,
    /// One for each part or body that has any.
    pub validation_properties: Vec<ValidationProperties>,
    /// What was not understood.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub diagnostics: Vec<Diagnostic>,
}

/// The material of a part, or of one of its bodies.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Material {
    /// The `product_definition` of the part.
    pub definition: InstanceId,
    /// The `shape_aspect`, if the material applies only to that portion of the part.
    pub aspect: Option<InstanceId>,
    /// Its name. A file may give only the density.
    pub name: Option<String>,
    /// Its density. It has no SI value if its unit is not that of a density.
    pub density: Option<Measure>,
}

/// Values that the exporter computed for a shape, so that a receiver can check its own result. The
/// values of a part and of its aspects overlap, so never add them up.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ValidationProperties {
    /// The `product_definition` of the part or assembly.
    pub definition: InstanceId,
    /// The `shape_aspect`, if the values apply only to that portion of the shape.
    pub aspect: Option<InstanceId>,
    /// The volume.
    pub volume: Option<Measure>,
    /// The area of the surface.
    pub area: Option<Measure>,
    /// The centroid, in millimetres.
    pub centroid: Option<[f64; 3]>,
}

/// A definition, and perhaps an aspect of its shape.
type Subject = (InstanceId, Option<InstanceId>);
type BySubject<T> = IndexMap<Subject, T, foldhash::fast::RandomState>;

#[derive(Clone, Default)]
struct MaterialData {
    names: indexmap::IndexSet<String>,
    density: Option<Measure>,
}

struct Collector<'m> {
    model: &'m Model<'m>,
    reading: Reading<'m>,
    lengths: Lengths<'m>,
    /// Whether to collect validation properties, and to report faults in them and in densities.
    with_numbers: bool,
    materials: BySubject<MaterialData>,
    validation: BySubject<ValidationProperties>,
}

impl Materials {
    /// The entities that it reads.
    const ENTITIES: &[&str] = &[
        "property_definition",
        "property_definition_representation",
        "make_from_usage_option",
    ];

    /// Reads them from properties, material designations, and the raw material that a part is
    /// made from.
    ///
    /// # Errors
    /// If so many parts share the same data that its copies exceed the limit.
    pub fn read(model: &Model<'_>) -> Result<Self> {
        let mut all = Collector::run(model, true)?;
        let missed = arm::unknown::not_understood(model, Self::ENTITIES);
        all.diagnostics.splice(..0, missed);
        Ok(all)
    }

    /// For each definition, the names of its materials joined by `; `.
    #[cfg(feature = "serde")]
    pub(crate) fn names(
        model: &Model<'_>,
    ) -> (foldhash::HashMap<InstanceId, String>, Vec<Diagnostic>) {
        let all = Collector::run(model, false).unwrap_or_else(|error| Self {
            diagnostics: vec![arm::faults::diagnose(&error, crate::Severity::Error)],
            ..Self::default()
        });
        let mut names = foldhash::HashMap::<_, indexmap::IndexSet<_>>::default();
        for it in all.materials {
            names.entry(it.definition).or_default().extend(it.name);
        }
        let joined = names.into_iter().filter(|(_, names)| !names.is_empty());
        let joined = joined.map(|(id, names)| (id, Vec::from_iter(names).join("; ")));
        (joined.collect(), all.diagnostics)
    }
}

/// In lower case, and with spaces where some exporters write underscores.
fn normalized(name: &str) -> String {
    name.trim().to_ascii_lowercase().replace('_', " ")
}

/// The definition and aspect that a property on `item` describes. `None` if it is on a usage, for
/// example.
fn subject(item: Instance<'_>) -> Option<Subject> {
    let aspect = item.cast::<mim::ShapeAspect>();
    let shape = aspect.map_or(Some(item), |it| target(it, "of_shape").ok())?;
    let definition = match shape.cast::<mim::ProductDefinitionShape>() {
        Some(shape) => target(*shape, "definition").ok()?,
        None => shape,
    };
    definition.cast::<mim::ProductDefinition>()?;
    Some((definition.id(), aspect.map(|_| item.id())))
}

impl<'m> Collector<'m> {
    fn run(model: &'m Model<'m>, with_numbers: bool) -> Result<Materials> {
        let mut collector = Self {
            model,
            reading: Reading::for_all(model),
            lengths: Lengths::default(),
            with_numbers,
            materials: BySubject::default(),
            validation: BySubject::default(),
        };
        let properties = model.all::<mim::PropertyDefinition>();
        for property in collector.reading.allowance.bound(properties) {
            collector.add_property(property);
        }
        let (designations, mut diagnostics) = arm::sift(model, MaterialDesignation::all(model));
        for it in &designations {
            let subjects = it.items().iter().filter_map(|&id| subject(model.get(id)?));
            for subject in collector.reading.allowance.bound(subjects) {
                collector.add_name(subject, it.name());
            }
        }
        collector.inherit_raw_materials();

        let mut materials = Vec::new();
        for ((definition, aspect), MaterialData { names, density }) in collector.materials {
            // With several names, the file does not say which has the density.
            let mut all: Vec<_> = names.into_iter().map(|it| (Some(it), None)).collect();
            match &mut all[..] {
                [only] => only.1 = density,
                _ => all.extend(density.map(|it| (None, Some(it)))),
            }
            let all = all.into_iter();
            materials.extend(all.map(|(name, density)| Material {
                definition,
                aspect,
                name,
                density,
            }));
        }
        collector.reading.allowance.check()?;
        diagnostics.extend(locate(model, collector.reading.warnings));
        Ok(Materials {
            materials,
            validation_properties: collector.validation.into_values().collect(),
            diagnostics,
        })
    }

    fn add_name(&mut self, subject: Subject, name: &str) {
        self.reading.allowance.spend(name.len());
        let name = Some(name.trim()).filter(|it| !it.is_empty());
        let names = &mut self.materials.entry(subject).or_default().names;
        names.extend(name.map(str::to_owned));
    }

    fn add_property(&mut self, view: mim::PropertyDefinition<'m>) {
        let name = normalized(&self.reading.required(view.name()).unwrap_or_default());
        let is_material = matches!(
            &*name,
            "material property" | "material name" | "material" | "density"
        );
        let is_validation = self.with_numbers && name == "geometric validation property";
        if !is_material && !is_validation {
            return;
        }
        let Some(subject) = target(view, "definition").ok().and_then(subject) else {
            return;
        };
        let earlier = self.reading.warnings.len();
        let property = AssignedProperty::gather(&mut self.reading, view.instance());
        let Some(property) = self.reading.keep(property) else {
            return;
        };
        let description = normalized(property.description().unwrap_or_default());
        let mut is_wanted = is_validation || property.representations().is_empty();
        for representation in property
            .representations()
            .iter()
            .map(|it| it.representation())
        {
            let labels = [&*name, &*description, &*normalized(representation.name())];
            if is_validation {
                self.add_validation(subject, representation, &description);
            } else if labels.iter().any(|it| it.starts_with("density")) {
                is_wanted |= self.with_numbers;
                let density = representation
                    .items()
                    .iter()
                    .find_map(|it| number(it.value()));
                let data = self.materials.entry(subject).or_default();
                data.density = data.density.take().or(density);
            } else if labels
                .iter()
                .any(|it| matches!(*it, "material name" | "material"))
            {
                is_wanted = true;
                for item in representation.items() {
                    if let PropertyValue::Text(text) = item.value() {
                        let is_blank = text.trim().is_empty()
                            && !normalized(item.name()).starts_with("material");
                        self.add_name(subject, if is_blank { item.name() } else { text });
                    }
                }
            }
        }
        // Do not report faults in properties that are not used here, such as a conductivity.
        if !is_wanted {
            self.reading.warnings.truncate(earlier);
        }
    }

    fn add_validation(
        &mut self,
        subject: Subject,
        representation: &Representation,
        description: &str,
    ) {
        for item in representation.items() {
            let (name, measure) = (normalized(item.name()), number(item.value()));
            let is = |word| match &*name {
                "" => description.contains(word),
                name => name.contains(word),
            };
            let is_centroid = matches!(&*name, "centre point" | "center point") || is("centroid");
            let (volume, area, centroid) = match () {
                _ if measure.is_some() && is("volume") => (measure, None, None),
                _ if measure.is_some() && is("area") => (None, measure, None),
                _ if is_centroid => (None, None, self.point(representation, item.origin())),
                _ => continue,
            };
            let (definition, aspect) = subject;
            let none = ValidationProperties {
                definition,
                aspect,
                volume: None,
                area: None,
                centroid: None,
            };
            let known = self.validation.entry(subject).or_insert(none);
            known.volume = known.volume.take().or(volume);
            known.area = known.area.take().or(area);
            known.centroid = known.centroid.or(centroid);
        }
    }

    fn point(
        &mut self,
        representation: &Representation,
        point: Option<InstanceId>,
    ) -> Option<[f64; 3]> {
        let (holder, point) = (
            self.model.get(representation.origin()?)?,
            self.model.get(point?)?,
        );
        let point = coordinates(point);
        let point = point.and_then(|it| self.lengths.in_millimetres(&mut self.reading, holder, it));
        self.reading.keep(point)
    }

    /// A part that names no material inherits that of the product it is made from. If that product
    /// names none either, the product's own name is the material.
    fn inherit_raw_materials(&mut self) {
        let mut inherited = Vec::new();
        for option in self
            .reading
            .allowance
            .bound(self.model.all::<mim::MakeFromUsageOption>())
        {
            let ends = relating(**option).and_then(|part| Ok((part, related(**option)?)));
            let Some((part, raw)) = self.reading.keep(ends) else {
                continue;
            };
            let own = self.materials.get(&(part.id(), None));
            if part == raw || own.is_some_and(|it| !it.names.is_empty()) {
                continue;
            }
            let mut data = self
                .materials
                .get(&(raw.id(), None))
                .cloned()
                .unwrap_or_default();
            self.reading
                .allowance
                .spend(data.names.iter().map(|it| 24 + it.len()).sum());
            if let (true, Some(raw)) = (data.names.is_empty(), raw.cast::<mim::ProductDefinition>())
            {
                let product = self
                    .reading
                    .keep(raw.formation().and_then(|it| it.of_product()));
                let names = product.into_iter().flat_map(|it| [it.name(), it.id()]);
                let mut names = names.map(|it| self.reading.text(it));
                data.names.extend(names.find(|it| !it.trim().is_empty()));
            }
            inherited.push(((part.id(), None), data));
        }
        for (subject, MaterialData { names, density }) in inherited {
            let own = self.materials.entry(subject).or_default();
            own.names.extend(names);
            own.density = own.density.take().or(density);
        }
    }
}

fn number(value: &PropertyValue) -> Option<Measure> {
    match value {
        PropertyValue::Number(measure) => Some(measure.clone()),
        _ => None,
    }
}
