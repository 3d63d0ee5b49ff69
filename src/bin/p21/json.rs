//! Prints JSON.

use std::io::{self, Write};

use part21::printable;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Prints a value as one line.
pub fn print(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut *out, TerminalSafe))?;
    writeln!(out)
}

/// Also escapes the control characters that JSON allows unescaped but a terminal would act on.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let is_control = |character: char| {
            character > '~' && printable(character.encode_utf8(&mut [0; 4])).is_ascii()
        };
        let mut done = 0;
        for (at, character) in text.char_indices().filter(|&(_, it)| is_control(it)) {
            write!(out, "{}\\u{:04x}", &text[done..at], u32::from(character))?;
            done = at + character.len_utf8();
        }
        out.write_all(&text.as_bytes()[done..])
    }
}
