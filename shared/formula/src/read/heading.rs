//! What names a formula or its arguments: `f(x, y) =`, `lambda x, y:`, `@(x, y)`, `Out[1]=`.

use super::lists::{after_one, around, before_all, items};
use super::names;

/// What may adorn the name of a function, as in `u^*` or `u|_{\partial\Omega}`.
const ORNAMENTS: &str =
    r"\left,\rm ,\tilde ,\hat ,\bar ,\star,\ast,^*,{*},\partial ,∂,^{\text,^{\mathrm,^_,^{_,|_";

/// How each list of arguments begins and ends.
const ARGUMENTS: &[(&str, &str)] = &[
    ("lambda ", ":"),
    ("@(", ")"),
    ("@ (", ")"),
    ("", "|->"),
    ("", "->"),
    ("", "↦"),
    ("", "\\mapsto"),
    ("(", ") =>"),
    ("(", ")=>"),
];
/// With a minus before it, the right-hand side is f.
const LAPLACIANS: &str = r"Δ|∆|∇^(2)|∇^2|\Delta|\nabla^2|\nabla^{2}";

/// Names, with no braces, of the slope across the boundary, and of other derivatives.
const ACROSS: &str = "u_n|u_nu|u_ν|u_r|un|dudn|du_dn|dudr|du_dr|g_n|flux|neumann|robin|insulated";
const DERIVATIVES: &str = "u_t|u_tt|u_x|u_y|u_xx|u_yy|u_xy|u_rr|u_theta|u_θ|dudt|dudx|dudy";

/// Why what came `before` a formula cannot be passed over: it names something other than a value.
pub(super) fn fault(before: &str) -> Option<&'static str> {
    let plain = before.replace(['{', '}', '\\'], "").replace("_(", "_").to_lowercase();
    let plain = plain
        .replace("partial ", "d")
        .replace('∂', "d")
        .replace("fracdu", "du")
        .replace("du/", "du");
    let words = || plain.split(|c: char| !c.is_alphanumeric() && c != '_');
    let names =
        |list| items(list, b'|').any(|name| words().any(|w| w.trim_end_matches('_') == name));
    match () {
        _ if names(ACROSS) => Some(
            "this heading gives a slope or a flux, where a value is wanted; make it a boundary \
             condition, such as `--bc \"all: du/dn = 1\"` or `--bc \"top: flux = 2u\"`, or click an \
             edge in the page",
        ),
        _ if names(DERIVATIVES) => Some(
            "this heading gives a derivative, where a value is wanted; a slope across the boundary \
             is a boundary condition, such as `--bc \"right: du/dn = 1\"`, and the equation has no time",
        ),
        _ => None,
    }
}

/// The key that is meant by a `text` which cannot be read, if it holds a slope of `u` or is a matrix.
pub(crate) fn other_key(text: &str) -> Option<&'static str> {
    const SLOPES: &str =
        r"du/dx|du/dy|dudx|dudy|u_x|u_y|u_{x}|u_{y}|∂u/∂x|∂u/∂y|∇u|grad(u)|gradu|\nablau";
    let plain = String::from_iter(text.chars().filter(|c| !c.is_whitespace()));
    let is_matrix =
        plain.starts_with("[[") || plain.starts_with("{{") || plain.starts_with("diag(");
    match () {
        _ if is_matrix && plain.contains(',') => Some(
            "this is a matrix, where one formula is wanted; an anisotropic a is written \
             `{ xx = 4, yy = 1, xy = 0 }`, after `a =` in a problem file or after `--a`",
        ),
        _ if items(SLOPES, b'|').any(|slope| plain.contains(slope)) => Some(
            "a formula cannot hold a derivative of u; for the term b·∇u give the velocity, as \
             `b = [10, 0]` in a problem file or as `--b 10,0`",
        ),
        _ => None,
    }
}

/// What follows the heading, if `text` has one.
pub(super) fn after(text: &str) -> Option<&str> {
    let list = |&(start, end): &(&str, &str)| {
        let (arguments, rest) = around(text.strip_prefix(start)?, end)?;
        is_list_of_names(arguments).then_some(rest)
    };
    let prompt = || after_one(around(after_one(text, "In[|In [|Out[")?, "]")?.1, ":=|:|=");
    let python = || Some(around(around(after_one(text, "def ")?, ")")?.1, ":")?.1);
    let mut signs = items(r"= \equiv \coloneqq \triangleq", b' ');
    (ARGUMENTS.iter().find_map(list).or_else(prompt).or_else(python))
        .or_else(|| signs.find_map(|sign| definition(text, sign)))
}

/// What follows `name =`, `name(x, y) =` or `-Δu =`.
fn definition<'a>(text: &'a str, sign: &str) -> Option<&'a str> {
    let (left, rest) = around(text, sign)?;
    let left = before_all(left, ":|&| ");
    let left = after_one(left, "- |-").and_then(|left| after_one(left, LAPLACIANS)).unwrap_or(left);
    let left = items(ORNAMENTS, b',').fold(left.to_owned(), |left, mark| left.replace(mark, "_"));
    let (name, arguments) = left.split_at(left.find(['(', '[']).unwrap_or(left.len()));
    let name = before_all(name.trim_ascii(), "*|_");
    let is_name = name.chars().all(|c| c.is_alphanumeric() || "_{}\\".contains(c))
        && !name.starts_with(|c: char| c.is_ascii_digit() || c == 'Δ');
    // `x = 1`, `xy = 1` and `sin(x) = 0` are equations, not definitions.
    let is_taken = (!name.is_empty() && before_all(name, "x|y|_|{|}|1|2").is_empty())
        || names::function(name.trim_start_matches('\\')).is_some_and(|f| !f.is_rare());
    // Mathematica's `u[x, y] == …` can be no comparison.
    let rest = after_one(rest, "=").filter(|_| arguments.contains(',')).unwrap_or(rest);
    let rest = after_one(rest, "&| &").unwrap_or(rest);
    (is_name && !is_taken && is_list_of_names(arguments) && !rest.starts_with('=')).then_some(rest)
}

fn is_list_of_names(text: &str) -> bool {
    // `u(x, 1) = …` is about one side only.
    let is_number = |part: &str| part.trim_ascii_start().starts_with(|c: char| c.is_ascii_digit());
    !text.split([',', '(', '[']).any(is_number)
        && text.chars().all(|c| c.is_alphanumeric() || " ,_\\()[]{}".contains(c))
        && text.matches(['(', '[']).count() == text.matches([')', ']']).count()
}
