//! The formula language of f, g, u, a and r.
//!
//! Text is read into a list of nodes in which operands come first and equal subexpressions are
//! stored once. Every later pass is a loop over that list, so no formula can exhaust the stack.

mod algebra;
mod angles;
mod bessel;
mod comparisons;
mod derivative;
mod enclose;
mod error;
mod formula;
mod graph;
mod interval;
mod levels;
mod limits;
mod linear;
mod mathml;
mod measured;
mod name;
mod node;
mod parts;
mod print;
mod products;
mod read;
mod region;
mod scope;
mod tape;
mod vector;

pub use comparisons::Relation;
pub use error::FormulaError;
pub use formula::Formula;
pub use interval::Enclosure;
pub use mathml::Math;
pub use measured::{Measured, Orders, Table};
pub use name::Name;
pub use read::begins_a_name;
pub use region::Region;
pub use scope::Scope;
