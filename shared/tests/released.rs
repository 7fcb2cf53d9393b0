//! A program written against the first release. It must compile and pass unchanged, for ever.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use gfnet_shared::{Error, Model, Solution, Solver};

const POINT: [f64; 2] = [-0.6, -0.4];
/// What the first release gave there.
const U: f64 = 0.575_244_53;

fn plain<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn value<T: Clone + Debug + PartialEq>() {}
fn error<T: std::error::Error + Display + Eq>() {}

#[test]
fn the_types_keep_their_traits() {
    let _ = [plain::<Error>, plain::<Model>, plain::<Solution>, plain::<Solver>];
    let _ = [value::<Error>, value::<Model>, value::<Solution>, error::<Error>];
    let refusal: Box<dyn std::error::Error> = Model::from_bytes(b"").unwrap_err().into();
    assert!(refusal.to_string().contains("empty"));
}

#[test]
fn a_stored_model_opens_and_solves() -> Result<(), Error> {
    let bytes: &[u8] = include_bytes!("../../tests/models/version-1-pentagon.gfnet");
    let model: Model = Model::from_bytes(bytes)?;
    let (version, method, error): (u32, &'static str, f64) =
        (model.format_version(), model.method_name(), model.estimated_error());
    assert_eq!((version, method), (1, "gated"));
    assert_eq!(model.to_bytes(), Vec::from(bytes));

    let solver: Solver = Ok(model.clone()).and_then(Solver::new)?;
    let kept: &Model = solver.model();
    assert_eq!(kept, &model);
    type Solve = fn(&Solver, &str, &str, &[[f64; 2]]) -> Result<Solution, Error>;
    let solve: Solve = Solver::solve;
    let Solution { u, warnings, .. } = solve(&solver, "1 + x", "y^2", &[POINT, [1e6, 0.0]])?;
    let (u, warnings): (Vec<Option<f64>>, Vec<String>) = (u, warnings);
    assert!(u[0].is_some_and(|u| (u / U - 1.0).abs() < 3.0 * error));
    assert!(u[1].is_none() && warnings.is_empty());
    assert!(solver.solve("1 +", "0", &[]).unwrap_err().to_string().starts_with("f: "));
    Ok(())
}
