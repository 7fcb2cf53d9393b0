//! Why a result is less good than was asked.

use std::fmt;

/// Why a result is less good than was asked. Its text names the cause and the mend, and
/// [`Warning::kind`] tells a program what fell short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
}

/// What a [`Warning`] is about. Later releases may add kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The model missed the tolerance that it was trained to.
    ModelMissedTolerance,
    /// The estimated error of this answer is over its tolerance.
    ToleranceMissed,
    /// `f` or `g` jumps, is singular or varies too fast for the quadrature.
    RoughData,
    /// A field may be further than 1e-3 from the values at points.
    InaccurateField,
    /// An optimiser diverged, and went back to its best weights.
    TrainingDiverged,
    /// A test in a formula, or a boundary condition, holds nowhere.
    HoldsNowhere,
    /// A total or a gradient is infinite, as where the boundary values jump.
    Unbounded,
    /// Some of what was given has no bearing on the result, as boundary values have none on modes.
    DataIgnored,
    /// Some of the result comes from finite elements, although the learned `G` or the network alone
    /// was asked for.
    OtherEngine,
    /// A negative `r` is so near a resonance that `u` is very sensitive to it.
    Resonance,
}

impl Warning {
    /// A warning of this kind, with this text.
    pub fn new(kind: WarningKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.message)
    }
}
