//! The solution operator, and `G` as a matrix.

use gfnet_shared::{Batch, Conditions, Engine, ErrorKind, Grid, Interrupt, Model, Options, Solver};

fn solver() -> Solver {
    let bytes = include_bytes!("../../../trainer/models/lshape-reaction.gfnet");
    Solver::new(Model::from_bytes(bytes).unwrap()).unwrap()
}

fn grid() -> Grid {
    let sites = |count: i32| {
        Vec::from_iter((0..=count).map(|k| 2.0 * f64::from(k) / f64::from(count) - 1.0))
    };
    Grid::new(&sites(11), &sites(8)).unwrap()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

const POINTS: [[f64; 2]; 3] = [[-0.5, -0.5], [-0.1, 0.6], [0.7, -1.0]];

#[test]
fn each_engine_solves_a_batch_as_it_solves_one_and_has_its_adjoint() {
    let (solver, grid, conditions) = (solver(), grid(), Conditions::new("x"));
    let field = |k: i32| grid.points().into_iter().map(move |[x, y]| f64::from(k) * x.powi(3) - y);
    let fields = Vec::from_iter((0..19).flat_map(field));
    let alone = solver.solve("18 x^3 - y", "x + 18 x^3 - y", &POINTS).unwrap().u;
    for engine in [Engine::Green, Engine::Elements] {
        let options = Options::default().engine(engine);
        let operator =
            solver.operator(&grid, &POINTS, &conditions, Batch::default(), options).unwrap();
        let mut u = [0.0; 19 * 3];
        let accuracy = operator.apply(Batch::of_f(&fields).and_g(&fields), &mut u).unwrap();
        assert_eq!(operator.engine(), engine);
        assert!(accuracy.estimated_error < 1e-3, "{accuracy:?}");
        for (found, expected) in u[18 * 3..].iter().zip(&alone) {
            assert!((found / expected.unwrap() - 1.0).abs() < 1e-4, "{engine:?}: {u:?}");
        }

        operator.apply(Batch::of_f(&fields), &mut u).unwrap();
        u.iter_mut().zip(operator.offset().iter().cycle()).for_each(|(u, offset)| *u -= offset);
        let (weights, mut back) =
            (Vec::from_iter((0..57).map(|k| f64::from(k).sin())), fields.clone());
        operator.adjoint(&weights, &mut back).unwrap();
        assert!((dot(&u, &weights) / dot(&fields, &back) - 1.0).abs() < 1e-11);
        let mut matrix = [0.0; 3 * 108];
        operator.matrix(&mut matrix).unwrap();
        assert!((dot(&matrix[108..216], &fields) - u[1]).abs() < 1e-13);

        let kind = |batch, room: &mut [f64]| operator.apply(batch, room).unwrap_err().kind();
        assert_eq!(kind(Batch::of_f(&fields[1..]), &mut u), ErrorKind::Input);
        assert_eq!(kind(Batch::of_f(&fields), &mut u[1..]), ErrorKind::Input);
        let interrupt = Interrupt::default();
        interrupt.raise();
        assert_eq!(interrupt.watch(|| kind(Batch::of_f(&fields), &mut u)), ErrorKind::Cancelled);
    }
}

#[test]
fn a_column_of_the_matrix_is_the_g_of_one_source() {
    let (solver, sources, options) = (solver(), [[-0.3, -0.2], [0.5, -0.6]], Options::default());
    let matrix = solver.green_matrix(&POINTS, &sources, options.tolerance(1e-5)).unwrap();
    let column = solver
        .green(sources[1], &POINTS, options.engine(Engine::Elements).tolerance(1e-7))
        .unwrap();
    let size = dot(&matrix.values, &matrix.values).sqrt();
    assert!(matrix.engine == Engine::Green && matrix.estimated_error.unwrap() <= 1e-5);
    for (found, expected) in matrix.values[3..].iter().zip(column.u) {
        assert!((found - expected.unwrap()).abs() < 1e-5 * size);
    }
}
