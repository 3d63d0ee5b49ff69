//! The answer of `p21 styles`, and its tables. The data is that of [`Styles`].

use super::answer::{Answer, Inquiry};
use super::labels::{Labels, short_name};
use super::sheet::{Sheet, cell, numbers};
use crate::cad::{Appearance, Styles};
use crate::{InstanceId, Model, Result};

/// Such as `#ff8000`.
fn hex(rgb: [f64; 3]) -> String {
    let [red, green, blue] = rgb.map(|it| (it * 255.0).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn row(
    kind: &str,
    instance: Option<InstanceId>,
    name: String,
    appearance: Appearance,
    items: String,
) -> [String; 7] {
    let transparency = appearance.transparency;
    [
        kind.into(),
        cell(instance),
        name,
        cell(appearance.rgb.map(hex)),
        cell((transparency > 0.0).then(|| (transparency * 1e3).round() / 1e3)),
        cell((!appearance.visible).then_some("hidden")),
        items,
    ]
}

impl Styles {
    /// As [`read`](Self::read), but wrapped in an [`Answer`], which says whether it is complete.
    ///
    /// ```
    /// let answer = part21::cad::Styles::of(&part21::open("test-data/cover.stp")?)?;
    /// assert!(answer.is_complete());
    /// assert_eq!(answer.layers[0].name, "machined");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `read`.
    pub fn of(model: &Model<'_>) -> Result<Answer<Self>> {
        Self::of_source(model.into())
    }

    pub(super) fn of_source(source: super::Source<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(source.model, &[], |inquiry| {
            Self::read_with(source.model, source.tree).inspect(|it| inquiry.note(&it.diagnostics))
        })
    }

    /// A row for each part, each body that differs from its part, each set of faces that differ
    /// from their body, each style in a context, each layer and each colour. A model without styles
    /// has no rows.
    pub fn sheet(&self, model: &Model<'_>) -> Sheet {
        let titles = &[
            "type",
            "instance",
            "name",
            "colour",
            "transparency",
            "visibility",
            "items",
        ];
        let (labels, mut rows) = (Labels::new(model), Vec::new());
        let has_styles = !self.colours.is_empty() || !self.hidden.is_empty();
        for part in self.parts.iter().filter(|_| has_styles) {
            let name = short_name(&part.name);
            let mut add = |kind, instance, appearance, items| {
                rows.push(row(kind, Some(instance), name.clone(), appearance, items));
            };
            add("part", part.instance, part.appearance, String::new());
            for body in &part.bodies {
                if body.appearance != part.appearance {
                    add("body", body.instance, body.appearance, String::new());
                }
                let mut alike = indexmap::IndexMap::<_, (_, Vec<_>)>::new();
                for face in &body.faces {
                    let it = face.appearance;
                    let rgb = it.rgb.map(|it| it.map(f64::to_bits));
                    let faces = alike.entry((rgb, it.transparency.to_bits(), it.visible));
                    faces.or_insert((it, Vec::new())).1.push(face.instance);
                }
                for (appearance, faces) in alike.into_values() {
                    add("faces", body.instance, appearance, numbers(&faces));
                }
            }
        }
        rows.extend(self.in_context.iter().map(|it| {
            let kind = it.view.map_or("occurrence", |_| "view");
            let part = it.definition.map(|it| labels.of(it) + " in ");
            let place = cell(part) + &numbers(it.view.iter().chain(&it.path));
            let item = numbers(&it.item);
            row(kind, Some(it.instance), place, it.appearance, item)
        }));
        rows.extend(self.layers.iter().map(|it| {
            let appearance = Appearance {
                rgb: None,
                transparency: 0.0,
                visible: it.visible,
            };
            let (name, items) = (it.name.clone(), numbers(&it.items));
            row("layer", Some(it.instance), name, appearance, items)
        }));
        rows.extend(self.colours.iter().map(|it| {
            let appearance = Appearance {
                rgb: Some(it.rgb),
                transparency: it.transparency,
                visible: true,
            };
            let items = numbers(&it.items);
            row("colour", None, it.kind.into(), appearance, items)
        }));
        if !self.hidden.is_empty() {
            let appearance = Appearance {
                rgb: None,
                transparency: 0.0,
                visible: false,
            };
            let items = numbers(&self.hidden);
            rows.push(row("items", None, String::new(), appearance, items));
        }
        Sheet::new(titles, rows)
    }
}

// These tables count items instead of listing them, to stay small when each face has a style.
#[cfg(feature = "import")]
super::tables::table! {
    COLOURS "colours": answers.styles, for it in &styles.colours => {
        colour: Text = &hex(it.rgb),
        red: Real = it.rgb[0],
        green: Real = it.rgb[1],
        blue: Real = it.rgb[2],
        transparency: Real = it.transparency,
        kind: Text = it.kind,
        item_count: Integer = it.items.len() as u64,
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    PART_COLOURS "part_colours": answers.styles, for it in {
        styles.parts.iter().filter(|it| it.appearance.rgb.is_some() || !it.appearance.visible)
    } => {
        definition: Id = it.instance,
        colour: Text = it.appearance.rgb.map(hex).as_ref(),
        transparency: Real = it.appearance.transparency,
        visible: Boolean = it.appearance.visible,
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    LAYERS "layers": answers.styles, for it in &styles.layers => {
        instance: Id = it.instance,
        name: Text = &it.name,
        description: Text = &it.description,
        visible: Boolean = it.visible,
        item_count: Integer = it.items.len() as u64,
    }
}
