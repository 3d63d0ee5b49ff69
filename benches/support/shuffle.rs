//! Writes a model with its instances in random order, and renumbered in that order.

use std::collections::HashMap;

use part21::{InstanceId, Model, Param, Record, Writer};

/// The model must have no dangling references, anchors or external references.
pub fn shuffled(model: &Model<'_>, seed: u64) -> Vec<u8> {
    let mut instances: Vec<_> = model.instances().collect();
    let mut state = seed;
    for last in (1..instances.len()).rev() {
        state = state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1);
        instances.swap(last, (state >> 33) as usize % (last + 1));
    }
    let ids = instances
        .iter()
        .zip(1..)
        .map(|(it, id)| (it.id(), InstanceId::from(id)));
    let ids: HashMap<_, _> = ids.collect();
    let mut writer = Writer::new(Vec::new(), model.header().clone()).expect("the header conforms");
    for instance in instances {
        let old = instance.to_record().expect("its integers fit");
        let mut parts = old
            .parts()
            .map(|(keyword, params)| (keyword, params.iter().map(|it| renumbered(it, &ids))));
        let (keyword, params) = parts.next().expect("a record has a part");
        let first = Record::new(keyword, params);
        let new = parts.fold(first, |record, (keyword, params)| {
            record.with_part(keyword, params)
        });
        writer
            .add_as(ids[&instance.id()], new)
            .expect("the record conforms");
    }
    writer.finish().expect("all references are written")
}

fn renumbered(param: &Param, ids: &HashMap<InstanceId, InstanceId>) -> Param {
    match param {
        Param::Reference(id) => ids[id].into(),
        Param::List(elements) => elements.iter().map(|it| renumbered(it, ids)).collect(),
        Param::Typed(keyword, value) => Param::typed(keyword, renumbered(value, ids)),
        other => other.clone(),
    }
}
