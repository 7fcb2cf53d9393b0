//! The engine of the learned `G`, and the choice between it and elements. The command line, the page
//! and the library only ask.

mod choice;
mod learned;
mod network;
mod picture;
mod sources;
mod spectrum;
mod values;

pub use choice::why_green_cannot_serve;
pub use learned::Solver;
pub use network::Part;
pub use picture::Detail;

pub use gfnet_elements::conditions::{Condition, Posed, Statement};
pub use gfnet_elements::data::{Computed, Data, Function};
pub use gfnet_elements::{Total, Totals};
pub use gfnet_quadrature::Value;
pub use gfnet_quadrature::uncorrected::{Integrator, Rule};

pub use crate::answer::{Answer, Gradients};
pub use crate::by_elements::{ElementSolver, Evolved, MOST_MODES, Modes, Picture, Timed, Watched};
pub use crate::check_points::is_given;
pub use crate::goal::{Engine, Goal, Wanted};
pub use crate::study::{Evolution, Motion, TIME, UNKNOWN};
