//! The operator of either engine, on the coefficients of the splines of a few fields at once.

use gfnet_elements::dense::add_times;
use gfnet_elements::size::norm;

use super::factored::Factored;
use super::learned::Learned;
use crate::answer::Errors;
use crate::goal::Engine;

/// The coefficients of `f` and of `g`. One that is missing is zero.
pub(super) type Splines<'a, const N: usize> = [Option<&'a [[f64; N]]>; 2];

pub(super) enum Rows {
    Factored(Box<Factored>),
    Learned(Box<Learned>),
}

pub(super) struct Map {
    pub rows: Rows,
    /// The error of the values, as a multiple of their change from the coarse degree to the fine one.
    pub remainder: f64,
    /// The fraction of the values that the rules for the splines may leave.
    pub of_the_rules: f64,
}

impl Map {
    pub fn engine(&self) -> Engine {
        match self.rows {
            Rows::Factored(_) => Engine::Elements,
            Rows::Learned(_) => Engine::Green,
        }
    }

    pub fn values<const N: usize>(&self, data: Splines<N>) -> Vec<[f64; N]> {
        match &self.rows {
            Rows::Factored(own) => own.values(0, data),
            Rows::Learned(own) => own.product(0, data),
        }
    }

    /// From weights on the values to weights on so many coefficients of `f`.
    pub fn adjoint<const N: usize>(&self, weights: &[[f64; N]], count: usize) -> Vec<[f64; N]> {
        match &self.rows {
            Rows::Factored(own) => own.adjoint(weights, count),
            Rows::Learned(own) => own.adjoint(weights, count),
        }
    }

    /// The l2 norm of all the values for this data, and that of each part of their error.
    pub fn errors<const N: usize>(&self, data: Splines<N>) -> (f64, Errors) {
        let values = self.values(data).into_flattened();
        let (change, rounding) = match &self.rows {
            Rows::Learned(own) => (own.product(1, data).into_flattened(), crate::solver::ROUNDING),
            Rows::Factored(own) => {
                let mut change = own.values(1, data).into_flattened();
                add_times(&mut change, -1.0, &values);
                (change, gfnet_elements::ROUNDING)
            }
        };
        let size = norm(values);
        let (mesh, data) = (self.remainder * norm(change), self.of_the_rules * size);
        (size, Errors { mesh, data, rounding: rounding * size, ..Errors::default() })
    }
}
