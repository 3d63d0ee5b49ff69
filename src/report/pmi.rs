//! The answer of `p21 pmi`, and its tables. The data is that of [`Pmi`].

use super::answer::{Answer, Inquiry};
use super::labels::Labels;
use super::sheet::{Sheet, cell, numbers};
use crate::cad::{Amount, DatumTarget, Pmi};
use crate::{InstanceId, Model, Result};

fn describe(target: &DatumTarget) -> String {
    let sizes = [&target.diameter, &target.length, &target.width];
    let sizes = sizes.into_iter().flatten();
    let sizes: Vec<_> = sizes.map(|it| it.value.to_string()).collect();
    let text = format!("{} {}", target.label, sizes.join("×"));
    text.trim_end().into()
}

fn unit_of(target: &DatumTarget) -> Option<&String> {
    let size: &Amount = target.diameter.as_ref().or(target.length.as_ref())?;
    size.unit.as_ref()
}

impl Pmi {
    /// As [`read`](Self::read), but wrapped in an [`Answer`], which says whether it is complete.
    ///
    /// ```
    /// let answer = part21::cad::Pmi::of(&part21::open("test-data/cover.stp")?)?;
    /// assert!(answer.is_complete());
    /// assert_eq!(answer.tolerances[0].kind, "flatness");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `read`.
    pub fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &[], |inquiry| {
            Self::read(model).inspect(|it| inquiry.note(&it.diagnostics))
        })
    }

    /// A row for each tolerance, dimension, datum and datum target.
    pub fn sheet(&self, model: &Model<'_>) -> Sheet {
        let labels = &Labels::new(model);
        let part = |definition: Option<InstanceId>| cell(definition.map(|it| labels.of(it)));
        let titles = &[
            "instance", "part", "type", "kind", "text", "unit", "remark", "items",
        ];
        let tolerances = self.tolerances.iter().map(|it| {
            let scope = (it.scope != "feature").then(|| it.scope.replace('_', " "));
            let upper = it.upper_frame.map(|it| format!("composite, below {it}"));
            let remarks: Vec<_> = scope.into_iter().chain(upper).collect();
            [
                it.instance.to_string(),
                part(it.definition),
                "tolerance".into(),
                it.kind.into(),
                it.frame.clone(),
                cell(it.unit.as_ref()),
                remarks.join("; "),
                numbers(&it.items),
            ]
        });
        let dimensions = self.dimensions.iter().map(|it| {
            [
                it.instance.to_string(),
                part(it.definition),
                "dimension".into(),
                it.name.clone(),
                it.text.clone(),
                cell(it.unit.as_ref()),
                String::new(),
                numbers(it.items.iter().chain(&it.to_items)),
            ]
        });
        let datums = self.datums.iter().flat_map(|datum| {
            let row = |instance: InstanceId, kinds: [&str; 2], text, unit, items| {
                [
                    instance.to_string(),
                    part(datum.definition),
                    kinds[0].into(),
                    kinds[1].into(),
                    text,
                    cell(unit),
                    String::new(),
                    numbers(items),
                ]
            };
            let label = datum.label.clone();
            let own = row(datum.instance, ["datum", ""], label, None, &datum.items);
            let targets = datum.targets.iter().map(move |it| {
                let kinds = ["target", &*it.shape];
                row(it.instance, kinds, describe(it), unit_of(it), &it.items)
            });
            std::iter::once(own).chain(targets)
        });
        Sheet::new(titles, tolerances.chain(dimensions).chain(datums))
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    TOLERANCES "tolerances": answers.pmi, for it in &pmi.tolerances => {
        instance: Id = it.instance,
        definition: Id = it.definition,
        kind: Text = it.kind,
        value: Real = it.value,
        unit: Text = it.unit.as_ref(),
        millimetres: Real = it.millimetres,
        modifiers: Texts = &it.modifiers[..],
        zone: Text = it.zone.as_ref().map(|it| &it.form),
        datums: Texts = &it.datums[..],
        upper_frame: Id = it.upper_frame,
        scope: Text = it.scope,
        frame: Text = &it.frame,
        items: Ids = &it.items[..],
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    DIMENSIONS "dimensions": answers.pmi, for it in &pmi.dimensions => {
        instance: Id = it.instance,
        definition: Id = it.definition,
        kind: Text = it.kind,
        name: Text = &it.name,
        nominal: Real = it.nominal,
        unit: Text = it.unit.as_ref(),
        lower: Real = it.lower,
        upper: Real = it.upper,
        offset_unit: Text = it.offset_unit.as_ref(),
        lower_limit: Real = it.lower_limit.as_ref().map(|it| it.value),
        upper_limit: Real = it.upper_limit.as_ref().map(|it| it.value),
        fit: Text = it.fit.as_ref().map(|it| &it.class),
        millimetres: Real = it.millimetres,
        min_millimetres: Real = it.min_millimetres,
        max_millimetres: Real = it.max_millimetres,
        qualifiers: Texts = &it.qualifiers[..],
        notes: Texts = &it.notes[..],
        text: Text = &it.text,
        items: Ids = &it.items[..],
        to_items: Ids = &it.to_items[..],
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    DATUMS "datums": answers.pmi, for it in &pmi.datums => {
        instance: Id = it.instance,
        definition: Id = it.definition,
        label: Text = &it.label,
        targets: Texts = &it.targets.iter().map(|it| it.label.clone()).collect::<Vec<_>>()[..],
        items: Ids = &it.items[..],
    }
}

// Without this, a query could not tell a file with only drawn PMI from one with none.
#[cfg(feature = "import")]
super::tables::table! {
    DRAWN_PMI "drawn_pmi": answers.pmi, for it in [&**pmi].iter().filter(|it| it.drawn_annotations > 0) => {
        annotations: Integer = it.drawn_annotations as u64,
        only_drawn: Boolean = it.only_drawn,
    }
}
