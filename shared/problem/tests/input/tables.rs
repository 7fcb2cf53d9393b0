use gfnet_import::table::points;

use crate::{assert_refused, saved_in_every_way};

const EXPECTED: [[f64; 2]; 2] = [[0.5, -0.25], [1.0, 2.0]];

pub const SPELLINGS: &[&str] = &[
    "0.5,-0.25\n1,2\n",
    "x,y\n0.5,-0.25\n1,2\n",
    "X , Y\n .5 , -2.5E-1\n+1.0, 2.\n",
    "\"x\",\"y\"\n\"0.5\",\"-0.25\"\n\"1\", \"2\"\n",
    "x;y\n0,5;-0,25\n1;2\n",
    "0,5;-0,25\n1;2\n",
    "0,5 -0,25\n1 2\n",
    "x,y\n\"0,5\",\"-0,25\"\n1,2\n",
    "sep=;\nx;y\n0.5;-0.25\n1;2\n",
    "x\ty\n0,5\t-0,25\n1\t2\n",
    "0.5,\t-0.25\n1,\t2\n",
    "  5.0D-01   -2.5D-01\n\t1.0D+00 \t 2.0D+00\n",
    "| x | y |\n|---|---|\n| 0.5 | -0.25 |\n| 1 | 2 |\n",
    "Points de mesure, été\n\nx,y\n0.5,-0.25\n\n   \n1,2\n,\n,\n",
    "Run 3 of 5\n0.5 -0.25\n1 2\n",
    "The x and y of each probe\n0.5 -0.25\n1 2\n",
    "Rows,2,Columns,2\nPoints by x, y\ny,x\n-0.25,0.5\n2,1\n",
    "Position,Position\nx,y\nmm,mm\n0.5,-0.25\n1,2\n",
    "id,Y [mm],note,X (mm)\n1,-0.25,\"a, b\nc\",0.5\n2,2,lot 3 4,1\n",
    "x (mm)  y (mm)\n0.5 -0.25\n1 2\n",
    ",x,y\n0,0.5,-0.25\n1,1,2\n",
    "x_2,x_1\n-0.25,0.5\n2,1\n",
    "u,Points:0,Points:1,Points:2\n7,0.5,-0.25,0\n7,1,2,0\n",
    "probe_y,probe_x\n-0.25,0.5\n2,1\n",
    "x,y,u,du/dx,u_y\n0.5,-0.25,,1,1\n1,2\n",
    "east,north\n0.5,-0.25\n1,2\n",
    "# y x\n-0.25,0.5\n# a \"comment\n2,1 # another\n",
    "A,0.5,-0.25\nB,1,2\n",
    "0.5,-0.25,first\n1,2\n",
    "0.5,-0.25,9\n1,2,9\n",
    "x,y,\n0.5,–0.25,\nx,y,\n1,2,\n",
    "(y, x)\n(-0.25, 0.5)\n(2, 1)\n",
    "[[0.5, -0.25],\n [1, 2]]\n",
    "[[ 0.5  -0.25]\n [ 1.    2.  ]]\n",
    "# made by Triangle\n2  2  0  1\n 1  0.5  -0.25  0\n 2  1  2  1 # boundary\n# the end\n",
    "2 2 1 0\n0 0.5 -0.25 7.5\n1 1 2 7.5\n",
];

#[test]
fn every_spelling_saved_in_every_way_gives_the_same_points() {
    for text in SPELLINGS {
        for bytes in saved_in_every_way(text) {
            assert_eq!(points(&bytes), Ok(EXPECTED.to_vec()), "{text}");
        }
    }
    assert_eq!(points("ｘ，ｙ\n０.５，−0.25\n1,2".as_bytes()), Ok(EXPECTED.to_vec()));
}

#[test]
fn a_title_in_any_code_page_is_passed_over() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251};
    for (encoding, title) in [(WINDOWS_1251, "Точки"), (GBK, "测量点"), (SHIFT_JIS, "ポイント表")]
    {
        let text = format!("{title}\nx,y\n0.5,-0.25\n1,2\n");
        assert_eq!(points(&encoding.encode(&text).0), Ok(EXPECTED.to_vec()));
    }
}

#[test]
fn a_doubtful_table_is_refused_with_its_line_and_cause() {
    for (text, cause) in [
        ("", "no points"),
        ("x,y\n", "no points"),
        ("x\n0.5\n", "line 2|missing"),
        ("x,y\n0.5,\n1,\n", "line 2|missing"),
        ("x,y\n0.5,1\n\n\n0.5,\n", "line 5|y is empty"),
        ("x,y\nNaN,NaN\n1,2\n", "line 2|`NaN`"),
        ("x,y\n1,2\n#N/A,2\n", "line 3|`#N/A`"),
        ("x,y\n1,2\n1e999,2\n", "line 3|`1e999`"),
        ("x,y\n1,2\n(0.5),2\n", "line 3|`(0.5)`"),
        ("x,y\n1,2\nTotal,2\n", "line 3|`Total`"),
        ("name,x,y\nA,1,2\nTotal,1,2\n", "line 3|summary"),
        ("probe name y x\nA 0.5 2\n", "line 2|line 1 has 4"),
        ("about 0.5,1\n1,2\n", "line 1|`about 0.5`"),
        ("inf,inf\n1,2\n", "line 1|`inf`"),
        (",0.5,3\n1,2,3\n", "line 2|another column"),
        ("x,y\n0,5,0,25\n", "line 2|decimal commas"),
        ("0,5,0,25\n1,5,0,75\n", "line 1|decimal comma"),
        ("1,2\n0,5,1\n", "line 2|decimal commas"),
        ("1 0.5 0.25\n2 0.1 0.2\n", "row number|names the columns"),
        ("x\ty\n1,250\t2\n", "line 2|`1,250`|thousands"),
        ("x;y\n1.250;2\n0,5;1\n", "line 3|`0,5`|`1.250`"),
        ("X,0.5,1\nY,-0.25,2\n", "line 1|run across"),
        ("0.5,-0.25;1,2\n", "line 1|run across"),
        ("[[0.5, 1], [1, 2]]\n", "line 1|one point on each line"),
        ("x,y\n1,2\n(0.5),(2)\n", "line 3|`(0.5)`"),
        ("x,y,x\n1,2,3\n", "line 1|two columns"),
        ("x,u\n0.5,2\n", "line 1|both x and y"),
        ("r,theta\n0.5,2\n", "line 1|both x and y"),
        ("time,east,north\n0.5,1,2\n", "line 1|both x and y"),
        ("x,y,note\n1,2,\"open\n3,4,b\n", "line 2|quote"),
        ("3 2 0 0\n1 0 0\n2 1 1\n", "announces 3|holds 2"),
        ("99999999999999 2 0 0\n1 0 0\n", "holds 1"),
        ("2 2 0 1\n1 0 0 1\n2 0.5 0.2", "line 3|4 numbers"),
        ("1 3 0 0\n1 0 0 0\n", "3D"),
        ("PK\u{3}\u{4}", "spreadsheet"),
        ("1,2\n\0\0\0", "binary"),
    ] {
        assert_refused(points(text.as_bytes()), cause);
    }
}

#[test]
fn limits_are_refused_by_name() {
    assert_refused(points(&vec![b'1'; (64 << 20) + 1]), "limit of 64 MB");
    assert_refused(points("1,".repeat(60_000).as_bytes()), "line 1|limit of 100,000");
    for count in [1_000_001, 2_000_000] {
        assert_refused(points("1,2\n".repeat(count).as_bytes()), "1,000,000 points");
    }
}
