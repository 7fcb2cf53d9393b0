//! The words and numbers of a Gmsh file, in text or in binary.

use gfnet_base::Error;

use crate::fault::{fault, fault_at};
use crate::text::quoted;

pub struct Stream<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Whether numbers are binary, and if so big-endian; and the bytes of a `size_t`.
    pub binary: bool,
    pub swapped: bool,
    pub size: usize,
}

fn cut_short() -> Error {
    fault("this Gmsh file is cut short; save or copy it again")
}

impl<'a> Stream<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, binary: false, swapped: false, size: 8 }
    }

    pub fn fault(&self, why: impl std::fmt::Display) -> Error {
        let lines = self.bytes[..self.at].iter().filter(|&&byte| byte == b'\n').count();
        fault_at(if self.binary { 0 } else { lines + 1 }, why)
    }

    /// Empty at the end.
    pub fn word(&mut self) -> &'a str {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let length = rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        self.at = self.bytes.len() - rest.len() + length;
        str::from_utf8(&rest[..length]).unwrap_or("?")
    }

    /// What is left of the line, whose end it passes.
    pub fn line(&mut self) -> String {
        let rest =
            self.bytes[self.at..].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.at += rest.len();
        String::from_utf8_lossy(rest).trim().to_owned()
    }

    /// Goes past the end of the section of this name.
    pub fn leave(&mut self, section: &str) -> Result<(), Error> {
        let mark = format!("$End{section}");
        let mut rest = self.bytes[self.at..].windows(mark.len());
        self.at += rest
            .position(|word| word.eq_ignore_ascii_case(mark.as_bytes()))
            .ok_or_else(cut_short)?
            + mark.len();
        Ok(())
    }

    /// A number that is text in either kind of file.
    pub fn written<T: std::str::FromStr>(&mut self) -> Result<T, Error> {
        match self.word() {
            "" => Err(cut_short()),
            word => word.parse().map_err(|_| {
                self.fault(format!(
                    "a Gmsh file needs another number here, not {}; save it again",
                    quoted(word)
                ))
            }),
        }
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = *self.bytes[self.at..].first_chunk::<N>().ok_or_else(cut_short)?;
        self.at += N;
        if self.swapped {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn int(&mut self) -> Result<i64, Error> {
        if self.binary { Ok(i32::from_le_bytes(self.take()?).into()) } else { self.written() }
    }

    /// A `size_t`: a count, or the tag of a node.
    pub fn count(&mut self) -> Result<i64, Error> {
        if self.binary && self.size == 8 {
            Ok(i64::from_le_bytes(self.take()?))
        } else {
            self.int()
        }
    }

    pub fn real(&mut self) -> Result<f64, Error> {
        if self.binary { Ok(f64::from_le_bytes(self.take()?)) } else { self.written() }
    }

    /// So many of something. A false count ends at the end of the file, and allocates nothing.
    pub fn several<T>(
        &mut self,
        count: i64,
        one: fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..count).map(|_| one(self)).collect()
    }
}
