//! The lines of a large file, whatever its encoding and line ends, without holding it in memory.

use crate::error::{Error, Result};
use crate::input::encoding::marked_encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, Read};

const LONGEST_LINE: usize = 1 << 16;
const BLOCK: usize = 1 << 18;

pub struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The unread part of the buffer starts here.
    start: usize,
    /// Whether the last line ended in `\r`, so that a `\n` now belongs to it.
    follows_return: bool,
}

fn failed(error: std::io::Error) -> Error {
    Error::input(format!("cannot read it: {error}")).fix("give the path of a file that you may read")
}

impl<'a> Lines<'a> {
    /// Bytes in a Windows code page pass through: they can only be in the header, which decodes them.
    pub fn new(mut source: impl BufRead + 'a) -> Result<Self> {
        let source: Box<dyn Read> = match marked_encoding(source.fill_buf().map_err(failed)?) {
            Some(encoding) => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(source)),
            None => Box::new(source),
        };
        Ok(Self { source, buffer: Vec::new(), start: 0, follows_return: false })
    }

    pub fn next_line(&mut self) -> Result<Option<&[u8]>> {
        loop {
            let start = self.start;
            let length = memchr::memchr2(b'\n', b'\r', &self.buffer[start..]);
            if length.unwrap_or(self.buffer.len() - start) > LONGEST_LINE {
                return Err(Error::input(format!("a line is longer than the limit of {LONGEST_LINE} bytes"))
                    .fix("export the recording as text"));
            }
            if let Some(length) = length {
                self.start += length + 1;
                let was_return = std::mem::replace(&mut self.follows_return, self.buffer[start + length] == b'\r');
                if was_return && length == 0 && !self.follows_return {
                    continue;
                }
                return Ok(Some(&self.buffer[start..start + length]));
            }
            self.buffer.drain(..start);
            self.start = 0;
            if self.source.by_ref().take(BLOCK as u64).read_to_end(&mut self.buffer).map_err(failed)? == 0 {
                self.start = self.buffer.len();
                return Ok(Some(&self.buffer[..]).filter(|rest| !rest.is_empty()));
            }
        }
    }
}
