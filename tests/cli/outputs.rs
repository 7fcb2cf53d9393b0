use gfnet_figure::Scale;
use gfnet_import::table::points;

use crate::{Folder, assert_near};

/// The rows of pixels of a PNG file.
fn picture(folder: &Folder, name: &str) -> Vec<Vec<[u8; 3]>> {
    let bytes = std::io::Cursor::new(std::fs::read(folder.path(name)).unwrap());
    let mut reader = png::Decoder::new(bytes).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    pixels.chunks(frame.line_size).map(|row| row.as_chunks().0.to_vec()).collect()
}

#[test]
fn csv_holds_the_points_and_vtu_the_mesh() {
    let folder = Folder::new();
    let line = "solve square-poisson --exact x-y --mesh 30 --at 0.5,0 --at 2,2 -o u.CSV -o u.vtu";
    folder.run(line).succeeded();
    let csv = folder.text("u.CSV");
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["x", "y", "u", "u_exact", "error"]);
    assert_near(rows[1][2].parse().unwrap(), 0.5, 1e-4);
    assert_eq!(rows[2], ["2.0", "2.0", "", "", ""]);
    assert_eq!(points(csv.as_bytes()), Ok(vec![[0.5, 0.0], [2.0, 2.0]]));

    let vtu = folder.text("u.vtu");
    let array = |mark: &str| -> Vec<f64> {
        let body = vtu.split_once(mark).unwrap().1.split(['>', '<']).nth(1).unwrap();
        body.split_whitespace().map(|word| word.parse().unwrap()).collect()
    };
    let (xyz, u) = (array("NumberOfComponents=\"3\""), array("Name=\"u\""));
    assert!(u.len() > 20 && xyz.len() == 3 * u.len());
    xyz.chunks(3).zip(u).for_each(|(point, u)| assert_near(u, point[0] - point[1], 1e-4));
}

#[test]
fn the_picture_shows_the_field_upright_on_a_round_disc() {
    let folder = Folder::new();
    folder.run("solve disc-poisson --g y --at 0,0 --out u.png").succeeded();
    let rows = picture(&folder, "u.png");
    // Left of the colour bar, only the field has strong colours.
    let coloured = |[red, _, blue]: [u8; 3]| red.abs_diff(blue) > 30;
    let mut field = rows.iter().map(|row| row[..880].iter().copied().filter(|&c| coloured(c)));
    let chords: Vec<Vec<_>> = field.by_ref().map(Iterator::collect).collect();
    let top = chords.iter().position(|chord| !chord.is_empty()).unwrap() - 1;
    let (scale, radius) = (Scale::between(-1.0, 1.0), 380.0);
    for y in [0.9, 0.5, -0.3, -0.7f64] {
        let chord = &chords[top + ((1.0 - y) * radius) as usize];
        assert_near(chord.len() as f64, 2.0 * radius * (1.0 - y * y).sqrt(), 6.0);
        let (drawn, expected) = (chord[chord.len() / 2], scale.colour(y as f32));
        assert!((0..3).all(|i| drawn[i].abs_diff(expected[i]) < 4), "{drawn:?} at y = {y}");
    }
}

#[test]
fn the_picture_of_g_is_brightest_at_the_source() {
    let folder = Folder::new();
    folder.run("green square-poisson --source -0.5,0.5 --at 0,0 --out g.png").succeeded();
    let (rows, brightest) = (picture(&folder, "g.png"), Scale::between(0.0, 1.0).colour(1.0));
    let bright = |row: &Vec<[u8; 3]>| row[..880].iter().position(|&colour| colour == brightest);
    let (y, x) = rows.iter().enumerate().find_map(|(y, row)| Some((y, bright(row)?))).unwrap();
    assert!((250..350).contains(&x) && (250..350).contains(&y), "{x}, {y}");
}

#[test]
fn values_beyond_single_precision_are_not_drawn_as_something_else() {
    let folder = Folder::new();
    let run = folder.run("solve square-poisson --g 1e-60x --at 1,0 --out u.png");
    assert!(run.code == Some(2) && run.err.contains("too small to draw"), "{}", run.err);
    assert!(run.out.contains("1e-60") && !folder.path("u.png").exists());
}

#[test]
fn a_bad_output_is_refused_before_any_work_and_nothing_is_lost() {
    let folder = Folder::new();
    folder.write("p.csv", "0,0\n");
    folder.run("solve absent --out u.jpg").refused(".png, .csv or .vtu");
    folder.run("solve absent --out nowhere/u.png").refused("no folder nowhere");
    folder.run("solve square-poisson --points p.csv --out ./p.csv").refused("would replace");
    folder.run("solve square-poisson --f 1/0 --out p.csv").refused("not finite");
    assert_eq!(folder.text("p.csv"), "0,0\n");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
