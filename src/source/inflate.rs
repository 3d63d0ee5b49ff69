//! Inflates gzip and the members of a ZIP, within the `inflation_ratio` limit.
//!
//! All text before any damage is given, whatever the sizes of the reads.

use std::io::{self, BufRead, BufReader, Read};

use flate2::{Crc, Decompress, FlushDecompress, Status};

use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind};
use crate::limits::Limits;

const WINDOW_BITS: u8 = 15;

pub(crate) struct Inflater<R> {
    compressed: BufReader<R>,
    /// `None` for a member that is stored as it is.
    decoder: Option<Decompress>,
    /// The checksum of a ZIP member so far, and the expected one. For gzip, the decoder checks it.
    checksum: Option<(Crc, u32)>,
    state: State,
    consumed: u64,
    inflated: u64,
    limits: Limits,
}

enum State {
    Inflating,
    /// A gzip or ZIP member has ended.
    AfterMember,
    Damaged(String),
    Ended,
}

impl<R: Read> Inflater<R> {
    pub(super) fn gzip(reader: R, limits: &Limits) -> Self {
        Self::new(
            reader,
            Some(Decompress::new_gzip(WINDOW_BITS)),
            None,
            limits,
        )
    }

    pub(super) fn member(reader: R, is_deflated: bool, checksum: u32, limits: &Limits) -> Self {
        Self::new(
            reader,
            is_deflated.then(|| Decompress::new(false)),
            Some((Crc::new(), checksum)),
            limits,
        )
    }

    fn new(
        reader: R,
        decoder: Option<Decompress>,
        checksum: Option<(Crc, u32)>,
        limits: &Limits,
    ) -> Self {
        Self {
            compressed: BufReader::with_capacity(32 << 10, reader),
            decoder,
            checksum,
            state: State::Inflating,
            consumed: 0,
            inflated: 0,
            limits: *limits,
        }
    }

    /// Returns how many bytes were put in `buffer`. Unlike for `read`, 0 does not mean the end.
    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut input = self.compressed.fill_buf()?;
        let (consumed, length) = match &mut self.decoder {
            None => {
                if input.is_empty() {
                    self.state = State::AfterMember;
                }
                input.read(buffer).map(|length| (length, length))?
            }
            Some(decoder) => {
                let before = (decoder.total_in(), decoder.total_out());
                let outcome = decoder.decompress(input, buffer, FlushDecompress::None);
                let moved = (
                    (decoder.total_in() - before.0) as usize,
                    (decoder.total_out() - before.1) as usize,
                );
                match outcome {
                    Ok(Status::StreamEnd) => self.state = State::AfterMember,
                    Ok(_) if moved == (0, 0) => {
                        self.state = State::Damaged("it is cut short".into())
                    }
                    Ok(_) => {}
                    Err(error) => {
                        self.state =
                            State::Damaged(error.message().unwrap_or("it is not Deflate").into())
                    }
                }
                moved
            }
        };
        self.compressed.consume(consumed);
        self.consumed += consumed as u64;
        self.inflated += length as u64;
        if let Some((checksum, _)) = &mut self.checksum {
            checksum.update(&buffer[..length]);
        }
        if self.inflated > self.limits.most_inflated(self.consumed) {
            let message = format!(
                "the file inflates to more than {} times its size (the `inflation_ratio` limit)",
                self.limits.inflation_ratio
            );
            let refusal = vec![Diagnostic::error(Code::LIMIT, message)];
            return Err(io::Error::other(Error::from_diagnostics(
                ErrorKind::Limit,
                refusal,
            )));
        }
        Ok(length)
    }

    fn after_member(&mut self) -> io::Result<State> {
        Ok(match &self.checksum {
            Some((found, expected)) if found.sum() != *expected => {
                State::Damaged("the checksum is wrong".into())
            }
            // Another gzip member may follow; other bytes are padding, which gzip ignores too.
            None if self.compressed.fill_buf()?.first() == Some(&0x1F) => {
                self.decoder = Some(Decompress::new_gzip(WINDOW_BITS));
                State::Inflating
            }
            _ => State::Ended,
        })
    }
}

impl<R: Read> Read for Inflater<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &self.state {
                State::Inflating if !buffer.is_empty() => match self.inflate(buffer)? {
                    0 => {}
                    length => return Ok(length),
                },
                State::AfterMember => self.state = self.after_member()?,
                State::Damaged(cause) => {
                    let error = damaged(format!("the packed data is damaged: {cause}"));
                    self.state = State::Ended;
                    return Err(io::Error::other(error));
                }
                _ => return Ok(0),
            }
        }
    }
}

pub(super) fn damaged(message: String) -> Error {
    Error::from_diagnostics(
        ErrorKind::InvalidFile,
        vec![Diagnostic::error(Code::CONTAINER, message)],
    )
}
