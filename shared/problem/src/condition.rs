//! Boundary conditions as they are typed: `top, left where x < 0: flux = 750 (u - 20)`.

use std::ops::Range;

use gfnet_base::{Error, refuse};
use gfnet_formula::{Formula, FormulaError, Name, Scope};

use crate::physics::{Conductivity, Medium, UNKNOWN};
use crate::problem::Problem;

/// Words for a flux of zero.
const INSULATED: [&str; 4] = ["insulated", "adiabatic", "symmetry", "no flux"];
/// Ways to write the slope along the outward normal.
const SLOPES: [&str; 9] = [
    r"\frac{\partial u}{\partial n}",
    r"\partial u/\partial n",
    r"\partial_n u",
    "∂u/∂n",
    "∂_n u",
    "du/dn",
    "u_{n}",
    "dudn",
    "u_n",
];
/// What is left of any other derivative.
const OTHER_SLOPES: [&str; 10] =
    ["du/d", "∂", r"\partial", "u'", "u_x", "u_y", "u_r", "u_{x}", "u_{y}", "u_{r}"];
/// Two of these, that the text does not use, stand for the slope and the flux while it is parsed.
const SPARE_LETTERS: &str = "QJZWVKMNPSUBCDFGLOqjzwvkm";
const EXAMPLES: &str = "such as `u = 100`, `insulated`, `du/dn = 1` or `flux = 750 (u - 20)`";

/// What holds on a part of the boundary.
#[derive(Clone, Debug, PartialEq)]
pub enum Law<F> {
    /// Dirichlet's: `u` is given.
    Value(F),
    /// Robin's, and Neumann's if `h` is zero: the flux `-a ∂u/∂n` that leaves is `h u - q`.
    Flux { h: F, q: F },
}

impl<F> Law<F> {
    /// The given `u`, or `q`.
    pub fn datum_mut(&mut self) -> &mut F {
        let (Self::Value(datum) | Self::Flux { q: datum, .. }) = self;
        datum
    }
}

/// What holds beside a [`Law`]. For all but the first, that law is a flux of zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Linear,
    /// It lets a wave out, by the flux `√(a c) u_t`.
    Absorbing,
    /// Its two parts are one.
    Periodic,
    /// The flux that leaves is this function of `u`.
    Nonlinear(Formula),
}

/// Where a condition holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    pub names: Vec<String>,
    /// Only where this is not zero, and how that was typed.
    pub within: Option<(Formula, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub selector: Selector,
    kind: Kind,
    /// The coefficients of `u`, of `∂u/∂n` and of the flux, and the rest, which add up to zero.
    terms: Vec<Formula>,
}

fn fault<T>(message: impl Into<String>, span: Range<usize>) -> Result<T, FormulaError> {
    Err(FormulaError { message: message.into(), span, unbound: None })
}

/// The formula in a part of the text, with any fault placed in the whole.
fn formula(text: &str, span: Range<usize>, scope: &Scope) -> Result<Formula, FormulaError> {
    scope.read(&text[span.clone()]).map_err(|error| FormulaError {
        span: span.start + error.span.start..span.start + error.span.end,
        ..error
    })
}

/// The length of the name in quotes that `text` begins with. Within it, a quote may be doubled.
fn quotation(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        let next = rest.trim_start();
        let is_test =
            next.get(.."where".len()).is_some_and(|own| own.eq_ignore_ascii_case("where"));
        match rest.strip_prefix('"') {
            Some(after) => rest = after,
            None if next.is_empty() || next.starts_with([',', ':']) || is_test => {
                return Some(text.len() - rest.len());
            }
            None => {}
        }
    }
}

/// The bytes that are not in a quoted name. A quote opens one only at its start, so that any other
/// may stand for inches.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut end, mut is_start) = (0, true);
    text.bytes().enumerate().filter(move |&(at, byte)| {
        if at >= end && is_start && byte == b'"' {
            end = at + quotation(&text[at..]).unwrap_or(0);
        }
        is_start = at >= end && (byte == b',' || is_start && byte.is_ascii_whitespace());
        at >= end
    })
}

/// Where `word` first stands by itself, in any letter case and outside quotes.
fn find_word(text: &str, word: &str) -> Option<usize> {
    let is_letter = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
    unquoted(text).map(|(at, _)| at).find(|&at| {
        let found = text.get(at..at + word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
        found && !is_letter(at.wrapping_sub(1)) && !is_letter(at + word.len())
    })
}

/// The text before the colon and after it, if it has one.
pub fn halves(text: &str) -> Option<(&str, &str)> {
    let colon = unquoted(text).find(|&(_, byte)| byte == b':')?.0;
    Some((&text[..colon], &text[colon + 1..]))
}

/// A name as a condition must write it.
pub fn quoted(name: &str) -> String {
    let plain =
        !name.contains([',', ':']) && !name.starts_with('"') && find_word(name, "where").is_none();
    if plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

impl Selector {
    /// Names between commas, and perhaps `where` and a test.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::read(text, &Scope::default())
    }

    /// The same, for a test that may call measured data. Its letters stay free.
    pub fn read(text: &str, scope: &Scope) -> Result<Self, FormulaError> {
        let end = find_word(text, "where").unwrap_or(text.len());
        let test = (end < text.len()).then(|| end + "where".len()..text.len());
        let within =
            test.map(|at| Ok((formula(text, at.clone(), scope)?, text[at].trim().to_owned())));
        let commas = unquoted(&text[..end]).filter(|&(_, byte)| byte == b',').map(|(at, _)| at);
        let (mut names, mut start) = (Vec::new(), 0);
        for stop in commas.chain([end]) {
            let name = match text[start..stop].trim() {
                name if quotation(name) == Some(name.len()) => {
                    name[1..name.len() - 1].replace("\"\"", "\"")
                }
                name => name.to_owned(),
            };
            names.push(match &*name {
                "" if start == 0 && stop == end && within.is_some() => "all".into(),
                "" => return fault("a name is missing here, such as `left` or `all`", start..stop),
                _ => name,
            });
            start = stop + 1;
        }
        Ok(Self { names, within: within.transpose()? })
    }

    pub fn bind(&self, values: &[(Name, f64)]) -> Self {
        let within = self.within.as_ref().map(|(test, typed)| (test.bind(values), typed.clone()));
        Self { names: self.names.clone(), within }
    }

    pub fn letters(&self) -> Vec<Name> {
        self.within.iter().flat_map(|within| within.0.letters()).collect()
    }
}

impl Condition {
    /// Any letter but `u` is left free.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::read(text, &Scope::default())
    }

    /// The same, for formulas that may call measured data.
    pub fn read(text: &str, scope: &Scope) -> Result<Self, FormulaError> {
        let Some((head, law)) = halves(text) else {
            let message = "name the boundary, and put a colon before what holds there, as in \
                           `left: u = 100` or `top, bottom: insulated`";
            return fault(message, 0..text.len());
        };
        let selector = Selector::read(head, scope)?;
        if selector.letters().contains(&UNKNOWN) {
            let message = "where a condition holds cannot depend on u; put the test in its flux, as in \
                           `flux = if(u > 20, 5 (u - 20), 0)`";
            return fault(message, 0..head.len());
        }
        let kind = match &*law.trim().to_lowercase() {
            "absorbing" => Kind::Absorbing,
            "periodic" if selector.names.len() == 2 => Kind::Periodic,
            "periodic" => {
                let message = "name the two parts that are one, as in `left, right: periodic`";
                return fault(message, 0..head.len());
            }
            _ => Kind::Linear,
        };
        let terms = if kind != Kind::Linear
            || INSULATED.iter().any(|word| law.trim().eq_ignore_ascii_case(word))
        {
            [0.0, 0.0, 1.0, 0.0].map(Formula::constant).into()
        } else {
            terms(text, head.len() + 1, scope)?
        };
        Ok(Self { selector, kind, terms })
    }

    /// As [`Formula::parse_with`].
    pub fn parse_with(text: &str, values: &[(Name, f64)]) -> Result<Self, FormulaError> {
        Self::parse_in(text, &Scope::of(values), &[])
    }

    /// As [`Scope::parse`].
    pub fn parse_in(text: &str, scope: &Scope, free: &[Name]) -> Result<Self, FormulaError> {
        let condition = Self::read(text, scope)?.bind(&scope.values);
        let unbound = condition.letters().into_iter().find(|letter| !free.contains(letter));
        let Some(letter) = unbound else { return Ok(condition) };
        let start = halves(text).filter(|_| !condition.selector.letters().contains(&letter));
        let start = start.map_or(0, |(head, _)| head.len() + 1);
        let name = letter.to_string();
        let alone = find_word(&text[start..], &name);
        let span = alone.map_or(start..text.len(), |at| start + at..start + at + name.len());
        Err(FormulaError::unbound(letter, span))
    }

    /// The free letters but for `u`, each once.
    pub fn letters(&self) -> Vec<Name> {
        let mut letters = self.selector.letters();
        for letter in
            self.terms.iter().flat_map(Formula::letters).filter(|&letter| letter != UNKNOWN)
        {
            letters.extend((!letters.contains(&letter)).then_some(letter));
        }
        letters
    }

    /// Its terms, and the test of where it holds.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.terms.iter().chain(self.selector.within.iter().map(|within| &within.0))
    }

    pub fn bind(&self, values: &[(Name, f64)]) -> Self {
        let values = &Vec::from_iter(values.iter().copied().filter(|value| value.0 != UNKNOWN));
        let terms = self.terms.iter().map(|term| term.bind(values)).collect();
        Self { selector: self.selector.bind(values), kind: self.kind.clone(), terms }
    }

    /// Whether it has `r`, the distance from the origin.
    pub fn has_radius(&self) -> bool {
        self.formulas().any(Formula::has_radius)
    }

    fn has(&self, term: usize) -> bool {
        self.terms[term].as_constant() != Some(0.0)
    }

    /// The kind as it was typed. That is never [`Kind::Nonlinear`], which only [`Self::on`] can tell.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// Whether it gives `u` itself.
    pub fn is_value(&self) -> bool {
        !self.has(1) && !self.has(2)
    }

    /// Whether all that it says is in its [`Self::law`].
    pub fn is_linear(&self) -> bool {
        self.kind == Kind::Linear && !self.terms.iter().any(|term| term.has(UNKNOWN))
    }

    /// The flux that leaves, as a formula in `u`, for an operator with this `a`. `None` if it gives `u` itself.
    pub fn outflow(&self, a: &Formula) -> Option<Formula> {
        let Law::Flux { h, q } = self.law(a) else { return None };
        Some(
            Formula::parse("H u - Q")
                .ok()?
                .substitute(&[('H'.into(), &h), ('Q'.into(), &q)])
                .simplified(),
        )
    }

    /// What it says on the boundary of a problem.
    pub fn on(&self, problem: &Problem) -> Result<(Law<Formula>, Kind), Error> {
        let is_isotropic = |medium: &Medium| matches!(medium.a, Conductivity::Isotropic(_));
        if self.has(1) && !problem.media().iter().all(is_isotropic) {
            refuse!(
                Condition,
                "a condition on du/dn is not supported with an anisotropic a, where that slope does not \
                 fix the flux; give `flux = …`, or say `insulated`"
            );
        }
        let a = if self.has(1) { problem.a_on_the_boundary() } else { Formula::constant(1.0) };
        Ok(match self.law(&a) {
            Law::Flux { h, q } if h.has(UNKNOWN) || q.has(UNKNOWN) => {
                let meanings = [('H'.into(), &h), ('Q'.into(), &q)];
                let outflow =
                    Formula::parse("H u - Q").map_or(q.clone(), |law| law.substitute(&meanings));
                let [h, q] = [0.0; 2].map(Formula::constant);
                (Law::Flux { h, q }, Kind::Nonlinear(outflow))
            }
            law => (law, self.kind.clone()),
        })
    }

    /// Its linear form, for an operator with this `a`. The terms hold `u` if it is not linear.
    pub fn law(&self, a: &Formula) -> Law<Formula> {
        let meanings: Vec<_> =
            "USFCA".chars().map(Name::from).zip(self.terms.iter().chain([a])).collect();
        let made = |text: &str| match Formula::parse(text) {
            Ok(template) => template.substitute(&meanings),
            Err(_) => Formula::constant(f64::NAN),
        };
        if self.is_value() {
            return Law::Value(made("-C/U"));
        }
        let per_flux = if self.has(1) { "(F - S/A)" } else { "F" };
        let h = if self.has(0) { format!("-U/{per_flux}") } else { "0".into() };
        let q = if self.has(3) { format!("C/{per_flux}") } else { "0".into() };
        Law::Flux { h: made(&h), q: made(&q) }
    }
}

/// Where a derivative is first spelt so. In `u_new` and `mu_n` the subscript is a parameter's.
fn find_slope(text: &str, spelling: &str) -> Option<usize> {
    let is_parameter = |at: usize| {
        let goes_on = text[at + spelling.len()..].starts_with(|c: char| c.is_ascii_alphanumeric());
        let is_greek = ["m", "n", "ta"].iter().any(|start| text[..at].ends_with(start));
        spelling.starts_with("u_") && (is_greek || goes_on && !spelling.ends_with('}'))
    };
    text.match_indices(spelling).map(|found| found.0).find(|&at| !is_parameter(at))
}

/// Those of the equation that begins at `start`.
fn terms(text: &str, start: usize, scope: &Scope) -> Result<Vec<Formula>, FormulaError> {
    let whole = start + (text.len() - start - text[start..].trim_start().len())..text.len();
    let is_data = |letter: char| scope.measured.iter().any(|own| own.name().chars().eq([letter]));
    let mut spare =
        SPARE_LETTERS.chars().filter(|&own| !text[start..].contains(own) && !is_data(own));
    let (Some(slope), Some(flux)) = (spare.next(), spare.next()) else {
        return fault("the condition has too many letters; put numbers in their place", whole);
    };
    // What replaces a word takes up as many bytes, so that a fault keeps its place.
    let mut plain = text.to_owned();
    let replace = |plain: &mut String, span: Range<usize>, by: String| {
        plain.replace_range(span.clone(), &format!("{by:0$}", span.len()));
    };
    for spelling in SLOPES {
        while let Some(at) = find_slope(&plain[start..], spelling).map(|at| start + at) {
            // In `a du/dn` the letter is the coefficient.
            let before = plain[start..at].trim_end_matches([' ', '*', '·']).strip_suffix('a');
            match before
                .filter(|before| !before.ends_with(|c: char| c.is_alphabetic() || "/^".contains(c)))
            {
                Some(before) => {
                    let from = start + before.len();
                    replace(&mut plain, from..at + spelling.len(), format!("(-{flux})"));
                }
                None => replace(&mut plain, at..at + spelling.len(), format!("({slope})")),
            }
        }
    }
    while let Some(at) = find_word(&plain[start..], "flux").map(|at| start + at) {
        replace(&mut plain, at..at + "flux".len(), format!("({flux})"));
    }
    if let Some(at) = OTHER_SLOPES.iter().find_map(|other| find_slope(&plain[start..], other)) {
        let message = "the only derivative in a condition is `du/dn`, along the normal that points \
                       out of the domain; on a left edge, du/dx is `-du/dn`";
        return fault(message, start + at..text.len());
    }
    let bytes = plain.as_bytes();
    let is_sign = |&at: &usize| {
        bytes[at] == b'=' && !b"<>=!~".contains(&bytes[at - 1]) && bytes.get(at + 1) != Some(&b'=')
    };
    let [sign] = Vec::from_iter((start..text.len()).filter(is_sign))[..] else {
        return fault(format!("give one equation, {EXAMPLES}"), whole);
    };
    let (left, right) =
        (formula(&plain, start..sign, scope)?, formula(&plain, sign + 1..text.len(), scope)?);
    let difference =
        Formula::parse("A - B")?.substitute(&[('A'.into(), &left), ('B'.into(), &right)]);
    let nonlinear = || {
        let rest = difference.linear_in(&[slope, flux].map(Name::from))?;
        let has_flux = rest[..2].iter().any(|term| term.as_constant() != Some(0.0));
        has_flux.then(|| [vec![Formula::constant(0.0)], rest].concat())
    };
    let Some(terms) = difference.linear_in(&['u', slope, flux].map(Name::from)).or_else(nonlinear)
    else {
        let message = "the condition is not linear in u, and gives no flux; solve it for u or for the flux, \
                       as in `flux = 5.67e-8 (u^4 - 300^4)`";
        return fault(message, whole);
    };
    if terms[..3].iter().all(|term| term.as_constant() == Some(0.0)) {
        return fault(format!("the equation says nothing of u; give one {EXAMPLES}"), whole);
    }
    Ok(terms)
}
