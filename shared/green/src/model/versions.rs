//! The body of a model file in each format version, and the migration of each to today's types.
//!
//! postcard stores no names, so any change to a type in a body makes a new version:
//!
//! 1. Copy the type here as it is, and point the older bodies at the copy.
//! 2. Add the new body, its `From` for [`Contents`], and an arm to [`read`] and to [`write()`].
//! 3. Add files of the new version to `tests/models`. Those there are never made again.

use gfnet_base::{Error, at_most};
use gfnet_geometry::{Curves, Domain};
use serde::{Deserialize, Serialize};

use super::block::Block;
use super::envelope::Envelope;
use super::method::Method;
use super::trained::{MAX_BLOCKS, Training};

pub(super) const NEWEST: Envelope = version(3);

const fn version(version: u32) -> Envelope {
    Envelope { magic: *b"\x89GFNET\r\n", version, kind: "model" }
}

/// What a file of any version holds, in today's types.
pub(super) struct Contents {
    pub body: Version1,
    /// Version 1 did not measure it.
    pub answer_error: Option<f64>,
    pub curves: Option<Curves>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Version1 {
    pub name: String,
    pub domain: Domain,
    pub a: String,
    pub r: String,
    pub method: Method,
    pub training: Training,
    #[serde(deserialize_with = "at_most::<_, _, MAX_BLOCKS>")]
    pub blocks: Vec<Block>,
}

/// Adds the error of corrected answers.
#[derive(Serialize, Deserialize)]
struct Version2(Version1, f64);

/// Adds the true curves and their names. A `gaussian` model may have those, and has no such error.
#[derive(Serialize, Deserialize)]
struct Version3(Version1, Option<f64>, Curves);

impl From<Version1> for Contents {
    fn from(body: Version1) -> Self {
        Self { body, answer_error: None, curves: None }
    }
}

impl From<Version2> for Contents {
    fn from(Version2(body, error): Version2) -> Self {
        Self { answer_error: Some(error), ..body.into() }
    }
}

impl From<Version3> for Contents {
    fn from(Version3(body, answer_error, curves): Version3) -> Self {
        Self { body, answer_error, curves: Some(curves) }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    match Envelope::version_of(bytes) {
        Some(1) => version(1).open::<Version1>(bytes).map(Contents::from),
        Some(2) => version(2).open::<Version2>(bytes).map(Contents::from),
        // It names what is wrong with a file of any other version, or of none.
        _ => NEWEST.open::<Version3>(bytes).map(Contents::from),
    }
}

/// In the oldest version that holds it all, so that the most releases can read it.
pub(super) fn write(Contents { body, answer_error, curves }: Contents) -> Vec<u8> {
    match (answer_error, curves) {
        (None, None) => version(1).seal(&body),
        (Some(error), None) => version(2).seal(&Version2(body, error)),
        (error, Some(curves)) => version(3).seal(&Version3(body, error, curves)),
    }
}
