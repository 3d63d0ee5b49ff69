//! A canonical byte encoding of parameters. Two encodings are equal exactly if the values are,
//! however the file spells them.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::copy::unresolved_number;
use crate::model::{Instance, Model, Place, Value};
use crate::syntax::{TapeSlice, WordKind, number, string};

/// A parameter of an instance.
#[derive(Clone, Copy)]
pub(super) struct Field<'m> {
    /// The entity name of its part of the instance, and its position in that part.
    pub(super) key: (&'m str, u32),
    /// Its position among all parameters, in the order of the file.
    pub(super) position: usize,
    /// The attribute that it fills, if the dictionary knows the entity.
    pub(super) place: Option<&'m Place>,
    pub(super) value: Value<'m>,
}

impl<'m> Field<'m> {
    pub(super) fn is_unordered(&self) -> bool {
        self.place.is_some_and(|place| place.is_unordered)
    }

    /// The instances among the elements of its list. Empty if the parameter is no list.
    pub(super) fn members(&self) -> impl Iterator<Item = Instance<'m>> + use<'m> {
        let elements = self.value.as_list().into_iter().flatten();
        elements.filter_map(Value::as_instance)
    }
}

/// The parameters of an instance. The parts of a complex instance are sorted by name.
pub(super) fn fields(instance: Instance<'_>) -> SmallVec<[Field<'_>; 8]> {
    let (layout, mut fields) = (instance.layout(), SmallVec::<[Field<'_>; 8]>::new());
    let mut places = layout.places.iter().peekable();
    for (part, part_index) in instance.parts().zip(0..) {
        while places.next_if(|place| place.part < part_index).is_some() {}
        for (value, index) in part.params().zip(0..) {
            fields.push(Field {
                key: (part.type_name(), index),
                position: fields.len(),
                place: places.next_if(|place| place.part == part_index),
                value,
            });
        }
    }
    if layout.is_complex {
        fields.sort_by_key(|field| field.key);
    }
    fields
}

/// Integers up to this size convert to `f64` exactly, and are encoded as reals: `1` equals `1.`.
const MAX_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// Encodes the instances of one model.
pub(super) struct Content<'m> {
    pub(super) model: &'m Model<'m>,
    uris: HashMap<u64, &'m str>,
}

impl<'m> Content<'m> {
    pub(super) fn new(model: &'m Model<'m>) -> Self {
        let references = model.header().references().iter();
        let uris = references.map(|it| (it.number(), it.uri())).collect();
        Self { model, uris }
    }

    /// The URI of the external reference with this number.
    pub(super) fn uri(&self, number: u64) -> Option<&'m str> {
        self.uris.get(&number).copied()
    }

    /// Appends the encoding of all parameters. A reference is encoded as `target(slot)`, an
    /// external reference as its URI, and all dangling references alike.
    pub(super) fn instance(
        &self,
        instance: Instance<'_>,
        target: &impl Fn(u32) -> u32,
        out: &mut Vec<u8>,
    ) {
        for field in &fields(instance) {
            if instance.is_complex() && field.key.1 == 0 {
                text(b'p', field.key.0.as_bytes(), out);
            }
            self.field(field, target, out);
        }
    }

    /// Appends the encoding of one parameter. The elements of a SET or BAG are sorted.
    pub(super) fn field(&self, field: &Field<'_>, target: &impl Fn(u32) -> u32, out: &mut Vec<u8>) {
        let tape = field.value.tape;
        if !(field.is_unordered() && tape.is_list() && tape.children().nth(1).is_some()) {
            return self.value(tape, target, out);
        }
        let (mut bytes, mut spans) = (Vec::new(), Vec::new());
        for element in tape.children() {
            let start = bytes.len();
            self.value(element, target, &mut bytes);
            spans.push(start..bytes.len());
        }
        spans.sort_unstable_by_key(|span| &bytes[span.clone()]);
        out.push(b'(');
        spans
            .into_iter()
            .for_each(|span| out.extend_from_slice(&bytes[span]));
        out.push(b')');
    }

    pub(super) fn value(
        &self,
        value: TapeSlice<'_>,
        target: &impl Fn(u32) -> u32,
        out: &mut Vec<u8>,
    ) {
        match value.word_kind() {
            WordKind::Slot(slot) => {
                out.push(b'#');
                out.extend_from_slice(&target(slot).to_le_bytes());
            }
            WordKind::Id(_) | WordKind::Token(_) if !value.is_list() => self.leaf(value, out),
            kind => {
                if matches!(kind, WordKind::Typed(_)) {
                    text(b't', value.keyword().as_bytes(), out);
                }
                out.push(b'(');
                value
                    .children()
                    .for_each(|child| self.value(child, target, out));
                out.push(b')');
            }
        }
    }

    fn leaf(&self, value: TapeSlice<'_>, out: &mut Vec<u8>) {
        let token = value.token().unwrap_or(b"#");
        if let Some(number) = unresolved_number(value) {
            return text(b'<', self.uri(number).unwrap_or_default().as_bytes(), out);
        }
        if let Some(number) = exact_number(token) {
            out.push(b'n');
            // Adding zero turns -0.0 into 0.0.
            out.extend_from_slice(&(number + 0.0).to_le_bytes());
        } else if token[0] == b'\'' {
            let (body, is_plain) = string::body(token);
            if is_plain {
                return text(b's', body, out);
            }
            let (decoded, defect) = string::decode(body, self.model.encoding);
            text(b's', decoded.as_bytes(), out);
            // Undecodable bytes all decode to U+FFFD, so the raw bytes must tell them apart.
            if defect == Some(string::Defect::Undecodable) {
                text(b'b', body, out);
            }
        } else {
            out.push(b'o');
            self.model.normalizer(out).value(value);
            out.push(0);
        }
    }
}

fn exact_number(token: &[u8]) -> Option<f64> {
    if !matches!(token[0], b'0'..=b'9' | b'+' | b'-') {
        return None;
    }
    match number::is_real(token) {
        true => Some(number::real(token)).filter(|real| real.is_finite()),
        false => number::integer(token)
            .filter(|integer| integer.unsigned_abs() <= MAX_EXACT_INTEGER)
            .map(|integer| integer as f64),
    }
}

fn text(tag: u8, bytes: &[u8], out: &mut Vec<u8>) {
    out.push(tag);
    out.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
    out.extend_from_slice(bytes);
}
