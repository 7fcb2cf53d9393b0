//! The engine of the learned `G`, and the choice between it and elements. The command line, the page
//! and the library only ask.

mod check;
mod choice;
mod learned;
mod matrix;
mod network;
mod picture;
mod sources;
mod spectrum;
mod truth;
mod values;

pub use check::{Eigenvalue, Faults};
pub use choice::why_green_cannot_serve;
pub use learned::Solver;
pub(crate) use learned::{GAIN, ROUNDING};
pub use matrix::{Entry, Matrix};
pub use network::Part;
pub use picture::Detail;
pub use truth::Truth;

pub use gfnet_elements::conditions::{Condition, Posed, Statement};
pub use gfnet_elements::data::{Data, Function, TIME, UNKNOWN};
pub use gfnet_elements::{Extreme, OfMaterial, Total, Totals};
pub use gfnet_quadrature::Value;
pub use gfnet_quadrature::uncorrected::{Integrator, Rule};

pub use crate::answer::{Answer, Gradients};
pub use crate::by_elements::{ElementSolver, Picture};
pub use crate::check_points::is_given;
pub use crate::goal::{Engine, Goal, Wanted};
pub use crate::modes::{MOST_MODES, Modes};
pub use crate::time::{Evolution, Evolved, Timed, Watched, source_in_time};
