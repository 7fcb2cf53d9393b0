//! The tables that need no training.

use std::path::Path;

use gfnet_green::model::{Method, Model};
use gfnet_solve::solver::Solver;

use super::quoted::{self, APPENDIX, CASES, DOMAINS, Errors, REACTION};
use super::table::{Cell, Row, Table};
use super::trial::Trial;
use crate::builtin;
use crate::failure::Failure;

const COLUMNS: &str =
    "`network` is our network alone, the like of the paper's; `gated` adds defect correction.";

fn solver(domain: &str, operator: &str) -> Result<Solver, Failure> {
    Solver::new(builtin::open(format!("{domain}-{operator}"))?).map_err(Failure::input)
}

/// What a row is about. Our meshes have about as many vertices as the paper's.
fn heading(domain: &str, case: &str, quoted: usize, trial: &Trial) -> Row {
    vec![
        ("domain", domain.into()),
        ("case", case.into()),
        ("quoted_vertices", quoted.into()),
        ("vertices", trial.mesh.vertices.len().into()),
    ]
}

/// Errors, and times.
pub fn poisson() -> Result<Vec<Table>, Failure> {
    let (mut errors, mut times) = (Vec::new(), Vec::new());
    for results in &DOMAINS {
        let solver = solver(results.domain, "poisson")?;
        for (case, by_mesh) in CASES.into_iter().zip(results.poisson) {
            for (vertices, paper) in results.vertices.into_iter().zip(by_mesh) {
                let trial = Trial::new(&solver, case, vertices)?;
                let ours = [trial.uncorrected()?, trial.adaptive()?, trial.elements()?];
                let row = |[gfnet, fem]: [f64; 2], ours: [f64; 3], cell: fn(f64) -> Cell| {
                    let keys = ["quoted_gfnet", "network", "gated", "quoted_fem", "fem"];
                    let cells = [gfnet, ours[0], ours[1], fem, ours[2]].map(cell);
                    let mut row = heading(results.domain, case.0, vertices, &trial);
                    row.extend(keys.into_iter().zip(cells));
                    row
                };
                let seconds = ours.each_ref().map(|outcome| outcome.seconds);
                errors.push(row(
                    [paper[0], paper[2]],
                    ours.map(|outcome| outcome.error),
                    Cell::from,
                ));
                times.push(row([paper[1], paper[3]], seconds, Cell::Seconds));
            }
        }
    }
    let caption = "Seconds for those solutions (Table 4): the paper's GF-Net on a GPU, ours on one \
                   thread here";
    Ok(vec![
        Table {
            name: "poisson",
            caption: format!("Poisson's equation (Table 4)\n{COLUMNS}"),
            rows: errors,
        },
        Table { name: "times", caption: caption.into(), rows: times },
    ])
}

/// A row of a case for which the paper has no finite elements.
fn compared(
    solver: &Solver,
    domain: &str,
    case: quoted::Case,
    vertices: usize,
    paper: Option<f64>,
) -> Result<Row, Failure> {
    let trial = Trial::new(solver, case, vertices)?;
    let mut row = heading(domain, case.0, vertices, &trial);
    row.extend(paper.map(|error| ("quoted_gfnet", error.into())));
    row.push(("network", trial.uncorrected()?.error.into()));
    row.push(("gated", trial.adaptive()?.error.into()));
    row.push(("fem", trial.elements()?.error.into()));
    Ok(row)
}

pub fn reaction() -> Result<Vec<Table>, Failure> {
    let mut rows = Vec::new();
    for results in &DOMAINS {
        let solver = solver(results.domain, "reaction")?;
        for (vertices, paper) in results.vertices.into_iter().zip(results.reaction) {
            rows.push(compared(&solver, results.domain, REACTION, vertices, Some(paper))?);
        }
    }
    let caption = format!("Reaction-diffusion, a = 1 + 2y^2 and r = 1 + x^2 (Table 5)\n{COLUMNS}");
    Ok(vec![Table { name: "reaction", caption, rows }])
}

pub fn appendix() -> Result<Vec<Table>, Failure> {
    let mut rows = Vec::new();
    for results in &DOMAINS {
        let solver = solver(results.domain, "poisson")?;
        for case in APPENDIX {
            rows.push(compared(&solver, results.domain, case, results.vertices[2], None)?);
        }
    }
    let caption = "The cases of Appendix B, for which the paper has pictures but no numbers".into();
    Ok(vec![Table { name: "appendix", caption, rows }])
}

/// Cases I and II on the square's three meshes by a `gaussian` model, with both quadratures,
/// beside each of the paper's columns.
pub fn square(model: Model, papers: &[(&'static str, Errors)]) -> Result<Vec<Row>, Failure> {
    let (solver, mut rows) = (Solver::new(model)?, Vec::new());
    for (c, case) in CASES.into_iter().enumerate() {
        for (m, vertices) in DOMAINS[0].vertices.into_iter().enumerate() {
            let trial = Trial::new(&solver, case, vertices)?;
            let mut row = heading("square", case.0, vertices, &trial).split_off(1);
            row.extend(papers.iter().map(|(key, errors)| (*key, errors[c][m].into())));
            row.push(("fixed_rules", trial.fixed()?.error.into()));
            row.push(("adaptive_rule", trial.adaptive()?.error.into()));
            rows.push(row);
        }
    }
    Ok(rows)
}

/// `name` is a built-in model or a file.
pub fn gaussian(name: &Path) -> Result<Vec<Table>, Failure> {
    let model = builtin::open(name)?;
    let Method::Gaussian { width, .. } = *model.method() else {
        return Err(Failure::in_file(name, "it is a gated model; give a gaussian one"));
    };
    let problem = model.problem();
    let domain = problem.domain();
    let is_square = domain.bounds() == [-1.0, -1.0, 1.0, 1.0] && domain.area() >= 4.0 - 1e-9;
    if !problem.is_poisson() || !is_square {
        return Err(Failure::in_file(
            name,
            "give a model of Poisson's equation on the square [-1, 1]^2",
        ));
    }
    let caption = format!(
        "The paper's method on the square (Tables 1 and 2): {}, with s = {width}\n\
         The fixed rules are the paper's, of 4 and 3 points; the adaptive rule is that of \
         `gfnet solve`.",
        name.display()
    );
    let papers =
        [("quoted_s_0.02", quoted::PARTITIONS[0].1), ("quoted_s_0.015", quoted::FINE_TUNED)];
    Ok(vec![Table { name: "gaussian", caption, rows: square(model, &papers)? }])
}
