use std::f64::consts::PI;
use std::ops::ControlFlow;

use gfnet_shared::{
    Domain, ErrorKind, Model, Outline, Problem, Progress, Selection, Solver, Training, WarningKind,
};

use crate::assert_refused;

const FILE: &str = "name = 'A plate'\na = '1 + x/4'\n[domain]\nrectangle = [0, 0, 2, 1]\n\
                    [training]\nblocks = [2, 1]\ntolerance = 1e-3\nseed = 5000000000\n";

fn plate() -> Domain {
    Domain::new(Outline::rectangle([0.0, 0.0], [2.0, 1.0]), []).unwrap()
}

fn training() -> Training {
    let problem = Problem::new(plate(), "1 + x/4", "0").unwrap().named(" A\nplate");
    Training::new(problem).set("blocks", "[2, 1]").tolerance(1e-3).seed(5_000_000_000)
}

#[test]
fn a_model_is_trained_saved_loaded_and_solves() {
    let (mut steps, mut finished_blocks, mut validated) = (0, Vec::new(), false);
    let model = training().run_with(|progress| {
        match progress {
            Progress::Step { loss, .. } => steps += usize::from(loss > 0.0),
            Progress::Block { finished, total, .. } => finished_blocks.push([finished, total]),
            other => validated = other == Progress::Validating,
        }
        ControlFlow::Continue(())
    });
    let (model, folder) = (model.unwrap(), tempfile::tempdir().unwrap());
    assert!(steps >= 2 && finished_blocks == [[1, 2], [2, 2]] && validated);
    assert_eq!(model, Training::from_toml(FILE).unwrap().run().unwrap());
    assert!(model.estimated_error() <= model.tolerance() && model.warning().is_none());

    let path = folder.path().join("plate.gfnet");
    model.save(&path).unwrap();
    let solver = Solver::new(Model::load(&path).unwrap()).unwrap();
    assert_eq!(solver.model(), &model);
    let u = solver.solve("-2 - x", "x^2", &[[1.5, 0.4]]).unwrap().u[0].unwrap();
    assert!((u / 2.25 - 1.0).abs() < 1e-3, "{u}");

    assert_refused(model.save(folder.path().join("no/m")), ErrorKind::Io, "no folder");
    assert_refused(Model::load(folder.path().join("m")), ErrorKind::Io, "cannot read");
    std::fs::write(&path, FILE).unwrap();
    assert_refused(Model::load(&path), ErrorKind::ModelFile, "plate.gfnet: this is not");
}

#[test]
fn either_method_stops_when_it_is_cancelled() {
    let endless = training().set("network_tolerance", 1e-12).set("steps", 10_000);
    let gaussian = training().set("method", "gaussian").set("meshes", "[300, 200, 100]");
    for training in [endless, gaussian] {
        let mut heard = 0;
        let result = training.run_with(|_| {
            heard += 1;
            if heard < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_refused(result, ErrorKind::Cancelled, "cancelled");
        assert_eq!(heard, 3);
    }
    let mut passes = 0;
    let late = training().run_with(|progress| {
        passes += usize::from(progress == Progress::Validating);
        if passes < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_refused(late, ErrorKind::Cancelled, "cancelled");
}

#[test]
fn a_model_that_misses_its_tolerance_says_so() {
    let model = training().tolerance(1e-12).set("steps", 0).run().unwrap();
    assert_eq!(model.warning().unwrap().kind(), WarningKind::ModelMissedTolerance);
}

#[test]
fn a_domain_knows_its_extent() {
    let ring =
        Domain::new(Outline::circle([3.0, 0.0], 2.0), [Outline::circle([3.0, 0.0], 1.0)]).unwrap();
    assert!((ring.area() - 3.0 * PI).abs() < 1e-12);
    assert_eq!(ring.bounds(), [[1.0, -2.0], [5.0, 2.0]]);
    assert_eq!([1.0, 1.5, 3.0].map(|x| ring.contains([x, 0.0])), [true, true, false]);
}

#[test]
fn each_refusal_has_its_kind() {
    let bow = Outline::polygon([[0.0, 0.0], [2.0, 1.0], [2.0, 0.0], [0.0, 2.0]]);
    assert_refused(Domain::new(bow, []), ErrorKind::Domain, "cross");
    assert_refused(Problem::new(plate(), "1 - x", "0"), ErrorKind::Coefficient, "a ");
    assert_refused(Problem::new(plate(), "1", "x +"), ErrorKind::Formula, "r: ");
    for (file, kind) in [
        (FILE.replace("x/4", "x/"), ErrorKind::Formula),
        (FILE.replace("1 + x/4", "-1"), ErrorKind::Coefficient),
        (FILE.replace("rectangle = [0, 0, 2, 1]", "circle = [0, 0, -1]"), ErrorKind::Domain),
        (FILE.replace("[domain]", "[domain"), ErrorKind::Input),
    ] {
        assert_refused(Training::from_toml(file), kind, "");
    }
    for (bad, words) in [
        (training().set("widht", 8), "unknown key `widht`; did you mean `width`?"),
        (training().set("blocks", "[2, 'x']"), "`blocks` needs a whole number"),
        (training().set("steps", "1\nseed = 2"), "`steps` needs a whole number"),
        (training().tolerance(f64::NAN), "`tolerance` needs a finite number"),
        (training().tolerance(0.0), "`tolerance` must be above 0"),
    ] {
        let error = bad.run().unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().starts_with(words),
            "{error}"
        );
    }
}

#[test]
fn a_domain_may_have_curves_or_come_from_a_file() {
    let slot = Outline::path("M 0 0 H 1 A 0.25 0.25 0 0 1 1 0.5 H 0 Z").unwrap();
    let plate = Domain::new(Outline::ellipse([0.0; 2], [3.0, 2.0], 30.0), [slot]).unwrap();
    assert!((plate.area() - (6.0 * PI - 0.5 - PI / 32.0)).abs() < 1e-6);
    assert_refused(Outline::path("M 0 0 L"), ErrorKind::Input, "path");
    assert_refused(Outline::path("M0 0H3V3H0Z M1 1H2V2Z"), ErrorKind::Domain, "2 subpaths");

    let (file, all) = ("../examples/bracket.dxf", Selection::default());
    let bracket = Domain::load(file, &all).unwrap();
    assert!(!bracket.contains([25.0, 30.0]) && bracket.notes().concat().contains("TEXT"));
    assert_eq!(Domain::from_bytes("", &std::fs::read(file).unwrap(), &all).unwrap(), bracket);
    assert!(Domain::load(file, &all.clone().layer("bore")).unwrap().contains([25.0, 30.0]));
    assert_refused(Domain::load(file, &all.clone().region(2)), ErrorKind::Domain, "no region 2");
    assert_refused(Domain::load("lost.dxf", &all), ErrorKind::Io, "lost.dxf");
}
