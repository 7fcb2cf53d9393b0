use std::f64::consts::PI;

use gfnet_import::outline::Choice;

use super::{Read, SAMPLES, assert_domain, holds, length_of, read, read_part};
use crate::assert_refused;

/// A file from records written as `KIND code=value …`, with `;` between them.
pub fn document(blocks: &str, entities: &str) -> String {
    written(&format!("SECTION 2=BLOCKS;{blocks};ENDSEC;SECTION 2=ENTITIES;{entities};ENDSEC;EOF"))
}

fn written(all: &str) -> String {
    let records = all.split(';').map(str::trim).filter(|record| !record.is_empty());
    records.map(|record| format!("0\n{}\n", record.replace([' ', '='], "\n"))).collect()
}

fn dxf(entities: &str) -> Read {
    read("part.dxf", document("", entities))
}

fn line([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> String {
    format!("LINE 10={x0} 20={y0} 11={x1} 21={y1};")
}

const SQUARE: &str = "LWPOLYLINE 70=1 10=-5 20=-5 10=5 20=-5 10=5 20=5 10=-5 20=5;";

#[test]
fn each_entity_has_its_area() {
    let w = 0.5f64.sqrt();
    let quadrant = format!(
        "SPLINE 71=2 40=0 40=0 40=0 40=1 40=1 40=1 41=1 41={w} 41=1 10=1 20=0 10=1 20=1 10=0 20=1;\
         LWPOLYLINE 10=0 20=1 10=0 20=0 10=1 20=0"
    );
    for (entities, area) in [
        ("CIRCLE 10=3 20=4 40=2", 4.0 * PI),
        ("ARC 40=1 50=270 51=90;LINE 20=1 21=-1", PI / 2.0),
        ("ELLIPSE 11=3 21=4 40=0.2 41=0 42=6.283185307179586", 5.0 * PI),
        ("ELLIPSE 11=2 40=0.5 41=0 42=3.141592653589793;LINE 10=2 11=-2", PI),
        ("ELLIPSE 11=2 40=0.5 41=0 42=6.2832", 2.0 * PI),
        ("ELLIPSE 11=2 40=0.5 41=-3.141593 42=3.141593", 2.0 * PI),
        ("ARC 40=1 50=90 51=450.00001", PI),
        ("LWPOLYLINE 70=1 10=0 20=0 10=2 20=0 42=1", PI / 2.0),
        ("LWPOLYLINE 70=1 10=1 20=0 42=2.414213562373095 10=0 20=-1 10=0 20=0", 0.75 * PI),
        (
            "POLYLINE 70=1;VERTEX 42=-1;VERTEX 20=2;VERTEX 10=3 20=2;VERTEX 10=3;SEQEND",
            6.0 + PI / 2.0,
        ),
        (&quadrant, PI / 4.0),
        // A uniform quadratic around a square: the diamond of its midpoints, and four parabolas.
        (
            "SPLINE 70=3 71=2 40=0 40=1 40=2 40=3 40=4 40=5 40=6 40=7 40=8 \
             10=0 20=0 10=2 20=0 10=2 20=2 10=0 20=2 10=0 20=0 10=2 20=0",
            2.0 + 4.0 / 3.0,
        ),
    ] {
        assert_domain(dxf(entities), area, 0, "");
    }
}

#[test]
fn an_arc_seen_from_below_is_mirrored() {
    let half = dxf("ARC 10=2 40=1 50=270 51=90 230=-1;LINE 10=-2 20=1 11=-2 21=-1");
    assert!(holds(&assert_domain(half, PI / 2.0, 0, ""), [-2.5, 0.0]));
}

#[test]
fn loose_edges_chain_in_any_order_and_direction_across_small_gaps() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..50 {
        let mut end = |k: u32| {
            let (y, x) = (f64::from(k) * PI / 6.0).sin_cos();
            [x, y].map(|v| v + 1e-7 * random.f64())
        };
        let mut edges: Vec<_> = (0..12).map(|k| [end(k), end(k + 1)]).collect();
        edges.push(edges[3]);
        edges.iter_mut().for_each(|ends| random.shuffle(ends));
        random.shuffle(&mut edges);
        let lines: String = edges.iter().map(|&[from, to]| line(from, to)).collect();
        assert_domain(dxf(&lines), 3.0, 0, "gaps of up to|doubled line");
    }
}

#[test]
fn blocks_are_placed_turned_scaled_and_repeated() {
    let blocks = "BLOCK 2=pin 10=7;CIRCLE 10=8 40=0.25;ENDBLK;\
                  BLOCK 2=row;INSERT 2=PIN 41=2 42=2 70=2 44=1.5;ENDBLK;\
                  BLOCK 2=unused;CIRCLE 40=99;ENDBLK";
    let text = document(blocks, &format!("{SQUARE}INSERT 8=pins 2=row 10=1 50=90"));
    let domain = assert_domain(read("part.dxf", text), 100.0 - PI / 2.0, 2, "");
    assert!(!holds(&domain, [1.0, 2.0]) && !holds(&domain, [1.0, 3.5]));
    assert!((length_of(&domain, "pins") - 2.0 * PI).abs() < 1e-6);
}

#[test]
fn annotations_are_passed_over_with_a_note() {
    let more = "DIMENSION 2=*D1;MTEXT 1=Note;HATCH;LINE 6=CENTER 10=-9 11=9;CIRCLE 67=1 40=50";
    assert_domain(dxf(&format!("{SQUARE}{more}")), 100.0, 0, "`DIMENSION`|`MTEXT`|dashed");
}

#[test]
fn the_table_of_line_types_says_what_is_dashed() {
    let tables = "SECTION 2=TABLES;LTYPE 2=Achse 73=2 49=5 49=-1;LTYPE 2=DOTLESS 73=0;\
                  LAYER 2=axes 6=ACHSE;LAYER 2=off 62=-7;LAYER 2=frozen 70=1;ENDSEC";
    let blocks = "BLOCK 2=pen;CIRCLE 6=BYBLOCK 40=1;ENDBLK;BLOCK 2=own;CIRCLE 8=cut 40=1;ENDBLK";
    for (more, holes) in [
        ("CIRCLE 6=achse 40=1", 0),
        ("CIRCLE 8=axes 40=1", 0),
        ("CIRCLE 6=ACAD_ISO04W100 40=1", 0),
        ("INSERT 2=pen 6=Achse", 0),
        ("INSERT 2=own 8=frozen", 0),
        ("CIRCLE 6=DOTLESS 40=1", 1),
        ("CIRCLE 8=axes 6=CONTINUOUS 40=1", 1),
        ("INSERT 2=pen", 1),
        ("INSERT 2=own 8=axes", 1),
        ("INSERT 2=own 8=off", 1),
    ] {
        println!("{more}");
        let text = written(tables) + &document(blocks, &format!("{SQUARE}{more}"));
        assert_domain(read("part.dxf", text), 100.0 - PI * holes as f64, holes, "");
    }
    assert_domain(
        dxf(&format!("{SQUARE}CIRCLE 6=Zaun 40=1")),
        100.0 - PI,
        1,
        "`Zaun` is not defined",
    );
}

#[test]
fn layers_keep_their_names_in_any_code_page_and_in_escapes() {
    let file = |page: &str, name: &str| {
        let header = written(&format!("SECTION 2=HEADER 9=$DWGCODEPAGE 3={page};ENDSEC"));
        header + &document("", &SQUARE.replace("70=1", &format!("8={name} 70=1")))
    };
    let has = |bytes: &[u8], name| length_of(&read("part.dxf", bytes).unwrap().0, name) == 40.0;
    for (page, encoding, name) in [
        ("ANSI_1250", encoding_rs::WINDOWS_1250, "Łuk"),
        ("ansi_1253", encoding_rs::WINDOWS_1253, "Άκρη"),
        ("ANSI_932", encoding_rs::SHIFT_JIS, "表面"),
        ("ANSI_936", encoding_rs::GBK, "轮廓"),
        ("DOS866", encoding_rs::IBM866, "Контур"),
        ("ANSI_1251", encoding_rs::UTF_8, "Контур"),
    ] {
        assert!(has(&encoding.encode(&file(page, name)).0, name), "{page}");
    }
    assert!(has(file("ANSI_1252", r"a\U+0416\U+D83D\U+DD25\M+1955C\b").as_bytes(), r"aЖ🔥表\b"));
    let unknown = file("DOS855", "Контур");
    assert_domain(
        read("a.dxf", encoding_rs::WINDOWS_1251.encode(&unknown).0),
        100.0,
        0,
        "code page",
    );
}

#[test]
fn what_is_drawn_twice_is_taken_once() {
    for (more, note) in [
        ("LWPOLYLINE 70=1 10=0 20=0 10=1 20=0 10=1 20=1 10=1 20=0", "no area"),
        ("LWPOLYLINE 70=1 10=0 20=0 10=1 20=1 10=3 20=3", "no area"),
        ("LINE 10=5.00001 20=-5 11=5 21=5", "doubled"),
        ("LINE 10=5.00001 20=-5 11=5.00001 21=5", "doubled"),
        (&SQUARE.replace("=5", "=5.00001"), "doubled"),
    ] {
        let (domain, notes) = dxf(&format!("{SQUARE}{more}")).unwrap();
        assert!(
            (domain.true_area() - 100.0).abs() < 1e-3 && notes.concat().contains(note),
            "{more}"
        );
    }
    let overdrawn = dxf(&format!("{SQUARE}LINE 8=inlet 10=5 20=-5 11=5 21=5")).unwrap().0;
    assert_eq!(length_of(&overdrawn, "inlet"), 10.0);
    // A bow tie has no net area either, and a closed line may be a side of the outline.
    assert_refused(
        dxf(&format!("{SQUARE}LWPOLYLINE 70=1 10=0 20=0 10=2 20=2 10=2 20=0 10=0 20=2")),
        "(1, 1)",
    );
    assert_domain(
        dxf("ARC 40=1 50=270 51=90;LWPOLYLINE 70=1 10=0 20=1 10=0 20=-1"),
        PI / 2.0,
        0,
        "",
    );
}

#[test]
fn layers_name_the_edges_and_pick_them() {
    let (name, bytes, ..) = SAMPLES[0];
    assert_eq!(length_of(&read(name, bytes).unwrap().0, "clamp"), 60.0);
    let only =
        |layer: &str| read_part(name, bytes, &Choice { layers: vec![layer.into()], region: None });
    assert_domain(only("SLOT"), 200.0 + 25.0 * PI, 0, "");
    assert_refused(only("bores"), "`bores`|bore");
}

#[test]
fn what_is_ambiguous_is_refused_with_its_place_and_the_mend() {
    for (more, cause) in [
        ("LINE 10=1 20=1 11=2 21=1", "open at|(1, 1)|(2, 1)|close the gap"),
        ("LINE 10=5 20=5", "meet at (5, 5)|slit|1/100"),
        ("LWPOLYLINE 70=1 10=4 20=0 10=6 20=0 10=6 20=1 10=4 20=1", "(5, "),
        ("CIRCLE 10=20 40=1", "2 separate regions"),
        ("CIRCLE 40=1 210=1 230=0", "line|xy plane"),
        ("3DFACE", "solid or a surface"),
        ("INSERT 2=lost", "`lost`"),
        ("CIRCLE 40=one", "line|`one`"),
    ] {
        assert_refused(dxf(&format!("{SQUARE}{more}")), cause);
    }
    let whole = document("", &format!("{SQUARE}CIRCLE 40=1"));
    assert_refused(read("part.dxf", &whole[..whole.find("0\nCIRCLE").unwrap()]), "cut short");
}
