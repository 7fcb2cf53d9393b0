use gfnet_geometry::{Domain, Outline};
use gfnet_problem::input::ProblemFile;

use crate::{assert_refused, saved_in_every_way};

pub const SPELLINGS: &[&str] = &[
    r#"name = "Plaque trouée"
a = "1 + 2y^2"          # a formula
r = 1.5

[domain]
polygon = [[-1, -1], [1, -1], [1, 1], [-1, 1]]
holes = [{ circle = [0.3, 0.2, 0.25] }, { polygon = [[-0.6, -0.6], [-0.2, -0.6], [-0.4, -0.2]] }]

[training]
blocks = [4, 4]
"#,
    "Name\u{a0}= “Plaque\u{a0}trouée”  # it’s “typed”
A = ‘1 + 2y²’
R = \"1.5”
[Domain]
\u{a0}\u{a0}Rectangle = [–1, –1, 1, '2/2']
[[Domain.Holes]]
Circle = [0.3, 2e-1, \"0.25\"]
[[Domain.Holes]]
Polygon = [[-0.6, -0.6], [-0.2, -0.6], [-0.4, -0.2]]
[TRAINING]
Blocks = [4.0, 4]
",
];

fn parse(text: &str) -> Result<ProblemFile, impl ToString + std::fmt::Debug> {
    ProblemFile::parse(text.as_bytes())
}

#[test]
fn every_spelling_saved_in_every_way_gives_the_same_problem() {
    let outlines = [
        Outline::Polygon(vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]),
        Outline::Circle { centre: [0.3, 0.2], radius: 0.25 },
        Outline::Polygon(vec![[-0.6, -0.6], [-0.2, -0.6], [-0.4, -0.2]]),
    ];
    for bytes in SPELLINGS.iter().flat_map(|text| saved_in_every_way(text)) {
        let ProblemFile { problem, training, .. } = ProblemFile::parse(&bytes).unwrap();
        assert_eq!(problem.name(), "Plaque trouée");
        assert_eq!([problem.a(), problem.r()].map(|c| c.value([0.0, 0.5])), [1.5, 1.5]);
        assert_eq!(problem.domain().outlines(), outlines);
        assert_eq!(training.counts("blocks"), Ok(Some(vec![4, 4])));
    }
}

#[test]
fn a_shape_alone_is_poisson_on_that_shape_and_may_have_holes() {
    let problem = parse("[domain]\nshape = 'L-Shape'").unwrap().problem;
    assert_eq!(Some(problem.domain()), Domain::named("lshape").as_ref());
    assert_eq!([problem.a().as_constant(), problem.r().as_constant()], [Some(1.0), Some(0.0)]);
    let pierced = parse("[domain]\nshape = 'annulus'\nholes = { circle = [0.75, 0, 0.1] }");
    assert_eq!(pierced.unwrap().problem.domain().outlines().len(), 3);
}

#[test]
fn a_name_stays_text() {
    let text = "name = \"the “big”\\u001b[2J\\nplate\"\ndomain.shape = “disk”";
    assert_eq!(parse(text).unwrap().problem.name(), "the “big”[2J plate");
}

#[test]
fn an_unknown_code_page_matters_only_in_a_value() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
    for (page, word) in
        [(WINDOWS_1251, "Плита"), (GBK, "平板"), (SHIFT_JIS, "表ソ"), (EUC_KR, "평판")]
    {
        let read =
            |line: String| ProblemFile::parse(&page.encode(&(line + "\ndomain.shape = 'disc'")).0);
        assert_eq!(read(format!("a = 2 # {word}")).unwrap().problem.a().as_constant(), Some(2.0));
        assert_refused(read(format!("name = \"{word}\"")), "line 1|code page|UTF-8");
    }
}

#[test]
fn a_fault_is_refused_with_its_place_and_cause() {
    for (line, cause) in [
        ("nmae = 'x'", "line 1|mean `name`"),
        ("f = 1", "line 1|[case]"),
        ("tolerance = 1e-3", "line 1|[training]"),
        ("a = 1 + x", "line 1|quotes"),
        ("a = 0,5", "line 1|decimal point"),
        ("a = 'sni(x)'", "line 1|`a`|sin"),
        ("a = '1 + k'", "line 1|letter k"),
        ("a = nan", "line 1|finite"),
        ("a = [1]", "line 1|formula"),
        ("a = \"\\frac{1}{2}\"", "line 1|single quotes"),
        ("a = \"2 + \\sin(x)\"", "line 1|single quotes"),
        ("a = 'x'", "a is|above 0"),
        ("[trainnig]", "line 1|mean `training`"),
    ] {
        assert_refused(parse(&format!("{line}\n[domain]\nshape = 'square'")), cause);
    }
    for (lines, cause) in [
        ("", "line 1|shape, polygon"),
        ("shape = 'sqare'", "line 2|mean `square`"),
        ("shape = 'disc'\na = 2", "line 3|top of the file"),
        ("shape = 'disc'\ncircle = [0, 0, 1]", "line 3|keep one"),
        ("poligon = []", "line 2|mean `polygon`"),
        ("circle = [0,5, 0,5, 1]", "line 2|decimal points|list of 5"),
        ("circle = [0, 0, 'x']", "line 2|number"),
        ("rectangle = [0, 1, 0, 1]", "line 2|no area"),
        ("polygon = [\n[0, 0],\n[1],\n[0, 1]]", "line 4|[x, y]"),
        ("polygon = [[0, 0], [1, 1], [1, 0], [0, 2]]", "crosses"),
        ("shape = 'disc'\nholes = [{ cirle = [0, 0, 0.5] }]", "line 3|mean `circle`"),
        ("shape = 'disc'\nholes = [[0, 0, 0.5]]", "line 3|{ circle"),
    ] {
        assert_refused(parse(&format!("[domain]\n{lines}")), cause);
    }
    assert_refused(parse(""), "no domain");
}

#[test]
fn limits_are_refused_by_name() {
    let hole = |k: i32| format!("{{ circle = [{}, {}, 0.25] }},", k % 50, k / 50);
    let holes: String = (0..2001).map(hole).collect();
    let drilled = format!("[domain]\nrectangle = [-1, -1, 50, 50]\nholes = [{holes}]");
    assert_refused(parse(&drilled), "2,000 vertices");
    assert_refused(parse(&"#".repeat((1 << 20) + 1)), "limit of 1 MB");
    assert_refused(
        parse(&format!("a = '{}1'\ndomain.shape = 'disc'", "1+".repeat(5001))),
        "10,000",
    );
}
