//! Learns the Green's function of a drilled plate, and solves with it.

use gfnet_shared::{Domain, Model, Options, Outline, Problem, Solver, Training};

fn main() -> Result<(), gfnet_shared::Error> {
    let hole = Outline::circle([0.5, 0.5], 0.2);
    let plate = Domain::new(Outline::rectangle([0.0, 0.0], [2.0, 1.0]), [hole])?;
    let problem = Problem::new(plate, "1 + x/2", "0")?;
    Training::new(problem).run()?.save("plate.gfnet")?;

    let solver = Solver::new(Model::load("plate.gfnet")?)?;
    let g = |x: f64, y: f64| x + y * y;
    let solution = solver.solve_with("-2.5 - x", g, &[[1.5, 0.5]], Options::default())?;
    if let [Some(u)] = solution.u[..] {
        println!("u = {u:.4}");
        assert!((u - g(1.5, 0.5)).abs() < 1e-4, "with this f, u is g everywhere");
    }
    Ok(())
}
