//! Learns the Green's function of `-∇·(a∇u) + r u = f` on a 2D domain, and solves with it for any
//! source `f` and any boundary conditions.
//!
//! ```
//! use gfnet_shared::{Domain, Model, Options, Outline, Problem, Solver, Training};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! let hole = Outline::circle([0.5, 0.5], 0.2);
//! let plate = Domain::new(Outline::rectangle([0.0, 0.0], [2.0, 1.0]), [hole])?;
//! Training::new(Problem::new(plate, "1 + x/2", "0")?).run()?.save("plate.gfnet")?;
//!
//! let solver = Solver::new(Model::load("plate.gfnet")?)?;
//! let g = |x: f64, y: f64| x + y * y;
//! let solution = solver.solve_with("-2.5 - x", g, &[[1.5, 0.5]], Options::default())?;
//! let u = solution.u[0].ok_or("the point is outside")?;
//! assert!((u - 1.75).abs() < 1e-4 && solution.estimated_error < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | State the problem | [`Outline`], [`Domain`], [`Problem`] |
//! | Give materials, anisotropy, a capacity, a flow or axial symmetry | [`Equation`], [`Material`], [`Problem::of`] |
//! | Run a problem file's `[case]` | [`Case`] |
//! | Read a domain from a CAD, drawing, mesh or map file | [`Domain::load`], [`Selection`] |
//! | Train, with progress and cancelling | [`Training`], [`Progress`] |
//! | Save and load | [`Model`] |
//! | Bring PyTorch's weights in, or take ours out | [`Import`], [`Model::export`] |
//! | Read or replace a model's networks | [`Network`], [`Model::networks`], [`Model::with_networks`] |
//! | Set a network against the true `G` | [`Solver::check`], [`Solver::kernel_eigenvalues`] |
//! | Give `f` and `g` | [`Function`], [`Formula`] |
//! | Give parameters and measured data | [`Definitions`], [`Data`] |
//! | Give fluxes, insulated edges or convection | [`Conditions`], [`Solver::solve_under`] |
//! | Get gradients, fluxes, the energy and `∫ u` | [`Options`], [`Gradient`], [`Totals`] |
//! | Solve at points, or evaluate `G` | [`Solver`], [`Options`], [`Solution`] |
//! | Solve for many fields on a grid, or take the adjoint | [`Solver::operator`], [`Operator`], [`Batch`] |
//! | Get `G` or its gradient as a matrix | [`Solver::green_matrix`], [`GreenMatrix`] |
//! | Solve once, with no training | [`Problem::solve`], and its like for each study |
//! | Choose the engine, and see what it did | [`Engine`], [`Pass`], [`Options::verbose`] |
//! | Solve everywhere | [`Solver::field`], [`Field`] |
//! | Find eigenvalues and modes | [`Solver::modes`], [`Modes`] |
//! | Follow heat or a wave in time | [`Transient`], [`Solver::evolve`], [`Evolution`] |
//! | Solve for an `f` that holds `u` | [`Function`], [`Function::starting_from`] |
//! | Stop work from another thread | [`Interrupt`] |
//! | Tell what went wrong | [`Error`], [`Warning`] |
//!
//! Points are `[x, y]`, in the units of the outline. Errors are relative, in the l2 norm.
//!
//! Work is shared among the threads of the current [rayon] pool, and results do not depend on their
//! number. [`Solver::solve`] alone stays on the calling thread.
//!
//! All of this crate is stable. The `gfnet-*` crates that it rests on are not.

#![deny(missing_docs)]

mod case;
mod check;
mod conditions;
mod definitions;
mod direct;
mod domain;
mod engine;
mod engines;
mod equation;
mod evolution;
mod field;
mod files;
mod formula;
mod function;
mod green;
mod import;
mod interrupt;
mod model;
mod modes;
mod network;
mod operator;
mod options;
mod problem;
mod progress;
mod solution;
mod solver;
mod threads;
mod training;

pub use case::Case;
pub use check::Check;
pub use conditions::Conditions;
pub use definitions::{Data, Definitions};
pub use domain::{Domain, Outline, Selection};
pub use engine::{Engine, Pass};
pub use equation::{Equation, Material};
pub use evolution::{Evolution, Transient};
pub use field::Field;
pub use formula::Formula;
pub use function::Function;
#[doc(inline)]
pub use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
pub use green::GreenMatrix;
pub use import::{Import, Imported};
pub use interrupt::Interrupt;
pub use model::Model;
pub use modes::Modes;
pub use network::{Activation, Network};
pub use operator::{Accuracy, Batch, Grid, Operator};
pub use options::Options;
pub use problem::Problem;
pub use progress::Progress;
pub use solution::{Extreme, Gradient, MaterialTotals, Solution, Totals};
pub use solver::Solver;
pub use training::Training;
