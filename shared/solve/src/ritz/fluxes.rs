//! The flux through each segment of the boundary. Where `u` is given, it is the residual on the
//! extension of the segment's polynomials; so the fluxes add up to the sources whatever `u`'s error.

use gfnet_green::model::Model;
use gfnet_green::numeric::gauss::legendre;

use super::dense::add;
use super::loads::Exchange;
use super::solution::Solution;
use super::trace::Segment;

/// Past this Biot number for each squared degree, a segment's `u` is as good as given: `h u - q` is
/// then a small difference of large numbers, and turns a corner in a layer that no node meets.
const STIFF: f64 = 1.0;

/// The flux through each segment, and the doubt in how each one's start was shared with the last.
pub(super) struct Fluxes {
    pub through: Vec<f64>,
    pub doubts: Vec<f64>,
}

impl Solution {
    /// The law that gives each segment's flux, if one does.
    fn exchanges(&self, model: &Model) -> Vec<Option<&Exchange>> {
        let problem = model.problem();
        let is_soft = |segment: &Segment, law: &Exchange| {
            let a = problem.a().value(problem.domain().frame().outward(segment.panel.point(0.5)));
            law.matrix.iter().sum::<f64>() < STIFF * a * segment.degree().pow(2) as f64
        };
        let all = self.ritz.segments.iter().zip(&self.loads.laws);
        all.map(|(segment, law)| law.as_ref().filter(|law| is_soft(segment, law))).collect()
    }

    /// For a field, and a functional that is added to its residual.
    pub(super) fn fluxes(&self, model: &Model, u: &[f64], more: Option<&[f64]>) -> Fluxes {
        let (ritz, segments, laws) = (&self.ritz, &self.ritz.segments, self.exchanges(model));
        let mut residual: Vec<_> = ritz.form.apply(u).into_iter().map(|force| -force).collect();
        for terms in [&self.loads.source[..], &self.loads.points].into_iter().chain(more) {
            add(&mut residual, terms);
        }
        let mut through = vec![0.0; segments.len()];
        for ((segment, law), flux) in segments.iter().zip(&laws).zip(&mut through) {
            for (&node, out) in
                segment.nodes.iter().zip(law.iter().flat_map(|law| law.outflow(segment, u)))
            {
                residual[node] -= out;
                *flux += out;
            }
        }
        let (tested, known) = (ritz.test(model, &residual), through.iter().sum::<f64>());
        let mut doubts = vec![0.0; through.len()];
        for (index, before) in segments.iter().enumerate() {
            let (next, after) = (before.next, &segments[before.next]);
            if laws[index].is_none() {
                through[index] +=
                    before.nodes[1..before.degree()].iter().map(|&node| tested[node]).sum::<f64>();
            }
            let shared = tested[after.nodes[0]];
            match [index, next].map(|k| laws[k].is_none()) {
                [true, true] => {
                    let ends = [at_an_end(before, &tested, 1.0), at_an_end(after, &tested, 0.0)];
                    doubts[next] = (shared - ends[0] - ends[1]) / 2.0;
                    through[index] += ends[0] + doubts[next];
                    through[next] += ends[1] + doubts[next];
                }
                [true, false] => through[index] += shared,
                [false, true] => through[next] += shared,
                [false, false] => {}
            }
        }
        // Rounding, and the rows of `H` that are too small to scale, leave a little of `H 1` over.
        let rest = ritz.test_constant(model, &residual) + known - through.iter().sum::<f64>();
        let given = || (0..segments.len()).filter(|&k| laws[k].is_none());
        let length: f64 = given().map(|k| segments[k].length).sum();
        given().for_each(|k| through[k] += rest * segments[k].length / length);
        Fluxes { through, doubts }
    }
}

/// The flux on the polynomial of a segment's start (0) or end (1), from that on its inner nodes.
/// Radau's polynomial is one at that end, and no smooth flux has a moment against it.
fn at_an_end(segment: &Segment, tested: &[f64], end: f64) -> f64 {
    let p = segment.degree();
    let radau = |step: usize| {
        let towards = 1.0 - (end - step as f64 / p as f64).abs();
        legendre(towards).skip(p - 1).take(2).sum::<f64>() / 2.0
    };
    (1..p).map(|step| -radau(step) * tested[segment.nodes[step]]).sum()
}
