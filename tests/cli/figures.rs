//! Pictures for a report.

use crate::{Folder, assert_near, u};

const WALL: &str = "name = 'A <wall> & more'\n[domain]\nrectangle = [0, 0, 2, 1]\n\
    [[materials]]\nrectangle = [1, 0, 2, 1]\na = 3\n[case]\nbc = ['left: u = 4', 'top, bottom: insulated']\n";

#[test]
fn each_option_changes_a_picture_of_the_size_that_was_asked() {
    let (folder, mut seen) = (Folder::new(), Vec::new());
    folder.write("wall.toml", WALL);
    for option in
        ["", "--range 0,9", "--window 0.5,0,1.5,1", "--lines", "--arrows", "--cut 0,0.5,2,0.5"]
    {
        folder
            .run(&format!("solve wall.toml --size 800x600 -o u.png -o u.svg {option}"))
            .succeeded();
        let (png, svg) = (std::fs::read(folder.path("u.png")).unwrap(), folder.text("u.svg"));
        assert_eq!(png[16..24], [800u32, 600].map(u32::to_be_bytes).concat());
        assert!(svg.contains("A &lt;wall&gt; &amp; more") && svg.contains(r#"width="800""#));
        assert!(!seen.contains(&svg), "{option}");
        seen.push(svg);
    }
    for wrong in ["--size 5x5", "--range 2,1", "--window 0,0,0,1", "--cut 1,1,1,1"] {
        folder
            .run(&format!("solve wall.toml -o u.png {wrong}"))
            .refused(wrong.split(' ').next().unwrap());
    }
    assert!(folder.run("solve wall.toml -o u.png --window 5,5,6,6").err.contains("shows nothing"));
}

#[test]
fn a_cut_gives_the_points_when_none_are_named() {
    let folder = Folder::new();
    folder.write("wall.toml", WALL);
    let answer = folder.run("solve wall.toml --cut 0,0.5,2,0.5 --json").json();
    for (index, right) in [(50, 2.5), (100, 1.0), (150, 0.5), (200, 0.0)] {
        assert_near(u(&answer, index), right, 1e-8);
    }
}
