use gfnet_shared::field::{Detail, Kernel, Space};
use gfnet_shared::formula::Formula;
use gfnet_shared::network::Cpu;
use gfnet_shared::solver::Data;
use gfnet_shared::{Model, Solver};
use pollster::block_on;

use crate::shapes::{exact_solver, formula, named, relative_error, scatter};

fn data(u: &Formula) -> Data {
    Data { f: Formula::operator(&formula("1"), &formula("0"), u), g: u.clone() }
}

fn by_kernel(solver: &Solver, space: &Space, data: &Data) -> Vec<f64> {
    Kernel::new(solver, space).solve(&space.sample(solver, data).unwrap())
}

fn error(solver: &Solver, space: &Space, nodal: &[f64], u: &Formula) -> f64 {
    let points = scatter(solver.model().problem().domain(), 3000);
    relative_error(
        &points.iter().map(|&p| space.value(nodal, p).unwrap()).collect::<Vec<_>>(),
        &u.values(&points),
    )
}

#[test]
fn the_kernel_gives_the_field_and_its_lattice() {
    let u = formula("sin(6x + 1) cos(5y)");
    for name in ["square", "disc", "lshape"] {
        let solver = exact_solver(named(name));
        let coarse = Space::new(&solver, Detail::Coarse);
        assert!(
            error(&solver, &coarse, &by_kernel(&solver, &coarse, &data(&u)), &u) < 5e-2,
            "{name}"
        );

        let space = Space::new(&solver, Detail::Fine);
        let nodal = by_kernel(&solver, &space, &data(&u));
        let error = error(&solver, &space, &nodal, &u);
        assert!(error < 1e-4, "{name}: {error:e}");
        assert!(space.sample(&solver, &data(&u)).unwrap().resolved, "{name}");
        assert!(space.resolves(&nodal), "{name}");

        let lattice = space.lattice(0.02);
        let drawn: Vec<f64> = lattice.values(&space, &nodal).into_iter().map(f64::from).collect();
        assert!(relative_error(&drawn, &u.values(&lattice.points)) < 2e-4, "{name}");
    }
}

#[test]
fn a_trained_kernel_drops_most_entries_and_still_gives_the_point_values() {
    for name in ["square-poisson", "annulus-reaction", "lshape-reaction"] {
        let bytes = std::fs::read(format!("../trainer/models/{name}.gfnet")).unwrap();
        let solver = Solver::new(Model::from_bytes(&bytes).unwrap()).unwrap();
        let space = Space::new(&solver, Detail::Fine);
        let kernel = Kernel::new(&solver, &space);
        assert!(2 * kernel.source.entries() < kernel.source.dense().data.len(), "{name}");

        let data = Data { f: formula("60 sin(5x + 1) cos(4y) + 3"), g: formula("x exp(y)") };
        let nodal = kernel.solve(&space.sample(&solver, &data).unwrap());
        let (nodes, found): (Vec<_>, Vec<_>) = space.nodes().iter().zip(nodal).step_by(7).unzip();
        let values = block_on(solver.values(&Cpu, &solver.load(&data).unwrap(), &nodes));
        let expected: Vec<_> = values.into_iter().map(|value| value.unwrap().u()).collect();
        let error = relative_error(&found, &expected);
        assert!(error < 0.5 * solver.model().estimated_error(), "{name}: {error:e}");
    }
}

#[test]
fn data_too_fine_for_the_kernel_is_noticed_and_refined_for() {
    let solver = exact_solver(named("disc"));
    let (space, u) = (Space::new(&solver, Detail::Fine), formula("exp(-900((x - 0.3)^2 + y^2))"));
    let hidden = Data { f: formula("1 + 1e9 exp(-((x - 0.3)^2 + y^2)/1e-9)"), g: formula("0") };
    let step = Data { f: formula("0"), g: formula("y > 0.3") };
    assert!(
        [data(&u), hidden, step].iter().all(|data| !space.sample(&solver, data).unwrap().resolved)
    );
    assert!(!space.resolves(&u.values(space.nodes())));

    let load = solver.load(&data(&u)).unwrap();
    let space = Space::adapted(&solver, &load);
    let nodal: Vec<f64> = block_on(solver.values(&Cpu, &load, space.nodes()))
        .into_iter()
        .map(|value| value.unwrap().u())
        .collect();
    let error = error(&solver, &space, &nodal, &u);
    assert!(error < 1e-3 && space.resolves(&nodal), "{error:e}");
}
