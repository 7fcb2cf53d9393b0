//! What gives an answer, and the meshes that it tried.

use std::fmt;
use std::time::Duration;

use gfnet_solve::{executor, solver};

/// What gives an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The better one for the work: the learned `G` for values of the paper's problem from a model,
    /// and elements for all else. No answer names this as its engine.
    #[default]
    Auto,
    /// Green's formula with the learned `G`. It needs `u` given on the whole boundary, and gives no
    /// totals, gradients or time.
    Green,
    /// Finite elements of high order, which need no model.
    Elements,
}

impl Engine {
    /// `auto`, `green` or `elements`, as the command line has them.
    pub fn name(self) -> &'static str {
        self.chosen().map_or("auto", solver::Engine::name)
    }

    pub(crate) fn chosen(self) -> Option<solver::Engine> {
        match self {
            Self::Auto => None,
            Self::Green => Some(solver::Engine::Green),
            Self::Elements => Some(solver::Engine::Elements),
        }
    }

    pub(crate) fn of(engine: solver::Engine) -> Self {
        match engine {
            solver::Engine::Green => Self::Green,
            solver::Engine::Elements => Self::Elements,
        }
    }
}

/// One mesh that was tried on the way to an answer. It displays as a line of `gfnet --verbose`.
#[derive(Clone, Debug)]
pub struct Pass {
    pub(crate) own: executor::Pass,
    pub(crate) time: Duration,
}

impl Pass {
    /// The engine that it served.
    pub fn engine(&self) -> Engine {
        Engine::of(self.own.engine)
    }

    /// The number of nodes of its polynomials.
    pub fn unknowns(&self) -> usize {
        self.own.unknowns
    }

    /// The time since the pass before. It is zero in a browser, where Rust has no clock.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// The parts of its estimate, each a relative error with a name such as `mesh` or `rounding`.
    pub fn errors(&self) -> &[(&'static str, f64)] {
        &self.own.errors
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.1} ms: {}", 1e3 * self.time.as_secs_f64(), self.own)
    }
}
