//! The totals of a steady job, with fluxes by edge that add up.

use gfnet_geometry::parts::united;
use gfnet_scene::engine::Engine;
use gfnet_scene::protocol::{Total, Totals};
use gfnet_solve::solver::{self, ElementSolver, Wanted};
use wasm_split_helpers::wasm_split;

use crate::device::Device;
use crate::edges::Edges;
use crate::lazy::Loaded;
use crate::posing::Posing;

/// The page lists the flux through no more edges, or through no more named parts; nor the means of more materials.
const MOST_FLUXES: usize = 12;
const REST: &str = "the rest";

/// `None` if they cannot be had.
#[wasm_split(refining, fallible)]
pub fn totals<'a>(
    solver: &'a ElementSolver,
    device: &'a Device,
    (posing, edges): (&'a Posing, &'a Edges),
) -> Loaded<'a, Option<Totals>> {
    Ok(Box::pin(async move {
        let (mut posed, edges) = (posing.posed.clone(), edges.apart(MOST_FLUXES));
        let is_typed = |name: &String| {
            name.contains(" where ")
                || posing.statement.conditions.iter().any(|own| own.selector.names.contains(name))
        };
        let all = posed.named.remove(0);
        let mut parts = vec![all];
        parts.extend(edges.iter().map(|edge| (edge.name.clone(), edge.stretches.clone())));
        let listed = united(edges.iter().flat_map(|edge| edge.stretches.clone()).collect());
        let ends = [&[0.0][..], listed.as_flattened(), &[parts[0].1[0][1]]].concat();
        let rest =
            Vec::from_iter(ends.as_chunks().0.iter().copied().filter(|[from, to]| from < to));
        parts.extend((!rest.is_empty()).then(|| (REST.into(), rest)));
        let count = parts.len();
        posed
            .named
            .retain(|named| is_typed(&named.0) && parts.iter().all(|part| part.1 != named.1));
        posed.named.truncate(MOST_FLUXES);
        posed.named.splice(..0, parts);

        let (cpu, wanted) =
            (Device::cpu(&device.channel).quiet(), Wanted { totals: true, ..Wanted::default() });
        let answer = solver.solve(&cpu, &posed, wanted, posing.goal(Engine::Elements)).await?;
        Ok(answer.ok().and_then(|answer| answer.totals).map(|totals| {
            let total = |solver::Total { value, error }, infinity: f64| Total {
                value: if value.is_nan() { infinity } else { value },
                error,
            };
            let fluxes = totals.flux.into_iter().zip(totals.directions);
            let mut edges =
                Vec::from_iter(fluxes.map(|((name, flux), direction)| {
                    (name, total(flux, direction * f64::INFINITY))
                }));
            let (named, flux) = (edges.split_off(count), edges.remove(0).1);
            edges.truncate(if count > 2 { count } else { 0 });
            let [integral, energy] =
                [totals.integral, totals.energy].map(|own| total(own, f64::INFINITY));
            let mean = |solver::OfMaterial { name, size, integral }| {
                (name, Total { value: integral.value / size, error: integral.error / size })
            };
            let means = totals
                .materials
                .into_iter()
                .filter(|material| material.size > 0.0)
                .take(MOST_FLUXES)
                .map(mean)
                .collect();
            Totals { integral, energy, flux, edges, named, means }
        }))
    }))
}
