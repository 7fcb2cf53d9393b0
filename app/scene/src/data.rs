//! Measured or painted data, which formulas call by name. Only the worker reads its bytes.

use std::sync::Arc;

use gfnet_formula::{Enclosure, Measured, Orders, Scope, Table};
use serde::{Deserialize, Serialize};

/// A larger file would slow every edit, since it travels with each job.
pub const MAX_BYTES: usize = 4 << 20;
/// A link carries a file of no more bytes. For a larger one it has only the name and the digest.
pub const LINKED_BYTES: usize = 8000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Datum {
    pub name: String,
    /// The name of its file, and perhaps `@X0,Y0,X1,Y1`.
    pub file: String,
    /// Whether it is a function of `t`, and not of x and y.
    pub is_series: bool,
    /// Tells its bytes from others.
    pub digest: u64,
    /// `None` while a link names it, and it has yet to be found.
    pub bytes: Option<Arc<[u8]>>,
}

impl Datum {
    pub fn new(name: &str, file: &str, is_series: bool, bytes: &[u8]) -> Self {
        // This is the hash FNV-1a.
        let digest = bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash: u64, &byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        Self { name: name.into(), file: file.into(), is_series, digest, bytes: Some(bytes.into()) }
    }

    /// Its bytes, if a link carries them.
    pub fn linked(&self) -> Option<&[u8]> {
        self.bytes.as_deref().filter(|bytes| bytes.len() <= LINKED_BYTES)
    }

    /// The text by which a formula calls it, such as `load(t)`.
    pub fn call(&self) -> String {
        format!("{}({})", self.name, if self.is_series { "t" } else { "x, y" })
    }
}

/// Stands for some data with so many arguments, and is one everywhere.
struct Unread(usize);

impl Table for Unread {
    fn arguments(&self) -> usize {
        self.0
    }

    fn values(&self, _: Orders, _: [&[f64]; 2], values: &mut [f64]) {
        values.fill(1.0);
    }

    fn enclose(&self, _: Orders, _: [f64; 4]) -> (Enclosure, bool) {
        (Enclosure { low: 1.0, high: 1.0, smooth: true, may_jump: false }, true)
    }

    fn why_missing(&self, _: [f64; 2]) -> String {
        String::new()
    }
}

/// A scope in which formulas that call some data can be read, but not evaluated.
pub fn names(data: &[Datum]) -> Scope {
    let unread = |datum: &Datum| {
        Measured::new(&datum.name, Arc::new(Unread(2 - usize::from(datum.is_series)))).ok()
    };
    Scope { values: Vec::new(), measured: data.iter().filter_map(unread).collect() }
}
