//! What a mesh cannot hold of the initial values. It is added back, and fades at the rate of the
//! shortest waves that its cell resolves. So the first instants are right, with no ripples.

use gfnet_formula::Formula;
use gfnet_problem::Problem;

use gfnet_elements::Form;
use gfnet_elements::data::Function;

/// The wave number that a cell just misses, in its degree over its diameter.
const UNRESOLVED: f64 = 3.0;

#[derive(Default)]
pub(super) struct Remainder {
    /// The field that it is the rest of.
    pub held: Vec<f64>,
    pub nodal: Vec<f64>,
    /// The initial values, if they can be had between the nodes.
    pub formula: Option<Formula>,
    /// For each cell: its root mean square, and the eigenvalue of those waves.
    pub sizes: Vec<f64>,
    pub eigenvalues: Vec<f64>,
    /// The same for each node.
    pub at_nodes: Vec<f64>,
}

/// Those of the waves that each cell just misses.
pub(super) fn eigenvalues(form: &Form, problem: &Problem) -> Vec<f64> {
    let space = &form.space;
    let centres: Vec<_> = space.cells.iter().map(|own| space.frame.outward(own.centre())).collect();
    let (a, r) = (problem.a().values(&centres), problem.r().values(&centres));
    let eigenvalue = |k: usize| {
        let diameter = space.cells[k].diameter * space.frame.scale;
        a[k] * (UNRESOLVED * space.degrees[k] as f64 / diameter).powi(2) + r[k]
    };
    (0..centres.len()).map(eigenvalue).collect()
}

impl Remainder {
    pub fn new(form: &Form, problem: &Problem, initial: &Function, held: Vec<f64>) -> Self {
        let (space, mass) = (&form.space, form.mass());
        let rest = |(given, held): (f64, &f64)| Some(given - held).filter(|rest| rest.is_finite());
        let rests = |points: &[[f64; 2]], held: &[f64]| {
            Vec::from_iter(
                initial.values(points).into_iter().zip(held).map(|own| rest(own).unwrap_or(0.0)),
            )
        };
        let mut sums = vec![[0.0f64; 2]; space.cells.len()];
        for (k, rest) in rests(&mass.points, &mass.samples(&held)).into_iter().enumerate() {
            let [size, area] = &mut sums[mass.cell_of(k)];
            (*size, *area) = (size.hypot(rest * mass.weights[k].sqrt()), *area + mass.weights[k]);
        }
        let eigenvalues = eigenvalues(form, problem);
        let mut at_nodes = vec![0.0f64; held.len()];
        for (cell, &eigenvalue) in eigenvalues.iter().enumerate() {
            for &node in space.nodes_of(cell) {
                at_nodes[node as usize] = at_nodes[node as usize].max(eigenvalue);
            }
        }
        Self {
            nodal: rests(space.nodes(), &held),
            formula: initial.formula().cloned(),
            sizes: sums.into_iter().map(|[size, area]| size / area.sqrt()).collect(),
            held,
            eigenvalues,
            at_nodes,
        }
    }
}
