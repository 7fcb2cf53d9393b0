//! Each refusal points at its place and names a mend.

use gfnet_formula::Formula;

/// Rows of `text with «the fault» ⇒ words of the message`.
fn check(table: &str) {
    for row in table.lines() {
        let (marked, words) = row.trim_start().split_once(" ⇒ ").unwrap();
        let text = marked.replace(['«', '»'], "");
        let error = Formula::parse(&text).expect_err(&text);
        let (start, end) = (error.span.start, error.span.end);
        let found = format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]);
        assert_eq!(found, marked, "{error}");
        assert!(error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn unknown_words_are_not_products() {
    check(
        r"«sni»(x) ⇒ did you mean `sin`?
        2 «cso» x ⇒ did you mean `cos`?
        «sine»(x) ⇒ did you mean `sin`?
        «epx»(x) ⇒ did you mean `exp`?
        «ex»(x) ⇒ did you mean `exp`?
        π²·«tehta» ⇒ did you mean `theta`?
        «\sqr»{x} ⇒ did you mean `\sqrt`?
        «foo» ⇒ put `*` between
        «acot»(x) ⇒ `atan(1/x)`
        «gamma»(x) ⇒ not known
        «H0»(r) ⇒ the function `H0`
        «besselj(0.5, r)» ⇒ a whole number
        «jv(r, 0)» ⇒ comes first
        «J0(x, y)» ⇒ `J0` takes one argument
        torch.«rsqrt»(x) ⇒ not known
        math.«tau» ⇒ not known
        np.«log3»(x) ⇒ the function `log3`
        x «\pm» y ⇒ `+` or `-`
        «sinc»(x) ⇒ `sin(x)/x`
        «P_2»(2r) ⇒ the function `P2`
        «q0»(x) ⇒ put `*`
        «x0» x1 ⇒ ambiguous
        (x - 1)^2 + «y_1» ⇒ looks like a coordinate
        «k2» x ⇒ `k_2` for a parameter
        «u_xx» + 1 ⇒ a derivative
        «q_» + 1 ⇒ letters and digits
        «q_abcdefghijklm» ⇒ shorten",
    );
}

#[test]
fn broken_text() {
    check(
        r"«» ⇒ empty
        sin«(»x ⇒ never closed; add `)`
        (x + «[»y ⇒ add `]`
        «|»x ⇒ add `|`
        (x«]» ⇒ write `)`
        x«)» ⇒ closes no bracket
        x +«*» y ⇒ the operator `*`
        x² «−» ⇒ a value is missing
        «sin» + 1 ⇒ needs an argument
        «atan2(x)» ⇒ takes two arguments
        «if(x > 0, 1)» ⇒ takes three arguments
        1 «if» x > 0 ⇒ no `else`
        3«!» ⇒ factorial
        x «@» y ⇒ remove it
        «1e999» ⇒ too large
        «\begin{cases} 1 \end{cases}» ⇒ value & condition",
    );
}

#[test]
fn what_could_mean_two_things() {
    check(
        r"0«,»5*x ⇒ decimal comma; write `0.5`
        sin(0«,»5x) ⇒ decimal comma
        0«{,}»5 ⇒ decimal comma
        1«,»000 ⇒ `1000`
        1 «000» ⇒ operator is missing
        (x + 1)«2» ⇒ `*` or `^`
        2«½» ⇒ operator is missing
        2«\frac»12 ⇒ mixed number
        x2 + «y2» ⇒ `y^2`
        «x2» + y ⇒ `x^2`
        3 «x» 10^-2 ⇒ times sign
        «sin2»(x) ⇒ `sin(x)^2`
        «\sin x\,2» ⇒ brackets
        «sin x/»2 ⇒ brackets
        «sin pi*»x ⇒ brackets
        «\cos\theta r» ⇒ brackets
        e^«-2x» ⇒ `e^(2x)`
        e^«-k(»x+y) ⇒ ambiguous
        1/«√2π» ⇒ `√(2x)`
        |2|x«|»-1| ⇒ `abs(…)`
        «Asin»(x) ⇒ `A*sin` or `arcsin`
        «log»^-1(x) ⇒ ambiguous
        «log(x, 2)» ⇒ base
        «ArcTan(x, y)» ⇒ `atan2(y, x)`
        «x(1)»^2 ⇒ `x[0]`
        x[1] + «x[2]» ⇒ `x[0]`
        «p[0]» ⇒ `x[0]`
        y «=» x^2 ⇒ right-hand side
        x «=»> 0 ⇒ out of place
        «‖»x‖ ⇒ write `r`
        «x[-1]» ⇒ `x[0]`
        x«\y» ⇒ `/` to divide
        x.^2.«^»y ⇒ add brackets
        «HeavisideTheta[x, y]» ⇒ takes one argument
        1«,»000.5 ⇒ `1000.5`
        «Δ»u = 1 ⇒ derivative
        f *«=» 2 ⇒ missing
        xy «=» 1 ⇒ right-hand side
        x % «period» + 1 ⇒ If this is a comment",
    );
}

#[test]
fn what_copying_from_a_pdf_has_damaged() {
    check(
        r"2e«−»x² ⇒ `e^(-x)`
        5 × 10«−»3 ⇒ `10^-3`
        tan«−1»(y/x) ⇒ inverse
        «√x² +» y² ⇒ end of this root
        0«·»5x ⇒ decimal point
        u = x y «(»12) ⇒ number of the equation
        x y   «(»3.1) ⇒ number of the equation
        1.5\mathrm{e}«{»-3} ⇒ exponent",
    );
}

#[test]
fn a_letter_needs_a_value() {
    let error = Formula::parse_with("a x + \\omega", &[('a'.into(), 2.0)]).unwrap_err();
    assert_eq!((error.unbound, error.span), (Some('ω'.into()), 6..12));
}

#[test]
fn rendering_puts_carets_under_the_fault() {
    let render = |text: &str| Formula::parse(text).unwrap_err().render(text);
    assert!(render("π²\t+ sni(x)").ends_with("`sin`?\n  π² + sni(x)\n       ^^^"));

    let long = render(&format!("{0}\u{1b}[2J\u{202e}{0}1", "x+".repeat(99)));
    let lines: Vec<Vec<char>> = long.lines().map(|line| line.chars().collect()).collect();
    assert!(long.contains("U+001B") && !long.contains(['\u{1b}', '\u{202e}']), "{long}");
    assert!(lines[1].len() < 80);
    assert_eq!(lines[1][lines[2].len()], '[');
}
