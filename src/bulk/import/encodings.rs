//! Parquet's two encodings of integers: `RLE` and `DELTA_BINARY_PACKED`.

fn varint(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn signed_varint(number: i64, out: &mut Vec<u8>) {
    varint((number << 1 ^ number >> 63) as u64, out);
}

/// The bits that a number needs.
pub(super) fn width_of(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

/// Appends `width` bits of each value, lowest first, and zeros to make up `count` values.
pub(super) fn pack(values: &[u64], count: usize, width: u32, out: &mut Vec<u8>) {
    let end = out.len() + (count * width as usize).div_ceil(8);
    let (mut word, mut bits) = (0, 0);
    for &value in values {
        word |= value << bits;
        bits += width;
        if bits >= u64::BITS {
            out.extend_from_slice(&word.to_le_bytes());
            bits -= u64::BITS;
            word = value.unbounded_shr(width - bits);
        }
    }
    out.extend_from_slice(&word.to_le_bytes());
    out.resize(end, 0);
}

/// One run of the encoding `RLE`: `value`, repeated `count` times.
pub(super) fn run(value: u64, count: usize, width: u32, out: &mut Vec<u8>) {
    varint((count as u64) << 1, out);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8) as usize]);
}

/// The encoding `RLE`: runs of one value, and between them packed groups of eight values.
pub(super) fn runs(mut values: &[u64], width: u32, out: &mut Vec<u8>) {
    let is_mixed = |group: &&[u64]| group.iter().any(|&it| it != group[0]);
    while let Some(&first) = values.first() {
        let groups = values.chunks(8).take_while(is_mixed).count();
        let count = match groups {
            0 => values.iter().take_while(|&&it| it == first).count(),
            _ => values.len().min(groups * 8),
        };
        if groups == 0 {
            run(first, count, width, out);
        } else {
            varint((groups as u64) << 1 | 1, out);
            pack(&values[..count], groups * 8, width, out);
        }
        values = &values[count..];
    }
}

/// The encoding `DELTA_BINARY_PACKED`. `values` holds the bits of the integers, and is not empty.
pub(super) fn deltas(values: &[u64], out: &mut Vec<u8>) {
    const BLOCK: usize = 128;
    const MINIBLOCKS: usize = 4;
    for number in [BLOCK, MINIBLOCKS, values.len()] {
        varint(number as u64, out);
    }
    signed_varint(values[0] as i64, out);
    let mut deltas = [0; BLOCK];
    for (block, before) in values[1..].chunks(BLOCK).zip(values.chunks(BLOCK)) {
        let deltas = &mut deltas[..block.len()];
        let mut least = i64::MAX;
        for (delta, (value, before)) in deltas.iter_mut().zip(block.iter().zip(before)) {
            *delta = value.wrapping_sub(*before);
            least = least.min(*delta as i64);
        }
        signed_varint(least, out);
        let widths = out.len();
        out.extend([0; MINIBLOCKS]);
        for (index, miniblock) in deltas.chunks_mut(BLOCK / MINIBLOCKS).enumerate() {
            let mut bits = 0;
            for delta in &mut *miniblock {
                *delta = delta.wrapping_sub(least as u64);
                bits |= *delta;
            }
            out[widths + index] = width_of(bits) as u8;
            if bits != 0 {
                pack(miniblock, BLOCK / MINIBLOCKS, width_of(bits), out);
            }
        }
    }
}
