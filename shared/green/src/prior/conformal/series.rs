//! A chart's power series: found from the factors of `z'`, and summed no further than needed.

use gfnet_geometry::C;
use pulp::{Arch, Simd, WithSimd};

use super::lanes::Lanes;

/// A chart is trusted to under half its radius of convergence, where these leave about 1e-11.
const TERMS: usize = 32;
/// Terms are summed, or left out, this many at a time.
const BLOCK: usize = 4;
const BLOCKS: usize = TERMS / BLOCK;
/// Terms are left out if they change the derivative by less than this fraction. Beside the boundary
/// that bounds the relative change of the height too.
const NEGLIGIBLE: f64 = 1e-13;
/// A factor's series ends with the term whose square is below this, which is under rounding.
const SPENT: f64 = 1e-34;
/// Series are built in this many lanes, enough to fill the widest vectors.
const LANES: usize = 8;

type Terms = [C; TERMS];

pub(super) struct Series {
    /// The `|t|²` from which each block is needed.
    onsets: [f32; BLOCKS],
    /// The coefficients from the first power on.
    blocks: [Lanes<BLOCK>; BLOCKS],
}

impl Series {
    /// `δ` as a series in `t`, where `t^power` is the integral of `∏ (1 - δ·inverse)^β` with
    /// respect to `v^power`, and `v = δ/unit`. It is `real` if the exact coefficients are.
    pub fn new(factors: &[(C, f64)], unit: f64, power: f64, real: bool) -> Self {
        let mut terms = Arch::new().dispatch(Reversion { factors, unit, power });
        if real {
            terms.iter_mut().for_each(|c| c.im = 0.0);
        }
        let (mut onsets, mut least) = ([0.0; BLOCKS], f32::INFINITY);
        for (block, onset) in onsets.iter_mut().enumerate().skip(1).rev() {
            let first = block * BLOCK;
            let size: f64 =
                (first..first + BLOCK).map(|m| (m + 1) as f64 * terms[m].l1_norm()).sum();
            least = least.min(((NEGLIGIBLE / size) as f32).powf(2.0 / first as f32));
            *onset = least;
        }
        let block = |block: usize| Lanes::from_fn(|k| terms[block * BLOCK + k] * unit);
        Self { onsets, blocks: std::array::from_fn(block) }
    }

    /// The sum and its derivative, for `|t| < 1`. Each lane is a series in `t⁴`, so that no long
    /// chain of products waits on itself.
    #[inline(always)]
    pub fn at(&self, t: C) -> (C, C) {
        let size = t.norm_sqr() as f32;
        let needed = self.onsets.iter().filter(|&&onset| onset <= size).count();
        let square = t * t;
        let fourth = square * square;
        let (mut sums, mut slopes) = (Lanes::ZERO, Lanes::ZERO);
        for &block in self.blocks[..needed].iter().rev() {
            (sums, slopes) = (sums * fourth + block, slopes * fourth + sums);
        }
        let join = |lanes: Lanes<BLOCK>| {
            lanes.at(0) + lanes.at(1) * t + (lanes.at(2) + lanes.at(3) * t) * square
        };
        let raised = Lanes::from_fn(|k| sums.at(k) * (k + 1) as f64);
        (join(sums) * t, join(raised + slopes * (fourth * 4.0)))
    }
}

struct Reversion<'a> {
    factors: &'a [(C, f64)],
    unit: f64,
    power: f64,
}

impl WithSimd for Reversion<'_> {
    type Output = Terms;

    /// Integrating gives `t = v·F(v)^(1/power)`, `F(0) = 1`. Lagrange's inversion formula then
    /// gives `v` as a series in `t`.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Terms {
        let speed = exp(&self.log_speed(), [1.0], TERMS);
        let f: Terms =
            std::array::from_fn(|m| speed[m].at(0) * (self.power / (self.power + m as f64)));
        let mut log_f = [C::ZERO; TERMS];
        for m in 1..TERMS {
            log_f[m] = f[m] * m as f64 - (1..m).map(|j| log_f[j] * f[m - j]).sum::<C>();
        }
        let mut terms = [C::ZERO; TERMS];
        for first in (0..TERMS).step_by(LANES) {
            let degrees: [f64; LANES] = std::array::from_fn(|k| (first + k + 1) as f64);
            let powers = exp(&log_f, degrees.map(|degree| -degree / self.power), first + LANES);
            for (k, degree) in degrees.into_iter().enumerate() {
                terms[first + k] = powers[first + k].at(k) / degree;
            }
        }
        terms
    }
}

impl Reversion<'_> {
    /// A series' logarithm is kept with each term times its degree, which is what `exp` needs.
    #[inline(always)]
    fn log_speed(&self) -> Terms {
        let part = |part: fn(&(C, f64)) -> f64| self.factors.iter().map(part).collect::<Vec<_>>();
        let (inverse_re, inverse_im) = (part(|f| f.0.re), part(|f| f.0.im));
        let (mut re, mut im) = (part(|f| -f.1), part(|_| 0.0));
        let (mut sums, mut from, mut to) = ([C::ZERO; TERMS], 0, re.len());
        for sum in &mut sums[1..] {
            let inverses = inverse_re[from..to].iter().zip(&inverse_im[from..to]);
            for ((re, im), (&x, &y)) in re[from..to].iter_mut().zip(&mut im[from..to]).zip(inverses)
            {
                C { re: *re, im: *im } = C::new(*re, *im) * (C::new(x, y) * self.unit);
            }
            *sum = C::new(total(&re[from..to]), total(&im[from..to]));
            // The far prevertices, at both ends of the list, are spent first.
            let spent = |k: &usize| C::new(re[*k], im[*k]).norm_sqr() < SPENT;
            from += (from..to).take_while(spent).count();
            to -= (from..to).rev().take_while(spent).count();
        }
        sums
    }
}

/// In several running sums, since one would not vectorise.
#[inline(always)]
fn total(values: &[f64]) -> f64 {
    let ((chunks, rest), mut sums) = (values.as_chunks::<LANES>(), [0.0; LANES]);
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, value)| *sum += value);
    }
    sums.iter().sum::<f64>() + rest.iter().sum::<f64>()
}

/// The first `terms` of `exp(factor · log)`, for a factor in each lane.
#[inline(always)]
fn exp<const N: usize>(log: &Terms, factors: [f64; N], terms: usize) -> [Lanes<N>; TERMS] {
    let mut series = [Lanes::ZERO; TERMS];
    series[0] = Lanes::from_fn(|_| C::ONE);
    for m in 1..terms {
        let mut sum = Lanes::ZERO;
        for j in 0..m {
            sum = sum + series[j] * log[m - j];
        }
        series[m] = Lanes::from_fn(|k| sum.at(k) * (factors[k] / m as f64));
    }
    series
}
