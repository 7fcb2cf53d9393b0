//! Measuring a model, and running the command.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use gfnet_shared::formula::Formula;
use gfnet_shared::geometry::Mesh;
use gfnet_shared::network::Cpu;
use gfnet_shared::solver::Data;
use gfnet_shared::{Model, Solver};

pub const CASE_I: &str = "sin(2 pi x) sin(2 pi y)";
pub const CASE_II: &str = "cos(pi x) cos(pi y)";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn open(path: &Path) -> Solver {
    Solver::new(Model::from_bytes(&std::fs::read(path).unwrap()).unwrap()).unwrap()
}

/// The paper's error, on a mesh of about this many vertices.
pub fn error(solver: &Solver, u: &str, vertices: usize) -> f64 {
    let (problem, u) = (solver.model().problem(), Formula::parse(u).unwrap());
    let mesh = Mesh::with_vertices(problem.domain(), vertices).unwrap();
    let f = Formula::operator(problem.a(), problem.r(), &u);
    let load = solver.load(&Data { f, g: u.clone() }).unwrap();
    let values = pollster::block_on(solver.values(&Cpu, &load, &mesh.vertices));
    let found: Vec<f64> = values.into_iter().map(|value| value.unwrap().u()).collect();
    mesh.relative_l2_error(&found, &u.values(&mesh.vertices))
}

/// Asserts the bound, and that the model's own estimate is no more than 3 times too low.
pub fn assert_honest(solver: &Solver, case: &str, error: f64, bound: f64) {
    let (name, estimate) = (solver.model().problem().name(), solver.model().estimated_error());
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
