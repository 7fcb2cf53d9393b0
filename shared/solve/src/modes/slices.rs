//! The lowest eigenpairs on one mesh, one slice of the spectrum at a time.
//!
//! Each slice lies on both sides of a shift. The negative pivots of its factor count the eigenvalues below
//! it, so none can be missed (Grimes, Lewis and Simon, *SIAM J. Matrix Anal. Appl.* 15, 1994).

use gfnet_elements::dense::dot;
use gfnet_elements::{Pair, System};

use super::lanczos::{Lanczos, Ritz};
use crate::executor::Executor;

const BLOCK: usize = 4;
/// A slice seeks so many eigenvalues on each side. More would cost more in orthogonality than they save in factors.
const SLICE: usize = 20;

/// An eigenvalue, and its mode at the nodes with `∫ u² = 1`.
type Mode = (f64, Vec<f64>);

/// The modes nearest to a `shift` that are orthogonal to the `locked` ones: as many `below` and `above` it as
/// it can, each with a residual under `accuracy`. With them comes a bound on the next eigenvalue.
async fn search<E: Executor>(
    executor: &E,
    (system, shift): (&System, f64),
    (locked, [below, above]): (&[Mode], [usize; 2]),
    (accuracy, seed): (f64, u64),
) -> Result<(Vec<Mode>, f64), E::Stop> {
    let (mut rng, form) = (fastrand::Rng::with_seed(seed), &system.form);
    let loads = [(); BLOCK]
        .map(|()| form.mass().apply(&Vec::from_iter((0..form.nodes()).map(|_| rng.f64() - 0.5))));
    let mut lanczos =
        Lanczos::new(system, locked.iter().map(|mode| &mode.1[..]).collect(), loads.into());
    let most = (8 * SLICE).min((form.nodes() - system.held.len()).saturating_sub(locked.len()) / 2);
    let mut size = 2 * (below + above) + 5 * BLOCK;
    loop {
        while lanczos.basis.len() < size.min(most) {
            lanczos.grow();
            executor.pause(0.0).await?;
        }
        let ritz = lanczos.ritz();
        let higher = ritz.iter().take_while(|pair| pair.residual < accuracy * pair.value).count();
        let lower =
            ritz.iter().rev().take_while(|pair| pair.residual < -accuracy * pair.value).count();
        if lower >= below && (higher >= above || below > above / 2) || size >= most {
            let mode = |pair: &Ritz| {
                let shape = lanczos.vector(pair);
                (system.energy(&shape) / dot(&shape, &form.mass().apply(&shape)), shape)
            };
            let next = ritz
                .get(higher)
                .map_or(f64::INFINITY, |pair| shift + pair.value.max(0.0).abs().recip());
            let settled = ritz[..higher].iter().chain(&ritz[ritz.len() - lower.min(below)..]);
            return Ok((settled.map(mode).collect(), next));
        }
        size = lanczos.basis.len() + BLOCK.max(size / 8);
    }
}

/// At least `count` modes, and any further ones within the `tolerance` of the last. `None` if the searches do
/// not find all that are counted.
pub(super) async fn lowest<E: Executor>(
    executor: &E,
    pair: &Pair,
    count: usize,
    tolerance: f64,
) -> Result<Option<Vec<Mode>>, E::Stop> {
    let (mut system, mut shift, mut found) = (pair.fine.clone(), -pair.shift, Vec::<Mode>::new());
    // All the modes under the last shift are known. An eigenvalue errs by the square of its residual.
    let ((mut last_shift, mut known), accuracy) =
        ((shift, 0), (tolerance.sqrt() / 100.0).clamp(1e-8, 2e-5));
    let (mut next, mut must_search) = (f64::INFINITY, true);
    for seed in 0..(count + 2 * SLICE) as u64 {
        let counted = system.inverse.negatives();
        let missing =
            |found: &[Mode]| counted.saturating_sub(found.partition_point(|mode| mode.0 < shift));
        if must_search || missing(&found) > 0 {
            let wanted =
                [missing(&found), count.saturating_sub(counted.max(found.len())).min(SLICE)];
            let more;
            (more, next) =
                search(executor, (&system, shift), (&found[known..], wanted), (accuracy, seed))
                    .await?;
            found.extend(more.into_iter().filter(|mode| mode.0 > last_shift));
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        if missing(&found) > 0 {
            continue;
        } else if counted >= count {
            found.truncate(counted.min(count + 2 * BLOCK));
            return Ok(Some(found));
        }
        (last_shift, known, must_search) = (shift, counted, found.len() < count);

        let values = Vec::from_iter(found.iter().map(|mode| mode.0).chain([next]));
        let (top, is_copy) = (found.len().saturating_sub(1), |k: usize| {
            values[k + 1] - values[k] < 2.0 * tolerance.min(1e-3) * (values[k] + pair.shift)
        });
        let mut step = match found.len() - known {
            // A cluster lies far above the shift, and comes apart as the shift nears it.
            0 => 0.9 * (next - shift),
            more if must_search => {
                let leap = (count - found.len()).min(SLICE) as f64 / more as f64;
                (values[top] - shift) * (1.01 + leap.min(2.0))
            }
            _ => {
                let last = (count - 1..top).find(|&k| !is_copy(k)).unwrap_or(top);
                let gap = (values[last + 1] - values[last])
                    .max(tolerance.min(1e-3) * (values[last] - shift));
                values[last] - shift + gap.min(values[last] - shift) / 3.0
            }
        };
        for _ in 0..SLICE {
            let moved =
                System::with(pair.fine.operator.clone(), &[(-shift - step, pair.fine.form.mass())]);
            if let Some(moved) =
                moved.filter(|moved| moved.inverse.negatives() <= found.len() + 2 * SLICE)
            {
                (system, shift) = (moved, shift + step);
                break;
            }
            step *= 0.7;
        }
    }
    Ok(None)
}
