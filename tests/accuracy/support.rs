//! Measuring a model, and running the command.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use gfnet_formula::Formula;
use gfnet_geometry::Mesh;
use gfnet_geometry::norm::relative_error;
use gfnet_green::model::Model;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Answer, Data, Goal, Solver, Wanted};

pub const CASE_I: &str = "sin(2 pi x) sin(2 pi y)";
pub const CASE_II: &str = "cos(pi x) cos(pi y)";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn open(path: &Path) -> Solver {
    Solver::new(Model::from_bytes(&std::fs::read(path).unwrap()).unwrap()).unwrap()
}

/// The same model, as the library's users have it.
pub fn library(solver: &Solver) -> gfnet_shared::Solver {
    let model = gfnet_shared::Model::from_bytes(&solver.model().to_bytes()).unwrap();
    gfnet_shared::Solver::new(model).unwrap()
}

pub const ALONE: Goal = Goal { tolerance: None, engine: None, uncorrected: true, floor: 0.0 };

pub fn solve(solver: &Solver, data: Data, points: &[[f64; 2]], goal: Goal) -> Answer {
    let posed = solver.elements().pose(&data.into()).unwrap();
    complete(solver.solve(&Cpu, &posed, Wanted { points, ..Wanted::default() }, goal)).unwrap()
}

/// An answer's true error, and its estimate.
#[derive(Clone, Copy, Debug)]
pub struct Measured {
    pub error: f64,
    pub estimate: f64,
}

/// The paper's error, on a mesh of about this many vertices.
pub fn measure(solver: &Solver, u: &str, vertices: usize, goal: Goal) -> Measured {
    let (problem, u) = (solver.model().problem(), Formula::parse(u).unwrap());
    let mesh = Mesh::with_vertices(problem.domain(), vertices).unwrap();
    let f = Formula::operator(problem.a(), problem.r(), &u);
    let answer = solve(solver, Data::new(f, u.clone()), &mesh.vertices, goal);
    let found: Vec<f64> = answer.values.into_iter().map(|value| value.unwrap().u()).collect();
    let error = mesh.relative_l2_error(&found, &u.values(&mesh.vertices));
    Measured { error, estimate: answer.relative_error }
}

/// That of the default answer.
pub fn error(solver: &Solver, u: &str, vertices: usize) -> Measured {
    measure(solver, u, vertices, Goal::default())
}

/// The default answer at points where it is known to within the relative `doubt`.
pub fn against(
    solver: &gfnet_shared::Solver,
    [f, g]: [&str; 2],
    points: &[[f64; 2]],
    known: &[f64],
    doubt: f64,
) -> Measured {
    compared(solver.solve(f, g, points).unwrap(), known, doubt)
}

/// The same for an answer that is at hand.
pub fn compared(solution: gfnet_shared::Solution, known: &[f64], doubt: f64) -> Measured {
    assert_eq!(solution.warnings, [""; 0]);
    let u: Vec<_> = solution.u.into_iter().flatten().collect();
    let error = relative_error(&vec![1.0; known.len()], &u, known).unwrap();
    Measured { error, estimate: solution.estimated_error + doubt }
}

/// Asserts the bound, and that the estimate is no more than 3 times too low.
pub fn assert_honest(
    solver: &Solver,
    case: &str,
    Measured { error, estimate }: Measured,
    bound: f64,
) {
    let name = solver.model().problem().name();
    println!("{name} | {case} | error {error:.1e} | estimate {estimate:.1e}");
    assert!(
        error <= bound && error <= 3.0 * estimate,
        "{name}, {case}: error {error:e}, estimate {estimate:e}"
    );
}

/// A scratch folder in which to run the command.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(problem: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.path("p.toml"), problem).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gfnet"));
        command.current_dir(&self.0).args(line.split(' '));
        command
    }

    /// Standard error, after asserting the exit status.
    pub fn run(&self, line: &str, status: i32) -> String {
        let Output { status: found, stderr, .. } = self.command(line).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert_eq!(found.code(), Some(status), "gfnet {line}: {stderr}");
        stderr
    }
}
