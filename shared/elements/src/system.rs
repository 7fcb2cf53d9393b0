//! The operator, factored, perhaps with multiples of some mass matrices added to it.

use std::ops::Deref;
use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::Domain;

use crate::conditions::Posed;
use crate::dense::vectorised;
use crate::factor::{Complex4, Factor, Scalar, Vector};
use crate::form::Form;
use crate::mass::{Mass, on_sides};
use crate::operator::Operator;
use crate::size::peak;

pub struct Inverse<S> {
    factor: Factor<S>,
    spring: Option<Spring<S>>,
}

/// Where `u` is given nowhere and little is absorbed, the matrix may be singular to rounding. The factor
/// then has a spring at one node, and each solve undoes it by the pull that makes the whole domain balance.
struct Spring<S> {
    /// The matrix times a field of ones, without rounding.
    absorption: Vec<S>,
    /// The response to a pull, and that of the transposed matrix if it is another.
    pulled: Vec<S>,
    pulled_back: Option<Vec<S>>,
    /// The reciprocal of what the latter absorbs.
    compliance: S,
}

#[derive(Clone)]
pub struct System {
    pub operator: Operator,
    pub inverse: Arc<Inverse<f64>>,
    /// What the whole domain takes up where `u` is one.
    pub uptake: f64,
    /// Whether `u` is fixed only up to a constant.
    pub floats: bool,
}

impl<S: Scalar> Inverse<S> {
    /// That of the operator times `stiffness`, plus each mass matrix times its factor. `None` if it is
    /// singular to rounding.
    pub fn new(operator: &Operator, stiffness: f64, terms: &[(S, &Mass)]) -> Option<Self> {
        let Operator { form, exchanges, held, absorption } = operator;
        let is_loose = held.is_empty()
            && absorption.iter().map(|taken| taken.abs()).sum::<f64>()
                < peak(form.a.iter().copied()) * form.girth();
        let spring = if is_loose { stiffness * form.a[0] * form.girth() } else { 0.0 };
        let is_symmetric = form.is_symmetric() && terms.iter().all(|term| term.1.is_symmetric);
        let element = |cell: usize, matrix: &mut Vec<S>| {
            matrix.clear();
            vectorised(
                #[inline(always)]
                || {
                    matrix.extend(form.matrix(cell).iter().map(|entry| S::real(stiffness * entry)));
                    if let Some(flow) = &form.flow {
                        let entries = &flow.matrices[cell * matrix.len()..];
                        matrix
                            .iter_mut()
                            .zip(entries)
                            .for_each(|(sum, &entry)| sum.add_scaled(stiffness, &S::real(entry)));
                    }
                    for (factor, mass) in terms {
                        let entries = matrix.iter_mut().zip(mass.matrix(cell));
                        entries.for_each(|(sum, &entry)| sum.add_scaled(entry, factor));
                    }
                },
            );
            on_sides((&form.mesh, form.degree), exchanges, cell, |k, h| {
                matrix[k].add_scaled(stiffness, &S::real(h))
            });
            matrix[0].add_scaled(f64::from(cell == 0), &S::real(spring));
            form.space.nodes_of(cell)
        };
        let (vertices, within) = (form.mesh.parts.vertices as u32, form.degree as u32 - 1);
        let nodes_of = |part: u32| match part.checked_sub(vertices) {
            Some(edge) => vertices + edge * within..vertices + (edge + 1) * within,
            None => part..part + 1,
        };
        let mut is_held = vec![false; form.nodes()];
        held.iter().for_each(|&node| is_held[node] = true);
        let factor = Factor::new((form.mesh.fronts(), is_symmetric), nodes_of, element, is_held)?;
        let spring = (spring > 0.0).then(|| {
            let mut absorption = Vec::from_iter(absorption.iter().map(|&r| S::real(stiffness * r)));
            for (factor, mass) in terms {
                absorption
                    .iter_mut()
                    .zip(&mass.sums)
                    .for_each(|(sum, &m)| sum.add_scaled(m, factor));
            }
            let response = |is_transposed: bool| {
                let mut pulled = vec![S::ZERO; form.nodes()];
                pulled[form.space.nodes_of(0)[0] as usize] = S::real(spring);
                factor.solve(&mut pulled, is_transposed);
                pulled
            };
            let (pulled, pulled_back) = (response(false), (!is_symmetric).then(|| response(true)));
            let absorbed = S::dot(&absorption, pulled_back.as_ref().unwrap_or(&pulled));
            Spring {
                absorption,
                pulled,
                pulled_back,
                compliance: absorbed.reciprocal().unwrap_or(S::ZERO),
            }
        });
        Some(Self { factor, spring })
    }

    /// Replaces the gains at the nodes by the solution. At a held node they are its given value.
    pub fn solve<V: Vector<S>>(&self, vector: &mut [V]) {
        self.solve_either(vector, false);
    }

    fn solve_either<V: Vector<S>>(&self, vector: &mut [V], is_transposed: bool) {
        let Some(Spring { absorption, pulled, pulled_back, compliance }) = &self.spring else {
            return self.factor.solve(vector, is_transposed);
        };
        let (mut left, mut pull, mut response) = (V::ZERO, V::ZERO, pulled);
        if let Some(pulled_back) = pulled_back {
            let weights;
            (weights, response) =
                if is_transposed { (pulled, pulled_back) } else { (pulled_back, pulled) };
            left = V::dot(weights, vector);
            self.factor.solve(vector, is_transposed);
        } else {
            // That product is also what the solution leaves unabsorbed, and in this form no heat is lost.
            vector.iter().for_each(|gain| left.add_scaled(1.0, gain));
            self.factor.solve(vector, false);
            left.add_scaled(-1.0, &V::dot(absorption, vector));
        }
        pull.add_product(*compliance, &left);
        vector.iter_mut().zip(response).for_each(|(u, &response)| u.add_product(response, &pull));
    }

    /// The number of the matrix's negative eigenvalues.
    pub fn negatives(&self) -> usize {
        let is_hidden = self.spring.as_ref().is_some_and(|spring| spring.compliance.is_negative());
        self.factor.negatives + usize::from(is_hidden)
    }

    pub fn bytes(&self) -> usize {
        self.factor.bytes()
    }
}

/// The inverses of four complex matrices, which a step in time needs. Generic code is compiled with its
/// caller, which the page optimises for size, and these loops would then take three times as long.
pub struct ComplexInverse(Inverse<Complex4>);

impl ComplexInverse {
    /// Factors the operator plus each mass matrix times its four multipliers. `None` if that is singular.
    pub fn new(operator: &Operator, terms: &[(Complex4, &Mass)]) -> Option<Self> {
        Inverse::new(operator, 1.0, terms).map(Self)
    }

    pub fn solve(&self, vector: &mut [Complex4]) {
        self.0.solve(vector);
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

impl Deref for System {
    type Target = Operator;

    fn deref(&self) -> &Operator {
        &self.operator
    }
}

impl System {
    /// Under the conditions that are `posed`, or with `u` given all round if there are none.
    pub fn new(domain: &Domain, form: Arc<Form>, posed: Option<&Posed>) -> Result<Self, Error> {
        Self::shifted(Operator::new(domain, form, posed)?, 0.0)
    }

    /// The operator plus `shift` times the mass matrix. The shift may not make a definite operator indefinite.
    pub fn shifted(operator: Operator, shift: f64) -> Result<Self, Error> {
        let form = operator.form.clone();
        let (terms, is_definite) =
            (Vec::from_iter((shift != 0.0).then(|| (shift, form.mass()))), form.is_definite());
        let is_sound =
            |system: &Self| system.inverse.negatives() == 0 || !is_definite || !form.is_symmetric();
        Self::with(operator, &terms).filter(is_sound).ok_or_else(|| {
            let cause = match is_definite {
                true => "a varies by too many orders of magnitude; narrow its range",
                false => "r is at a resonance; move it a little",
            };
            Error::new(
                ErrorKind::Domain,
                format!("the equations are singular to rounding, since {cause}"),
            )
        })
    }

    /// The operator plus each mass matrix times its factor. `None` if that cannot be factored.
    pub fn with(operator: Operator, terms: &[(f64, &Mass)]) -> Option<Self> {
        let added: f64 = terms.iter().map(|(factor, mass)| factor * mass.total()).sum();
        let uptake = operator.absorption.iter().sum::<f64>() + added;
        let inverse = Arc::new(Inverse::new(&operator, 1.0, terms)?);
        let floats = operator.held.is_empty() && uptake == 0.0 && operator.form.is_definite();
        Some(Self { floats, operator, inverse, uptake })
    }

    /// Whether only what `r` and `h` take up fixes the level of `u`.
    pub fn is_loosely_held(&self) -> bool {
        self.held.is_empty() && !self.floats && self.form.is_definite()
    }

    /// The solution that is zero where `u` is given, for these `gains` at the nodes.
    pub fn solve(&self, mut gains: Vec<f64>) -> Vec<f64> {
        self.held.iter().for_each(|&node| gains[node] = 0.0);
        self.solve_in_place(&mut gains);
        gains
    }

    /// The same, for a solution that has the `given` values at the held nodes.
    pub fn solve_given(&self, mut gains: Vec<f64>, given: &[f64]) -> Vec<f64> {
        self.held.iter().for_each(|&node| gains[node] = given[node]);
        self.solve_in_place(&mut gains);
        gains
    }

    /// The same for the transposed matrix, which gives a dual solution. With no `given` values they are zero.
    pub fn solve_dual(&self, mut gains: Vec<f64>, given: Option<&[f64]>) -> Vec<f64> {
        self.held.iter().for_each(|&node| gains[node] = given.map_or(0.0, |given| given[node]));
        self.solve_dual_in_place(&mut gains);
        gains
    }

    pub fn solve_dual_in_place<V: Vector<f64>>(&self, vector: &mut [V]) {
        if self.floats {
            self.solve_in_place(vector)
        } else {
            self.inverse.solve_either(vector, true)
        }
    }

    /// Replaces the gains, and the given values at the held nodes, by the solution. Where `u` floats, the
    /// mean is taken out of the source, and out of the solution.
    pub fn solve_in_place<V: Vector<f64>>(&self, vector: &mut [V]) {
        if !self.floats {
            return self.inverse.solve(vector);
        }
        let (integrals, mut total) = (&self.form.integrals, V::ZERO);
        let area: f64 = integrals.iter().sum();
        vector.iter().for_each(|gain| total.add_scaled(1.0, gain));
        vector
            .iter_mut()
            .zip(integrals)
            .for_each(|(gain, own)| gain.add_scaled(-own / area, &total));
        self.inverse.solve(vector);
        let integral = V::dot(integrals, vector);
        vector.iter_mut().for_each(|value| value.add_scaled(-area.recip(), &integral));
    }
}
