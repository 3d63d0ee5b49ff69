//! Placements and transformation operators as matrices (ISO 10303-42).

use glam::{DAffine3, DVec3};

use super::attributes::{optional_reference, reference};
use crate::arm::faults::malformed;
use crate::{Instance, Result};

/// Two directions count as parallel if the sine of their angle is below this.
const PARALLEL: f64 = 1e-12;

/// The matrix of an `axis2_placement_3d` or a `cartesian_transformation_operator_3d`. Its
/// translation is in the unit of the representation that holds it.
pub(super) fn frame(item: Instance<'_>) -> Result<DAffine3> {
    if item.is_a("axis2_placement_3d") {
        let (x, z) = axes(item, "ref_direction", "axis")?;
        Ok(DAffine3::from_cols(
            x,
            z.cross(x),
            z,
            location(item, "location")?,
        ))
    } else if item.is_a("cartesian_transformation_operator_3d") {
        let (x, z) = axes(item, "axis1", "axis3")?;
        // The second axis is given, not derived as a cross product, so an operator can mirror.
        let second = direction(item, "axis2")?;
        let y = second.unwrap_or(DVec3::Y);
        let y = match (perpendicular(y.reject_from_normalized(z), x), second) {
            (Some(y), _) => y,
            (None, None) => z.cross(x),
            (None, Some(_)) => return Err(malformed(item, "its axes lie in one plane")),
        };
        let scale = match item.attribute("scale")? {
            scale if scale.is_null() => Some(1.0),
            scale => scale.as_real().filter(|&it| it > 0.0 && it.is_finite()),
        };
        let scale = scale.ok_or_else(|| malformed(item, "`scale`: expected a positive number"))?;
        let origin = location(item, "local_origin")?;
        Ok(DAffine3::from_cols(x * scale, y * scale, z * scale, origin))
    } else {
        Err(malformed(
            item,
            "expected a placement or an operator in three dimensions",
        ))
    }
}

/// The x and z axes, with the defaults of the standard.
fn axes(item: Instance<'_>, x: &str, z: &str) -> Result<(DVec3, DVec3)> {
    let z = direction(item, z)?.unwrap_or(DVec3::Z);
    let x = match direction(item, x)? {
        Some(x) => perpendicular(x, z),
        None => perpendicular(DVec3::X, z).or_else(|| perpendicular(DVec3::Y, z)),
    };
    Ok((
        x.ok_or_else(|| malformed(item, "its axes are parallel"))?,
        z,
    ))
}

/// The unit vector along the component of `vector` that is perpendicular to `axis`, unless the two
/// are parallel.
fn perpendicular(vector: DVec3, axis: DVec3) -> Option<DVec3> {
    let rest = vector.reject_from_normalized(axis);
    (rest.length() > PARALLEL).then(|| rest.normalize())
}

fn direction(item: Instance<'_>, attribute: &str) -> Result<Option<DVec3>> {
    let Some(direction) = optional_reference(item, attribute)? else {
        return Ok(None);
    };
    let unit = DVec3::from(triple(direction, "direction_ratios")?).try_normalize();
    unit.map(Some)
        .ok_or_else(|| malformed(direction, "has no length"))
}

fn location(item: Instance<'_>, attribute: &str) -> Result<DVec3> {
    coordinates(reference(item, attribute)?).map(DVec3::from)
}

pub(super) fn coordinates(point: Instance<'_>) -> Result<[f64; 3]> {
    triple(point, "coordinates")
}

fn triple(instance: Instance<'_>, attribute: &str) -> Result<[f64; 3]> {
    let list = instance
        .attribute(attribute)?
        .as_list()
        .into_iter()
        .flatten();
    let mut numbers = list.map(|it| it.as_real().filter(|it| it.is_finite()));
    match [(); 4].map(|()| numbers.next()) {
        [Some(Some(x)), Some(Some(y)), Some(Some(z)), None] => Ok([x, y, z]),
        _ => Err(malformed(
            instance,
            &format!("`{attribute}`: expected three finite numbers"),
        )),
    }
}
