use gfnet_geometry::parts::{Kind, Parts};
use gfnet_import::outline::{self, Choice};
use gfnet_problem::Problem;
use gfnet_problem::input::{ProblemFile, imported};
use gfnet_scene::design::Design;
use gfnet_scene::inputs::Inputs;
use gfnet_sketch::files::{File, chief, read};
use gfnet_sketch::{Drawing, case, problem};

fn stored(path: &str) -> File {
    (path.rsplit('/').next().unwrap().into(), std::fs::read(format!("../../{path}")).unwrap())
}

fn opened(files: &[File]) -> Result<(Design, Vec<String>), String> {
    read(chief(files).unwrap(), files).map_err(|error| error.to_string())
}

fn made(design: &Design) -> Problem {
    problem::checked(design).unwrap().0
}

#[test]
fn every_kind_of_outline_opens_with_its_area_and_its_names() {
    let names =
        ["bracket.svg", "foil-selig.dat", "island.geojson", "island.poly", "pipe-4.1-binary.msh"];
    for path in names
        .map(|name| format!("tests/outlines/{name}"))
        .into_iter()
        .chain(["examples/bracket.dxf".into()])
    {
        let file = stored(&path);
        let (direct, _) =
            imported(outline::read(&file.0, &file.1, &Choice::default()).unwrap()).unwrap();
        let problem = made(&opened(&[file]).unwrap().0);
        assert!((problem.domain().true_area() / direct.true_area() - 1.0).abs() < 1e-7, "{path}");
        let own = Parts::new(problem.domain());
        for part in Parts::new(&direct).iter().filter(|part| part.kind != Kind::Edge) {
            assert!(
                (own.find(&part.name).unwrap().length / part.length - 1.0).abs() < 1e-6,
                "{path}: {}",
                part.name
            );
        }
    }
}

#[test]
fn a_problem_file_opens_and_is_written_back_as_the_same_problem() {
    let text = "name = 'A \"plate\" \\'\na = '1 + x^2'\n[domain]\nfile = 'parts/Bracket.dxf'\n[training]\ntolerance = 1e-3\nwidth = 9";
    let file = ("p.toml".to_owned(), text.as_bytes().to_vec());
    assert!(opened(std::slice::from_ref(&file)).unwrap_err().contains("together with this file"));
    let (mut design, notes) = opened(&[stored("examples/bracket.dxf"), file]).unwrap();
    assert!(notes.concat().contains("passes over `width`"));
    assert_eq!((design.coefficients(), design.tolerance), (["1 + x^2", "0"], Some(1e-3)));

    let written = case::file(&design, &Inputs::default(), None);
    design.edges.clear();
    assert_eq!(ProblemFile::parse(written.as_bytes()).unwrap().problem, made(&design));
    let again = opened(&[("other.txt".into(), written.into())]).unwrap().0;
    assert_eq!((&again.name, again.tolerance), (&design.name, design.tolerance));
}

#[test]
fn outlines_that_make_no_domain_open_to_be_mended() {
    let svg = |body: &str| {
        opened(&[(
            "d.svg".into(),
            format!("<svg xmlns='http://www.w3.org/2000/svg'>{body}</svg>").into(),
        )])
    };
    let (two, _) = svg("<rect width='2' height='1'/><circle cx='5' r='1'/>").unwrap();
    assert_eq!(Drawing::of(&two).unwrap().0.len(), 2);
    assert!(problem::checked(&two).unwrap_err().to_string().contains("separate regions"));

    let (largest, notes) =
        svg(&String::from_iter((1..20).map(|k| format!("<circle cx='{}' r='{k}'/>", 50 * k))))
            .unwrap();
    assert!(notes.concat().contains("19 separate regions"));
    assert!(
        (made(&largest).domain().true_area() / (361.0 * std::f64::consts::PI) - 1.0).abs() < 1e-7
    );
    assert!(
        svg("").is_err() && opened(&[("a.dwg".into(), vec![1])]).unwrap_err().contains("export")
    );
}

#[test]
fn an_outline_that_comes_with_others_says_that_they_are_not_opened() {
    let both = ["one.csv", "two.csv"].map(|name| (name.into(), b"0,0\n1,0\n0,1\n".to_vec()));
    let notes = |files| read(&both[0], files).unwrap().1.concat();
    assert!(notes(&both).contains("only “one.csv” is opened"));
    assert!(!notes(&both[..1]).contains("is opened"));
}
