//! Looks at the start of a reader without consuming it.

use std::io::{self, Read};

pub(super) struct Peeked<R> {
    start: Vec<u8>,
    position: usize,
    /// A failure while peeking, which is held back until the bytes before it are read.
    failure: Option<io::Error>,
    rest: R,
}

impl<R: Read> Peeked<R> {
    pub(super) fn new(mut rest: R, length: u64) -> Self {
        let mut start = Vec::new();
        let failure = rest.by_ref().take(length).read_to_end(&mut start).err();
        Self {
            start,
            position: 0,
            failure,
            rest,
        }
    }

    pub(super) fn start(&self) -> &[u8] {
        &self.start
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.start.len() {
            return self
                .failure
                .take()
                .map_or_else(|| self.rest.read(buffer), Err);
        }
        let length = (&self.start[self.position..]).read(buffer)?;
        self.position += length;
        Ok(length)
    }
}
