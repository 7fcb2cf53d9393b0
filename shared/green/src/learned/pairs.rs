//! `G` of a `gated` block at many targets and one source: the work before and after the network.

use std::f64::consts::PI;
use std::ops::Range;

use gfnet_geometry::C;
use gfnet_network::Matrix;

use super::targets::Images;
use super::{Green, Targets};
use crate::ansatz::{Ansatz, Coordinate, Gate, Input, straightened};
use crate::numeric::bessel::k0_drop;
use crate::numeric::elementary::{exp, ln, ln_1p};
use crate::prior::{Anchored, Image, Region};

/// Added to what vanishes at `x = ξ`, so that its inverse and logarithm stay finite in `f32`.
const TINY: f64 = 1e-30;
/// Just within the range of `f32`.
const HUGE: f32 = 1e37;

/// What waits for the network's outputs.
pub(super) struct Pairs<'a> {
    /// Those of the targets.
    amplitudes: &'a [f32],
    /// `ρ²`.
    t: Vec<f32>,
    /// `E₀/ρ²`.
    ratio: Vec<f32>,
    /// The factor of each output.
    gates: Vec<Vec<f32>>,
    /// Whether the last output is `M`.
    amplitude: bool,
    /// `k²`.
    screening: f64,
    /// `1/(4π√(a(ξ)·typical a))`.
    scale: f64,
}

/// `map` and `collect` would leave the loop outside the caller's instruction set.
macro_rules! tabulate {
    ($count:expr, |$s:ident| $value:expr) => {{
        let mut values = vec![Default::default(); $count];
        for ($s, slot) in values.iter_mut().enumerate() {
            *slot = $value;
        }
        values
    }};
}

/// The real part of `w - origin` at each target.
#[inline(always)]
fn real_offsets(
    region: &Region,
    images: &Images,
    range: &Range<usize>,
    origin: Anchored,
) -> Vec<f64> {
    let (re, own) = (&images.offset[0][range.clone()], &images.anchor[range.clone()]);
    let anchors = region.anchors(origin);
    match anchors.len() {
        1 => tabulate!(re.len(), |s| re[s] - origin.offset.re),
        _ => tabulate!(re.len(), |s| re[s] - origin.offset.re + anchors[own[s] as usize]),
    }
}

/// Both parts of each coordinate at each target, or nothing for one that is not `wanted`.
#[inline(always)]
pub(super) fn zetas(
    green: &Green,
    ansatz: &Ansatz,
    (targets, range): (&Targets, &Range<usize>),
    wanted: &dyn Fn(usize) -> bool,
) -> Vec<[Vec<f32>; 2]> {
    let (mut zetas, first) = (Vec::new(), range.start);
    for (k, coordinate) in ansatz.coordinates.iter().enumerate() {
        let n = if wanted(k) { range.len() } else { 0 };
        let (mut re, mut im) = (vec![0.0; n], vec![0.0; n]);
        match *coordinate {
            Coordinate::Local { centre, gain, bend } => {
                let (x, y) = (&targets.z[0][first..][..n], &targets.z[1][first..][..n]);
                for (s, (re, im)) in re.iter_mut().zip(&mut im).enumerate() {
                    let (dx, dy) = ((x[s] - centre.re) as f32, (y[s] - centre.im) as f32);
                    let shrink = gain as f32 / (1.0 + bend as f32 * (dx * dx + dy * dy)).sqrt();
                    (*re, *im) = (dx * shrink, dy * shrink);
                }
            }
            Coordinate::Mapped { piece, centre } => {
                let (region, images) =
                    (&green.prior.pieces()[piece].region, &targets.images[piece]);
                let (u, v) = (
                    &real_offsets(region, images, &(first..first + n), centre)[..n],
                    &images.offset[1][first..][..n],
                );
                for (s, (re, im)) in re.iter_mut().zip(&mut im).enumerate() {
                    let zeta =
                        straightened(region, C::new(u[s], v[s] - centre.offset.im), centre).0;
                    (*re, *im) = (zeta.re as f32, zeta.im as f32);
                }
            }
        }
        zetas.push([re, im]);
    }
    zetas
}

/// The same at a source, which has these `images`.
pub(super) fn source_zetas(
    green: &Green,
    ansatz: &Ansatz,
    xi: C,
    images: &[Image],
) -> Vec<[f32; 2]> {
    let zeta =
        |c: &Coordinate| c.jets(green.prior.pieces(), xi, images).map(|part| part.value as f32);
    ansatz.coordinates.iter().map(zeta).collect()
}

/// Writes the network's inputs that follow `x`.
#[inline(always)]
pub(super) fn put_targets(ansatz: &Ansatz, zetas: &[[Vec<f32>; 2]], inputs: &mut Matrix) {
    let mut row = 0;
    for input in &ansatz.inputs {
        match *input {
            Input::Point(k) => {
                (0..2).for_each(|j| inputs.row_mut(row + j).copy_from_slice(&zetas[k][j]))
            }
            Input::Logarithm(k) => {
                let [re, im] = &zetas[k];
                for ((slot, re), im) in inputs.row_mut(row).iter_mut().zip(re).zip(im) {
                    *slot = 0.25 * ln(re * re + im * im);
                }
            }
            Input::Source(_) | Input::SourceLogarithm(_) => {}
        }
        row += input.features();
    }
}

/// Gives `put` each input that follows `ξ`, with its row.
#[inline(always)]
pub(super) fn source_inputs(ansatz: &Ansatz, zetas: &[[f32; 2]], mut put: impl FnMut(usize, f32)) {
    let mut row = 0;
    for input in &ansatz.inputs {
        match *input {
            Input::Source(k) => (0..2).for_each(|j| put(row + j, zetas[k][j])),
            Input::SourceLogarithm(k) => put(row, 0.5 * zetas[k][0].hypot(zetas[k][1]).ln()),
            Input::Point(_) | Input::Logarithm(_) => {}
        }
        row += input.features();
    }
}

impl<'a> Pairs<'a> {
    /// Writes the network's `inputs` too, if they are asked for.
    #[inline(always)]
    pub fn new(
        green: &Green,
        ansatz: &Ansatz,
        xi: C,
        (targets, range): (&'a Targets, Range<usize>),
        inputs: Option<&mut Matrix>,
    ) -> Self {
        let (n, pieces, at_xi) = (range.len(), green.prior.pieces(), green.prior.images(xi));
        let first = range.start;
        let (x, y) = (&targets.z[0][first..][..n], &targets.z[1][first..][..n]);
        let mut total = vec![0.0; n];
        for ((piece, images), source) in pieces.iter().zip(&targets.images).zip(&at_xi) {
            let re = &real_offsets(&piece.region, images, &range, source.w)[..n];
            let (im, inverse) =
                (&images.offset[1][first..][..n], &images.inverse_height[first..][..n]);
            let unit = source.height.value.recip();
            for (s, total) in total.iter_mut().enumerate() {
                let (re, im) = (re[s], im[s] - source.w.offset.im);
                let p = (re * unit) * (re * inverse[s]) + (im * unit) * (im * inverse[s]);
                *total = if piece.multiplicity == 1 {
                    *total + p + *total * p
                } else {
                    (*total - p) / (1.0 + p)
                };
            }
        }
        let t: Vec<f32> =
            tabulate!(n, |s| ((x[s] - xi.re).powi(2) + (y[s] - xi.im).powi(2) + TINY) as f32);
        let ratio: Vec<f32> = tabulate!(n, |s| if total[s] >= 0.0 {
            ((total[s] + TINY) as f32).recip()
        } else {
            0.0
        });

        let wanted = |k: usize| {
            let is_gate =
                |gate: &Gate| matches!(*gate, Gate::Mapped { coordinate, .. } if coordinate == k);
            inputs.is_some() || ansatz.gates.iter().any(is_gate)
        };
        let zetas = zetas(green, ansatz, (targets, &range), &wanted);
        let at_source = source_zetas(green, ansatz, xi, &at_xi);
        if let Some(inputs) = inputs {
            put_targets(ansatz, &zetas, inputs);
            source_inputs(ansatz, &at_source, |row, value| inputs.row_mut(row).fill(value));
        }

        let levelled =
            |value: f32, level: f64| value * (1.0 + level as f32) / (1.0 + level as f32 * value);
        let mut gates = Vec::new();
        for gate in &ansatz.gates {
            let (t, ratio) = (&t[..n], &ratio[..n]);
            gates.push(match *gate {
                Gate::Mirror { level } => {
                    tabulate!(n, |s| levelled(t[s] * (1.0 + ratio[s]), level))
                }
                Gate::MirrorLog { level } => tabulate!(n, |s| {
                    let gamma = levelled(t[s] * (1.0 + ratio[s]), level);
                    gamma * ln(gamma)
                }),
                Gate::Mapped { coordinate, level } => {
                    let ([re, im], source) = (&zetas[coordinate], at_source[coordinate]);
                    let (re, im) = (&re[..n], &im[..n]);
                    tabulate!(n, |s| levelled(
                        ((re[s] - source[0]).powi(2) + (im[s] - source[1]).powi(2))
                            * (1.0 + ratio[s]),
                        level
                    ))
                }
            });
        }
        if let Some(level) = ansatz.amplitude {
            gates.push(tabulate!(n, |s| levelled(t[s], level)));
        }
        let a = green.problem.a().value(green.problem.domain().frame().outward(xi));
        let scale = (4.0 * PI * (a / green.typical_a).sqrt() * green.typical_a).recip();
        Self {
            amplitudes: &targets.amplitude[range],
            t,
            ratio,
            gates,
            amplitude: ansatz.amplitude.is_some(),
            screening: green.screenings(&[xi])[0],
            scale,
        }
    }

    /// `G`, from the network's outputs.
    #[inline(always)]
    pub fn finish(self, outputs: &Matrix) -> Vec<f64> {
        let n = self.t.len();
        let mut sums = [vec![0.0f32; n], vec![0.0; n]];
        for (j, gate) in self.gates.iter().enumerate() {
            let sum = &mut sums[usize::from(self.amplitude && j + 1 == self.gates.len())];
            for ((sum, gate), output) in sum.iter_mut().zip(gate).zip(outputs.row(j)) {
                *sum += gate * output;
            }
        }
        let [mut log, mut factor] = sums;
        for (log, ratio) in log.iter_mut().zip(&self.ratio) {
            *log = ln_1p((ratio * exp(*log)).min(HUGE));
        }
        for (factor, amplitude) in factor.iter_mut().zip(self.amplitudes) {
            *factor = amplitude * if self.amplitude { exp(*factor) } else { 1.0 };
        }
        let (log, factor) = (&log[..n], &factor[..n]);
        if self.screening > 0.0 {
            let near = |s: usize| 0.5 * (self.screening * f64::from(self.t[s])).ln();
            tabulate!(n, |s| 2.0
                * k0_drop(near(s), 0.5 * f64::from(log[s]))
                * f64::from(factor[s])
                * self.scale)
        } else {
            tabulate!(n, |s| f64::from(log[s] * factor[s]) * self.scale)
        }
    }
}
