//! Reads the colours of a style assignment.

use super::look::Look;
use crate::arm::faults::{is_alike, malformed, untyped};
use crate::arm::reading::Reading;
use crate::cad::attributes::{number, optional_reference, reference, unexpected};
use crate::{Instance, Result, mim};

/// The colours that have a name: the corners of the RGB cube.
const NAMED: [(&str, [f64; 3]); 8] = [
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("black", [0.0, 0.0, 0.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// The styles of curves, points, text and symbols, each with the attributes that lead to its
/// colour.
const STROKES: [(&str, &[&str]); 4] = [
    ("curve_style", &["curve_colour"]),
    ("point_style", &["marker_colour"]),
    ("text_style", &["character_appearance", "text_colour"]),
    ("symbol_style", &["style_of_symbol", "colour_of_symbol"]),
];

/// Styles of the lines on a surface, which say nothing of its colour.
const LINES_ON_SURFACES: [&str; 5] = [
    "surface_style_boundary",
    "surface_style_silhouette",
    "surface_style_control_grid",
    "surface_style_segmentation_curve",
    "surface_style_parameter_line",
];

/// The looks that a `presentation_style_assignment` gives.
pub(super) struct Paint {
    pub(super) look: Look,
    /// The look of the back of a surface. `look` uses it only where the front has no style.
    pub(super) back: Look,
}

fn not_read(style: Instance<'_>) -> crate::Error {
    malformed(style, "is not read as a style, so a colour may be missing")
}

pub(super) fn of_assignment<'m>(reading: &mut Reading<'m>, assignment: Instance<'m>) -> Paint {
    let (mut front, mut back) = (Look::default(), Look::default());
    for value in reading.values_at(assignment, "styles") {
        let Some(style) = value.as_instance() else {
            if !value.is_null() && untyped(value).as_enumeration() != Some("NULL") {
                reading.keep::<()>(Err(unexpected(assignment, "styles", "a style", value)));
            }
            continue;
        };
        let usage = style.cast::<mim::SurfaceStyleUsage>();
        let side = match usage.is_some_and(|it| it.side().ok() == Some(mim::SurfaceSide::Negative))
        {
            true => &mut back,
            false => &mut front,
        };
        let look = of_style(reading, style);
        *side = side.over(reading.keep(look).unwrap_or_default());
    }
    Paint {
        look: front.over(back),
        back,
    }
}

fn of_style<'m>(reading: &mut Reading<'m>, style: Instance<'m>) -> Result<Look> {
    if style.cast::<mim::SurfaceStyleUsage>().is_some() {
        return of_side(reading, reference(style, "style")?);
    }
    if style.cast::<mim::FillAreaStyle>().is_some() {
        return Ok(Look {
            surface: of_fill_area(reading, style),
            ..Look::default()
        });
    }
    let stroke = STROKES.iter().find(|it| style.is_a(it.0));
    let mut colour = Some(style);
    for attribute in stroke.ok_or_else(|| not_read(style))?.1 {
        colour = colour.map_or(Ok(None), |it| optional_reference(it, attribute))?;
    }
    Ok(Look {
        curve: colour.map_or(Ok(None), |it| rgb(reading, it))?,
        ..Look::default()
    })
}

fn of_side<'m>(reading: &mut Reading<'m>, side: Instance<'m>) -> Result<Look> {
    side.cast::<mim::SurfaceSideStyle>()
        .ok_or_else(|| not_read(side))?;
    let (mut filled, mut rendered, mut transparency) = (None, None, None);
    for style in reading.instances_at(side, "styles") {
        if style.cast::<mim::SurfaceStyleFillArea>().is_some() {
            let area = reading.keep(reference(style, "fill_area"));
            filled = filled.or(area.and_then(|it| of_fill_area(reading, it)));
        } else if style.is_a("surface_style_rendering") {
            rendered = rendered.or(colour_at(reading, style, "surface_colour"));
            transparency = transparency.or(transparency_of(reading, style));
        } else if !LINES_ON_SURFACES.iter().any(|it| style.is_a(it)) {
            reading.keep::<()>(Err(not_read(style)));
        }
    }
    Ok(Look {
        surface: rendered.or(filled),
        transparency,
        ..Look::default()
    })
}

fn transparency_of<'m>(reading: &mut Reading<'m>, rendering: Instance<'m>) -> Option<f64> {
    if !rendering.is_a("surface_style_rendering_with_properties") {
        return None;
    }
    let mut properties = reading.instances_at(rendering, "properties").into_iter();
    let transparent = properties.find(|it| it.is_a("surface_style_transparent"))?;
    reading.keep(fraction(transparent, "transparency"))
}

fn of_fill_area<'m>(reading: &mut Reading<'m>, area: Instance<'m>) -> Option<[f64; 3]> {
    let mut colour = None;
    for style in reading.instances_at(area, "fill_styles") {
        if style.cast::<mim::FillAreaStyleColour>().is_some() {
            colour = colour.or(colour_at(reading, style, "fill_colour"));
        } else if !style.is_a("fill_area_style_hatching") {
            reading.keep::<()>(Err(not_read(style)));
        }
    }
    colour
}

fn colour_at<'m>(reading: &mut Reading<'m>, owner: Instance<'m>, name: &str) -> Option<[f64; 3]> {
    let colour = reading.keep(optional_reference(owner, name))??;
    let rgb = rgb(reading, colour);
    reading.keep(rgb)?
}

fn fraction(owner: Instance<'_>, name: &str) -> Result<f64> {
    match number(owner, name)? {
        // Adding zero turns -0 into 0, so that equal colours have equal bits.
        fraction @ 0.0..=1.0 => Ok(fraction + 0.0),
        // An exporter's arithmetic may end just outside the range.
        fraction @ -1e-3..=1.001 => Ok(fraction.clamp(0.0, 1.0)),
        other => Err(malformed(
            owner,
            &format!("`{name}`: expected a number from 0 to 1, found {other:e}"),
        )),
    }
}

/// A bare `colour` leaves the choice to the viewer.
fn rgb<'m>(reading: &mut Reading<'m>, colour: Instance<'m>) -> Result<Option<[f64; 3]>> {
    if colour.cast::<mim::ColourRgb>().is_some() {
        let [red, green, blue] = ["red", "green", "blue"].map(|it| fraction(colour, it));
        return Ok(Some([red?, green?, blue?]));
    }
    if colour.type_name() == "COLOUR" {
        return Ok(None);
    }
    let named = colour.cast::<mim::PreDefinedColour>();
    let name = named.map(|_| reading.text_at(colour, "pre_defined_item.name"));
    let known = name.and_then(|name| NAMED.iter().find(|it| is_alike(&name, it.0)));
    let fault = || {
        malformed(
            colour,
            "is no RGB colour, nor one of the eight that have a name",
        )
    };
    known.map(|it| Some(it.1)).ok_or_else(fault)
}
