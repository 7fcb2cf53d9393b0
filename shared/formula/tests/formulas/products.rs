//! A formula as a sum of products, and on each side of a comparison.

use gfnet_formula::Formula;

fn parse(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

#[test]
fn the_terms_add_up_and_each_first_factor_lacks_the_letter() {
    for (text, count, parted) in [
        ("1 - 0.001 u + 1000 (hypot(x, y) < 0.7)", 2, true),
        ("x (u > 0.5) (y < 1) / (2 + u)", 1, true),
        ("3 (x - u y) - u^2", 3, true),
        ("if(x > 0, u, x u^2)", 2, true),
        ("if(u > 0.2, x, 0)", 1, true),
        ("x > 0 and u > 0.5", 1, true),
        ("exp(-x^2) (u - sin(x))", 1, false),
        ("sin(x - u)", 1, false),
    ] {
        let (formula, letter) = (parse(text), 'u'.into());
        let terms = formula.products(letter);
        assert_eq!(terms.len(), count, "{text}: {terms:?}");
        assert!(terms.iter().all(|term| !term[0].has(letter)), "{text}");
        assert_eq!(terms.iter().all(|term| !term[1].varies()), parted, "{text}");
        for (point, u) in [([0.3, -0.2], 0.6), ([-0.9, 0.4], 0.1)] {
            let value = |formula: &Formula| formula.values_with(&[point], letter, &[u])[0];
            let sum: f64 = terms.iter().map(|[free, rest]| value(free) * value(rest)).sum();
            assert!((sum - value(&formula)).abs() < 1e-12, "{text}");
        }
    }
}

#[test]
fn each_side_of_a_comparison_is_one_smooth_formula() {
    let sides = parse("if(x < y, 2, x) + 1").sides(0).unwrap();
    assert_eq!(sides.map(|side| side.value([5.0, 0.0])), [3.0, 6.0]);
    assert!(parse("floor(x)").sides(0).is_none());
    let moving = parse("exp(-(x - t)^2/0.01)");
    let highest = |span| moving.enclose_over([1.0, 0.0, 1.1, 1.0], span).high;
    assert!(highest([0.0, 2.0]) == 1.0 && highest([0.0, 0.1]) < 1e-30);
}
