//! The solution at one point.

/// The parts of `u(ξ)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Value {
    /// `∫ f G`.
    pub source: f64,
    /// `-∮ g a ∂G/∂n`.
    pub boundary: f64,
}

impl Value {
    /// The solution.
    pub fn u(&self) -> f64 {
        self.source + self.boundary
    }
}
