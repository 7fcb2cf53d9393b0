//! MathML shows a formula as it was read.

use gfnet_formula::Math;

use crate::parse;

/// The tree on one line, without its rows and invisible operators.
fn outline(math: &Math) -> String {
    let parts: Vec<_> = math.children.iter().map(outline).collect();
    match math.tag {
        "mi" | "mn" | "mo" | "mtext" => math.text.replace(['\u{2061}', '\u{2062}'], ""),
        "mrow" | "mtd" => parts.concat(),
        tag => format!("{}[{}]", &tag[1..], parts.join(";")),
    }
}

#[test]
fn structure_and_brackets() {
    for (text, expected) in [
        ("1/2x", "frac[1;2]x"),
        ("(x+1)/(2y)", "frac[x+1;2y]"),
        ("-x^2", "−sup[x;2]"),
        ("(-x)^(y+1)", "sup[(−x);y+1]"),
        ("(x/2)^2 (x^2)^3", "sup[(frac[x;2]);2]sup[(sup[x;2]);3]"),
        ("((x)) - (y - 1) + (-2x)", "x−(y−1)+(−2x)"),
        ("-x*-y*2", "−x(−y)⋅2"),
        ("-(x+y) - -x", "−(x+y)−(−x)"),
        ("2*(1/2)*3^x", "2⋅frac[1;2]⋅sup[3;x]"),
        ("2pi sin(alpha theta)^2", "2πsup[sin;2](αθ)"),
        ("sqrt(abs(x)) cbrt(max(x, y))", "sqrt[|x|]root[max(x,y);3]"),
        ("2.5e-7^2 + 1e12", "sup[(2.5×sup[10;−7]);2]+sup[10;12]"),
        ("3(x <= 0)", "3(x≤0)"),
        ("(x<0) == (y<0)", "(x<0)=(y<0)"),
        ("x>0 and (y>0 or y<-1)", "x>0and(y>0ory<−1)"),
        (
            "if(x<0, 1, if(y<0, 2, 3))",
            "{table[tr[1;if\u{a0}x<0];tr[2;if\u{a0}y<0];tr[3;otherwise]]",
        ),
    ] {
        assert_eq!(outline(&parse(text).mathml()), expected, "{text}");
    }
}

#[test]
fn a_long_formula_ends_in_an_ellipsis() {
    let shown = outline(&parse(&("x+".repeat(4000) + "y")).mathml());
    assert!(shown.starts_with("x+x+") && shown.ends_with("x+…") && shown.len() < 2000);
}
