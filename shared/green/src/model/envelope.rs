//! The wrapping of a file: a magic word, a format version, the body's length, a postcard body,
//! and a CRC-32 of all that. Integers are little-endian `u32`.

use crc::{CRC_32_ISO_HDLC, Crc};
use gfnet_base::{Error, ErrorKind, refuse};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The largest file.
pub const MAX_BYTES: usize = 64 * 1024 * 1024;

/// zlib's CRC-32, from one small table: the usual sixteen would add 16 kB to the page.
const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
const HEADER: usize = 16;

/// One kind of file.
pub struct Envelope {
    pub magic: [u8; 8],
    pub version: u32,
    /// What messages call it.
    pub kind: &'static str,
}

impl Envelope {
    pub fn seal(&self, contents: &impl Serialize) -> Vec<u8> {
        let body = postcard::to_stdvec(contents).expect("postcard can write any plain data");
        let mut bytes = [
            &self.magic[..],
            &self.version.to_le_bytes(),
            &(body.len() as u32).to_le_bytes(),
            &body,
        ]
        .concat();
        bytes.extend(CRC.checksum(&bytes).to_le_bytes());
        bytes
    }

    /// The version that a file claims to have.
    pub(super) fn version_of(bytes: &[u8]) -> Option<u32> {
        bytes.get(8..)?.first_chunk().map(|word| u32::from_le_bytes(*word))
    }

    pub fn open<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T, Error> {
        let (kind, size) = (self.kind, bytes.len());
        if size > MAX_BYTES {
            refuse!(
                ModelFile,
                "this file is over the limit of 64 MB for a {kind}; train one with fewer blocks"
            );
        }
        if size == 0 {
            refuse!(
                ModelFile,
                "this file is empty, so it is not a GF-Net {kind}; copy or download it again"
            );
        }
        if !self.magic.starts_with(&bytes[..size.min(8)]) {
            refuse!(
                ModelFile,
                "this is not a GF-Net {kind} file; choose one that `gfnet train` wrote"
            );
        }
        let word = |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word));
        if let Some(version) = Self::version_of(bytes).filter(|&version| version > self.version) {
            refuse!(
                NewerFormat,
                "this {kind} has format version {version}, newer than version {} that this GF-Net \
                 reads; update GF-Net, or reload the page",
                self.version
            );
        }
        let end = word(12).and_then(|length| HEADER.checked_add(length as usize));
        let Some((end, checksum)) = end.and_then(|end| Some((end, word(end)?))) else {
            refuse!(
                ModelFile,
                "this {kind} file is truncated, after {size} bytes; copy or download it again"
            );
        };
        if size != end + 4 || checksum != CRC.checksum(&bytes[..end]) {
            return Err(self.damaged("its checksum does not match"));
        }
        match postcard::take_from_bytes(&bytes[HEADER..end]) {
            Ok((contents, [])) if Self::version_of(bytes) == Some(self.version) => Ok(contents),
            _ => Err(self.damaged("its contents cannot be read")),
        }
    }

    pub fn damaged(&self, how: &str) -> Error {
        Error::new(
            ErrorKind::ModelFile,
            format!("this {} file is damaged: {how}; copy it again, or train it again", self.kind),
        )
    }
}
