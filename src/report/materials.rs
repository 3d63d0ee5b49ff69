//! The answer of `p21 materials`, and its tables. The data is that of [`Materials`].

use super::Labels;
use super::answer::{Answer, Inquiry};
use super::sheet::{Sheet, cell};
use crate::cad::Materials;
use crate::{InstanceId, Model, Result};

impl Materials {
    /// As [`read`](Self::read), but wrapped in an [`Answer`], which says whether it is complete.
    ///
    /// ```
    /// let answer = part21::cad::Materials::of(&part21::open("test-data/table.stp")?)?;
    /// assert!(answer.is_complete());
    /// assert_eq!(answer.materials[1].name.as_deref(), Some("beech"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `read`.
    pub fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &[], |inquiry| {
            let all = Self::read(model)?;
            inquiry.note(&all.diagnostics);
            Ok(all)
        })
    }

    /// A row for each material, and then one for each set of validation properties.
    pub fn sheet(&self, model: &Model<'_>) -> Sheet {
        let labels = Labels::new(model);
        let row = |definition, aspect: Option<InstanceId>, cells: [String; 5]| {
            let [material, density, volume, area, centroid] = cells;
            let aspect = cell(aspect.map(|it| labels.of(it)));
            [
                labels.of(definition),
                aspect,
                material,
                density,
                volume,
                area,
                centroid,
            ]
        };
        let none = String::new;
        let materials = self.materials.iter().map(|it| {
            let (name, density) = (cell(it.name.as_ref()), cell(it.density.as_ref()));
            row(
                it.definition,
                it.aspect,
                [name, density, none(), none(), none()],
            )
        });
        let stated = self.validation_properties.iter().map(|it| {
            let centroid = cell(it.centroid.map(|[x, y, z]| format!("({x}, {y}, {z}) mm")));
            let (volume, area) = (cell(it.volume.as_ref()), cell(it.area.as_ref()));
            row(
                it.definition,
                it.aspect,
                [none(), none(), volume, area, centroid],
            )
        });
        let titles = &[
            "part", "aspect", "material", "density", "volume", "area", "centroid",
        ];
        Sheet::new(titles, materials.chain(stated))
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    MATERIALS "materials": answers.materials, for it in &materials.materials => {
        definition: Id = it.definition,
        aspect: Id = it.aspect,
        name: Text = it.name.as_ref(),
        density: Real = it.density.as_ref().map(|it| it.value()),
        density_unit: Text = it.density.as_ref().and_then(|it| Some(it.unit()?.symbol())),
        density_si: Real = it.density.as_ref().and_then(|it| it.to_si()),
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    VALIDATION_PROPERTIES "validation_properties": answers.materials,
    for it in &materials.validation_properties => {
        definition: Id = it.definition,
        aspect: Id = it.aspect,
        volume: Real = it.volume.as_ref().map(|it| it.value()),
        volume_unit: Text = it.volume.as_ref().and_then(|it| Some(it.unit()?.symbol())),
        volume_si: Real = it.volume.as_ref().and_then(|it| it.to_si()),
        area: Real = it.area.as_ref().map(|it| it.value()),
        area_unit: Text = it.area.as_ref().and_then(|it| Some(it.unit()?.symbol())),
        area_si: Real = it.area.as_ref().and_then(|it| it.to_si()),
        centroid: Reals = it.centroid.as_ref().map(|it| &it[..]),
    }
}
