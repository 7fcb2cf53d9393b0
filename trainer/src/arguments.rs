//! Points, letters and formulas as they are typed after an option.

use gfnet_formula::{Formula, FormulaError, Name, Scope};
use gfnet_import::number::number;
use gfnet_problem::condition::Condition;

use crate::builtin;
use crate::failure::Failure;

/// How the names of files of data end.
const ENDINGS: [&str; 7] = [".csv", ".tsv", ".txt", ".dat", ".npy", ".npz", ".png"];

/// The help for an argument that is a model or a problem.
pub fn model_or_problem_help() -> String {
    format!(
        "A problem or outline file, a .gfnet file, or a built-in model: {}",
        builtin::NAMES.join(", ")
    )
}

/// The help for an argument that is a model.
pub fn model_help() -> String {
    format!("A .gfnet file, or a built-in model: {}", builtin::NAMES.join(", "))
}

pub fn tolerance(text: &str) -> Result<f64, &'static str> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_normal() && *value > 0.0);
    value.ok_or("give a number above 0, such as 1e-4")
}

/// A number, or a formula that is one, such as `1/3`.
pub fn constant(text: &str) -> Result<f64, String> {
    let value = number(text).or_else(|| Formula::parse(text).ok()?.as_constant());
    value
        .filter(|v| v.is_finite())
        .ok_or_else(|| format!("`{}` is not a finite number", text.trim()))
}

/// `X,Y`, with or without brackets, or `X;Y` for those who write decimal commas.
pub fn point(text: &str) -> Result<[f64; 2], String> {
    let read = |text: &str| {
        let parts: Vec<_> = match [';', ',', '，'].into_iter().find(|&mark| text.contains(mark)) {
            Some(mark) => text.split(mark).collect(),
            None => text.split_whitespace().collect(),
        };
        match parts[..] {
            [x, y] => Ok([constant(x)?, constant(y)?]),
            _ => Err("a point is two numbers with a comma between them, like 0.5,-0.25; \
                      with decimal commas write \"0,5;-0,25\""
                .to_owned()),
        }
    };
    let bare = text.trim().strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    bare.and_then(|bare| read(bare).ok()).map_or_else(|| read(text), Ok)
}

/// `N` numbers between commas, or between semicolons. `form` is the refusal of any other count.
pub fn numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers = text.split(if text.contains(';') { ';' } else { ',' }).map(constant);
    numbers.collect::<Result<Vec<_>, _>>()?.try_into().map_err(|_| form.to_owned())
}

/// Two formulas, with a comma or a semicolon between them that is within no brackets of theirs.
pub fn pair(text: &str) -> Result<[String; 2], &'static str> {
    let parted = |text: &str| {
        let (mut depth, mark) = (0, if text.contains(';') { ';' } else { ',' });
        let parts = text.split(|c: char| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            c == mark && depth == 0
        });
        Vec::from_iter(parts.map(|part| part.trim().trim_matches(['"', '\'']).to_owned()))
            .try_into()
            .ok()
    };
    let bare = || parted(text.trim().strip_prefix(['(', '['])?.strip_suffix([')', ']'])?);
    parted(text)
        .or_else(bare)
        .ok_or("give its parts along x and y with a comma between them, like \"1 - y^2, 0\"")
}

/// `X,Y,STRENGTH`, or the same with semicolons.
pub fn point_source(text: &str) -> Result<([f64; 2], f64), String> {
    let (point, strength) = varying_source(text)?;
    Ok((point, constant(&strength)?))
}

/// The same, with the text of a strength that may be a formula.
pub fn varying_source(text: &str) -> Result<([f64; 2], String), String> {
    let separator = if text.contains(';') { ';' } else { ',' };
    match text.splitn(3, separator).collect::<Vec<_>>()[..] {
        [x, y, strength] if strength.contains('(') || !strength.contains(separator) => {
            Ok(([constant(x)?, constant(y)?], strength.to_owned()))
        }
        _ => Err("a source is a point and its strength, like 0.5,-0.25,1".to_owned()),
    }
}

/// `k=2`.
pub fn binding(text: &str) -> Result<(Name, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write a letter and its value, like k=2")?;
    let letter = Name::parse(name);
    let refusal = || format!("`{}` is not a free letter; use one such as k or q_0", name.trim());
    Ok((letter.ok_or_else(refusal)?, constant(value)?))
}

/// A time above zero.
pub fn time(text: &str) -> Result<f64, String> {
    Some(constant(text)?)
        .filter(|time| *time > 0.0)
        .ok_or("give a time above 0, such as 0.5".into())
}

/// The formula given to `--option`, with its letters bound but for the `free` ones.
pub fn formula(option: &str, text: &str, scope: &Scope, free: &[Name]) -> Result<Formula, Failure> {
    scope.parse(text, free).map_err(|error| misread(option, text, error))
}

/// The same for `--bc`.
pub fn condition(text: &str, scope: &Scope, free: &[Name]) -> Result<Condition, Failure> {
    Condition::parse_in(text, scope, free).map_err(|error| misread("bc", text, error))
}

/// The mend for the text of `--option`, if it names a file where a formula belongs.
fn mend_for_a_file(option: &str, text: &str) -> Option<String> {
    let is_a_file = ENDINGS.iter().any(|ending| text.trim().to_lowercase().ends_with(ending));
    let shown = gfnet_import::text::printable(text.trim());
    is_a_file
        .then(|| format!("this is a file, not a formula; pass --data \"q={shown}\" --{option} q"))
}

fn misread(option: &str, text: &str, mut error: FormulaError) -> Failure {
    if let Some(mend) = mend_for_a_file(option, text).filter(|_| option != "bc") {
        return Failure::Input(format!("--{option}: {mend}"));
    }
    if let Some(letter) = error.unbound {
        error.message += &format!(", or pass --set {letter}=2");
        error.message += match () {
            _ if ["a", "r", "b", "c"].contains(&option) => "",
            _ if letter == 't' => ". For t as the time, use `gfnet heat` or `gfnet wave`",
            _ if letter == 'u' => {
                ". Only the f of `solve`, `heat` and `wave`, a flux and a may hold the solution u"
            }
            _ => "",
        };
    }
    Failure::Input(format!("--{option}: {}", error.render(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_has_many_spellings() {
        for text in ["-0.5,0.25", "(−0.5, 0.25)", "[-.5 .25]", "-0,5;0,25", "(-1)/2,1/(4)"] {
            assert_eq!(point(text), Ok([-0.5, 0.25]), "{text}");
        }
        for text in ["0.5", "0,5,0,25", "nan,0", "x,0", "1/0,0", "0,"] {
            assert!(point(text).is_err(), "{text}");
        }
    }

    #[test]
    fn only_a_free_letter_can_be_set() {
        assert_eq!(binding("k = -1/2"), Ok(('k'.into(), -0.5)));
        assert_eq!(binding("eps0=2"), binding("ε_0=2"));
        for text in ["k", "x=1", "e=1", "2k=1", "k=", "k=x"] {
            assert!(binding(text).is_err(), "{text}");
        }
    }
}
