//! The random fields that an operator is prepared for, if it is given no examples.
//!
//! Near a few points, a mesh can follow white noise at the scale of the grid. To do so everywhere takes
//! some 25 unknowns for each sample, and few fields need it. So for many points the noise is coarser.

use gfnet_elements::dense::add_lanes;
use gfnet_geometry::Domain;
use gfnet_geometry::spline::Grid;

use super::batch::GROUP;

/// The geometric mean of a grid's two steps.
pub(super) fn step(grid: &Grid) -> f64 {
    let steps =
        grid.axes.iter().map(|axis| (axis.ends()[1] - axis.ends()[0]) / (axis.count() - 1) as f64);
    steps.product::<f64>().sqrt()
}

/// The coefficients of the splines of a group of fields of white noise.
pub(super) fn white(grid: &Grid) -> Vec<[f64; GROUP]> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut noise =
        Vec::from_iter((0..grid.count()).map(|_| std::array::from_fn(|_| rng.f64() - 0.5)));
    grid.interpolate(&mut noise);
    noise
}

/// The same for white noise on a coarser grid, which has about `count` samples in the domain. It also
/// gives the step of that noise.
pub(super) fn coarse(grid: &Grid, domain: &Domain, count: f64) -> (Vec<[f64; GROUP]>, f64) {
    let wanted = domain.frame().scale * (domain.area() / count).sqrt();
    let [xs, ys] = grid.axes.each_ref().map(|axis| {
        let [low, high] = axis.ends();
        let steps = (((high - low) / wanted).ceil() as usize).clamp(1, axis.count() - 1);
        Vec::from_iter((0..=steps).map(|k| low + (high - low) * k as f64 / steps as f64))
    });
    let Some(coarse) = Grid::new(&xs, &ys).ok().filter(|own| own.count() < grid.count()) else {
        return (white(grid), step(grid));
    };
    let (noise, mut samples) = (white(&coarse), vec![[0.0; GROUP]; grid.count()]);
    for (index, sample) in samples.iter_mut().enumerate() {
        coarse
            .weights(grid.point(index), [0, 0])
            .for_each(|(k, weight)| add_lanes(sample, weight, &noise[k]));
    }
    grid.interpolate(&mut samples);
    (samples, step(&coarse))
}
