//! Measured data that a formula can call, as in `q(x, y)` or `q(t)`.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::interval::Enclosure;
use super::node::Lookup;
use super::read::can_name_data;

/// How many times a function is differentiated by each of its two arguments.
pub type Orders = [u8; 2];

/// A function that interpolates samples. A function of one argument ignores the second.
pub trait Table: Send + Sync + RefUnwindSafe {
    /// One or two.
    fn arguments(&self) -> usize;

    /// Writes a derivative at each pair of arguments, or NaN where the samples do not reach.
    fn values(&self, orders: Orders, at: [&[f64]; 2], values: &mut [f64]);

    /// Bounds on a derivative over the box `[x0, y0, x1, y1]`, and whether the samples reach all of it.
    fn enclose(&self, orders: Orders, bounds: [f64; 4]) -> (Enclosure, bool);

    /// Why there is no value for these arguments, and the mend. It continues "the data q …".
    fn why_missing(&self, at: [f64; 2]) -> String;
}

/// A table under the name that formulas call it by. Cloning it is cheap.
#[derive(Clone)]
pub struct Measured {
    /// Nodes hold this in the place of the table, so that they can be copied and compared.
    pub(super) lookup: Lookup,
    name: Arc<str>,
    pub(super) table: Arc<dyn Table>,
}

impl Measured {
    /// The error says why a formula could not call this `name`.
    pub fn new(name: &str, table: Arc<dyn Table>) -> Result<Self, String> {
        if !can_name_data(name) {
            return Err(format!(
                "`{}` cannot name data; use a letter or a word with no meaning of its own in a \
                 formula, such as q or load",
                String::from_iter(name.chars().take(40).map(super::error::visible))
            ));
        }
        Ok(Self::named(name, table, false))
    }

    pub(super) fn named(name: &str, table: Arc<dyn Table>, is_region: bool) -> Self {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        let lookup = Lookup { id, is_series: table.arguments() == 1, is_region, orders: [0; 2] };
        Self { lookup, name: name.into(), table }
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}

impl PartialEq for Measured {
    fn eq(&self, other: &Self) -> bool {
        self.lookup == other.lookup
    }
}

impl fmt::Debug for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Measured({})", self.name)
    }
}

impl Lookup {
    /// Its table, among those of its formula.
    pub fn among(self, all: &[Measured]) -> Option<&Measured> {
        all.iter().find(|own| own.lookup.id == self.id)
    }
}
