//! Makes inputs unlike the usual exports, to check that the reader is not tuned to those alone.

use part21::{Header, InstanceId, Param, Record, Writer};

use crate::Result;

/// xorshift64.
fn random(state: &mut u64) -> u64 {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    *state
}

fn shuffle<T>(items: &mut [T]) {
    let mut state = 1;
    (1..items.len())
        .rev()
        .for_each(|last| items.swap(last, random(&mut state) as usize % (last + 1)));
}

pub fn reshape(shape: &str, file: &str) -> Result<Vec<u8>> {
    match shape {
        "one-line" => Ok(std::fs::read(file)?
            .into_iter()
            .filter(|byte| !b"\r\n".contains(byte))
            .collect()),
        "shuffled" => {
            // Instances keep their numbers, so both numbers and references are out of order.
            let model = part21::open(file)?;
            let mut ids: Vec<InstanceId> =
                model.instances().map(|instance| instance.id()).collect();
            shuffle(&mut ids);
            let mut writer = Writer::new(Vec::new(), model.header().clone())?;
            ids.into_iter()
                .try_for_each(|id| writer.copy(model.instance(id)?))?;
            Ok(writer.finish()?)
        }
        _ => Err(format!("there is no shape {shape}").into()),
    }
}

/// AP242 tessellation: a few long lists of coordinates and of indices.
pub fn mesh(megabytes: usize) -> Result<Vec<u8>> {
    const POINTS: u32 = 12_000;
    let mut writer = Writer::new(
        Vec::new(),
        Header::new("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"),
    )?;
    let mut state = 1;
    for _ in 0..megabytes {
        let mut coordinate = || (random(&mut state) % 2_000_000) as f64 / 7e3 - 100.0;
        let points: Param = (0..POINTS)
            .map(|_| [coordinate(), coordinate(), coordinate()])
            .collect();
        let points = writer.add(Record::new(
            "COORDINATES_LIST",
            ["".into(), POINTS.into(), points],
        ))?;
        let mut index = || 1 + random(&mut state) as u32 % POINTS;
        let triangles: Param = (0..POINTS * 3 / 2)
            .map(|_| [index(), index(), index()])
            .collect();
        let none = || Param::List(Vec::new());
        let face = [
            "".into(),
            points.into(),
            POINTS.into(),
            none(),
            Param::Null,
            none(),
            triangles,
        ];
        writer.add(Record::new("TRIANGULATED_FACE", face))?;
    }
    Ok(writer.finish()?)
}
