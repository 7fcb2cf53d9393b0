//! The fields that the plot can show, and how each is explained.

use crate::inputs::Study;
use crate::word::words;

words! {
    /// A field over the domain. Those of the Green's function take the probe as ξ.
    Quantity {
        Solution = "u",
        SourcePart = "source-part",
        BoundaryPart = "boundary-part",
        Green = "green",
        Integrands = "integrands",
        Prior = "prior",
        Correction = "correction",
        Asymmetry = "asymmetry",
        Error = "error",
        Fem = "fem",
        BlockError = "block-error",
        GreenError = "green-error",
        Residual = "residual",
        OtherError = "other-error",
    }
}

use Quantity::*;

/// The tabs above the plot, and the quantities under each.
pub const TOPICS: [(&str, &[Quantity]); 4] = [
    ("Solution", &[Solution, SourcePart, BoundaryPart]),
    ("Green’s function", &[Green, Integrands, Prior, Correction, Asymmetry]),
    ("Accuracy", &[Error, Fem, BlockError]),
    ("Check", &[GreenError, Residual, OtherError]),
];

impl Quantity {
    /// What is shown for it. With no exact solution, the elements are all there is to judge by.
    /// Modes have `G` as their sum.
    /// Only the model's own operator `is_learned`, and so has the views that take `G` apart.
    pub fn shown(self, study: Study, exact_known: bool, is_learned: bool) -> Self {
        match (self, study) {
            (Green, Study::Steady) => Green,
            (_, Study::Steady) if !is_learned => Solution,
            (Error, Study::Steady) if !exact_known => Fem,
            (_, Study::Steady) | (Green, Study::Modes) => self,
            _ => Solution,
        }
    }

    /// Whether the two are measured on one scale, so that a locked range serves both.
    pub fn is_like(self, other: Self) -> bool {
        let kinds: [&[Self]; 4] =
            [TOPICS[0].1, &[Green, Prior], &[Error, Fem], &[GreenError, OtherError]];
        self == other || kinds.iter().any(|kind| kind.contains(&self) && kind.contains(&other))
    }

    /// Whether the field changes when the probe moves.
    pub fn follows_probe(self) -> bool {
        matches!(self, Green | Integrands | Prior | Correction | Asymmetry) || self.is_check()
    }

    /// Whether it sets a network against the true `G`.
    pub fn is_check(self) -> bool {
        matches!(self, GreenError | Residual | OtherError)
    }

    pub fn depends_on_u(self) -> bool {
        !self.follows_probe() && self != BlockError
    }

    /// Whether `-a∇` of the field is a physical flux.
    pub fn has_flux(self) -> bool {
        matches!(self, Solution | SourcePart | BoundaryPart | Green | Prior)
    }

    pub fn label(self) -> &'static str {
        match self {
            Solution => "Whole",
            SourcePart => "Source part",
            BoundaryPart => "Boundary part",
            Green => "Whole",
            Integrands => "Integrands",
            Prior => "Prior",
            Correction => "Correction",
            Asymmetry => "Asymmetry",
            Error => "Error",
            Fem => "Finite elements",
            BlockError => "By block",
            GreenError => "Error of G",
            Residual => "Residual",
            OtherError => "The other’s error",
        }
    }

    /// What the colour bar measures.
    pub fn symbol(self, exact_known: bool) -> &'static str {
        match self {
            Solution => "u",
            SourcePart => "∫ f G",
            BoundaryPart => "−∮ g a ∂G/∂n",
            Green => "G(x, ξ)",
            Integrands => "f · G",
            Prior => "G₀(x, ξ)",
            Correction => "G − G₀",
            Asymmetry => "G(x, ξ) − G(ξ, x)",
            Error => "u − exact",
            Fem if exact_known => "elements − exact",
            Fem => "linear elements − u",
            BlockError => "log₁₀ error",
            GreenError => "G − true G",
            Residual => "L G − source",
            OtherError => "other G − true G",
        }
    }

    /// A sentence or two for someone who sees the field for the first time. Stars set mathematics
    /// in italics.
    pub fn caption(self, exact_known: bool) -> &'static str {
        match self {
            Solution => "The solution *u*, for the source *f* and the values *g* on the boundary.",
            SourcePart => "What the sources alone would give, with the boundary held at zero.",
            BoundaryPart => "What the boundary values *g* alone would give, with no source inside.",
            Green => {
                "The response to a unit source at *ξ*. The ribbon is the Poisson kernel \
                 −*a*\u{a0}∂*G*/∂*n*: the weight of each piece of boundary in *u*(*ξ*)."
            }
            Integrands => {
                "What is added up to get *u*(*ξ*): *f*·*G* over the domain, in colour, and \
                 −*g*\u{a0}*a*\u{a0}∂*G*/∂*n* along the boundary, as a ribbon."
            }
            Prior => {
                "The closed-form guess that training starts from. It has the right peak at *ξ* \
                 and vanishes on the boundary."
            }
            Correction => "What the network has learned: the Green’s function less the prior.",
            Asymmetry => {
                "The true *G* is symmetric. The two orders come from different networks, so \
                 their difference shows how well those have learned."
            }
            Error => "The computed solution less the exact one.",
            Fem if exact_known => "The error of linear finite elements on the mesh chosen below.",
            Fem => {
                "Linear finite elements less the solution. Type an exact solution to judge both."
            }
            BlockError => {
                "Each block of *ξ* has its own network. This is the relative error that each \
                 made on test problems after training."
            }
            GreenError => {
                "The network’s *G*, with no correction, less the true one from finite elements. \
                 Any ribbon is its value on the boundary, where it should be zero."
            }
            Residual => {
                "What the network’s *G* leaves of its equation: *LG* less the source at *ξ* that \
                 it was trained for."
            }
            OtherError => "The error of *G* for the model that this one is compared with.",
        }
    }
}
