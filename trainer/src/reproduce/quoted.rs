//! The paper's cases, and the numbers that it reports for them. None is computed here.

/// An exact solution: its name, and its formula.
pub type Case = (&'static str, &'static str);

pub const CASES: [Case; 2] = [("I", "sin(2pi x) sin(2pi y)"), ("II", "cos(pi x) cos(pi y)")];
pub const REACTION: Case = ("reaction", "exp(-(x^2 + 2y^2 + 1))");
pub const APPENDIX: [Case; 3] = [
    ("B.1", "x^2 + y^2"),
    ("B.2", "cos(pi y/2) + if(x > 0.6(y + 1), (x - 0.6(y + 1))^1.5, 0)"),
    ("B.3", "exp(-100((x + 0.5)^2 + (y + 0.5)^2))"),
];

/// The results on one domain, each by mesh.
pub struct Results {
    pub domain: &'static str,
    pub vertices: [usize; 3],
    /// Table 4, by case: GF-Net's error and seconds, then those of finite elements.
    pub poisson: [[[f64; 4]; 3]; 2],
    /// Table 5.
    pub reaction: [f64; 3],
}

#[rustfmt::skip]
pub const DOMAINS: [Results; 3] = [
    Results {
        domain: "square",
        vertices: [145, 289, 545],
        poisson: [
            [[9.97e-3, 0.11, 2.36e-1, 0.15], [9.42e-3, 0.18, 1.15e-1, 0.17], [1.26e-2, 0.40, 5.19e-2, 0.24]],
            [[6.00e-3, 0.11, 6.35e-2, 0.16], [4.46e-3, 0.18, 2.67e-2, 0.16], [4.31e-3, 0.34, 1.46e-2, 0.23]],
        ],
        reaction: [4.82e-3, 4.52e-3, 5.02e-3],
    },
    Results {
        domain: "annulus",
        vertices: [143, 224, 493],
        poisson: [
            [[1.27e-2, 0.11, 6.11e-1, 0.16], [1.42e-2, 0.14, 5.51e-1, 0.17], [1.36e-2, 0.30, 5.20e-1, 0.22]],
            [[8.14e-3, 0.11, 4.33e-2, 0.15], [8.27e-3, 0.13, 2.45e-2, 0.16], [4.53e-3, 0.28, 9.95e-3, 0.30]],
        ],
        reaction: [7.89e-3, 5.08e-3, 2.23e-3],
    },
    Results {
        domain: "lshape",
        vertices: [113, 225, 411],
        poisson: [
            [[1.08e-2, 0.17, 2.48e-1, 0.14], [8.79e-3, 0.24, 1.13e-1, 0.15], [1.18e-2, 0.38, 5.37e-2, 0.22]],
            [[5.09e-2, 0.17, 6.11e-2, 0.15], [5.77e-2, 0.23, 2.65e-2, 0.16], [4.89e-2, 0.37, 1.46e-2, 0.23]],
        ],
        reaction: [4.34e-2, 5.10e-2, 4.50e-2],
    },
];

/// Errors on the square, by case and then by mesh.
pub type Errors = [[f64; 3]; 2];

/// Table 1: `n × n` blocks, at `s = 0.02`.
pub const PARTITIONS: [(usize, Errors); 3] = [
    (4, [[9.97e-3, 9.42e-3, 1.26e-2], [6.00e-3, 4.46e-3, 4.31e-3]]),
    (5, [[9.63e-3, 8.91e-3, 1.19e-2], [6.17e-3, 4.67e-3, 4.79e-3]]),
    (6, [[8.67e-3, 8.54e-3, 1.18e-2], [5.78e-3, 5.32e-3, 4.23e-3]]),
];

/// Table 2: 6 × 6 blocks, fine-tuned to `s = 0.015`.
pub const FINE_TUNED: Errors = [[8.84e-3, 6.80e-3, 5.71e-3], [6.15e-3, 5.27e-3, 3.95e-3]];

/// Table 6: the error of `G` on the disc with sin, tanh and sigmoid.
pub const DISC: [f64; 3] = [1.29e-3, 1.38e-3, 1.72e-2];
