//! UTF-16, which is turned into UTF-8 before anything else reads it.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Utf16 {
    LittleEndian,
    BigEndian,
}

impl Utf16 {
    pub(super) const SAMPLE: usize = 8;

    /// Detects UTF-16 by its byte-order mark, or by the zeros between ASCII characters.
    pub(super) fn of_bytes(start: &[u8]) -> Option<Self> {
        match start {
            [0xFF, 0xFE, 0, 0, ..] => None,
            [0xFF, 0xFE, ..] | [1..0x80, 0, 1..0x80, 0, 1..0x80, 0, 1..0x80, 0, ..] => {
                Some(Self::LittleEndian)
            }
            [0xFE, 0xFF, ..] | [0, 1..0x80, 0, 1..0x80, 0, 1..0x80, 0, 1..0x80, ..] => {
                Some(Self::BigEndian)
            }
            _ => None,
        }
    }

    pub(crate) fn encode(self, text: &[u8]) -> Vec<u8> {
        let bytes = match self {
            Self::LittleEndian => u16::to_le_bytes,
            Self::BigEndian => u16::to_be_bytes,
        };
        String::from_utf8_lossy(text)
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    }
}

pub(super) struct Transcoder {
    pub(super) order: Utf16,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    decoded: Vec<u8>,
    position: usize,
}

impl Transcoder {
    pub(super) fn new(order: Utf16) -> Self {
        let encoding = match order {
            Utf16::LittleEndian => encoding_rs::UTF_16LE,
            Utf16::BigEndian => encoding_rs::UTF_16BE,
        };
        let decoder = Some(encoding.new_decoder_without_bom_handling());
        Self {
            order,
            decoder,
            decoded: Vec::new(),
            position: 0,
        }
    }

    pub(super) fn read(&mut self, input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
        while self.position == self.decoded.len() {
            let Some(decoder) = &mut self.decoder else {
                return Ok(0);
            };
            let (mut encoded, mut decoded) = ([0; 2048], [0; 4096]);
            let length = input.read(&mut encoded)?;
            let mut rest = &encoded[..length];
            self.decoded.clear();
            self.position = 0;
            loop {
                let (result, read, written) =
                    decoder.decode_to_utf8_without_replacement(rest, &mut decoded, length == 0);
                self.decoded.extend_from_slice(&decoded[..written]);
                rest = &rest[read..];
                match result {
                    DecoderResult::InputEmpty => break,
                    DecoderResult::OutputFull => {}
                    // This byte is never valid UTF-8, so its string gets a diagnostic later.
                    DecoderResult::Malformed(..) => self.decoded.push(0xC0),
                }
            }
            self.decoder.take_if(|_| length == 0);
        }
        let length = (&self.decoded[self.position..]).read(buffer)?;
        self.position += length;
        Ok(length)
    }
}
