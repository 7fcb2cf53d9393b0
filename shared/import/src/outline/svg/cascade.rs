//! What is declared for an element, and which declaration of each property wins.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::Node;

use super::css::{Declaration, Sheet, call, declarations};
use crate::outline::notes::Notes;
use crate::text::quoted;

/// The most uses of `var()` that one value may expand to, and the longest value of one. They stop
/// a variable that holds itself.
const MOST_VARIABLES: usize = 32;
const LONGEST_VARIABLE: usize = 1024;

/// The custom properties of an element, and of those around it.
#[derive(Default)]
pub struct Variables {
    own: HashMap<String, String>,
    outer: Option<Rc<Variables>>,
}

impl Variables {
    /// `None` if `text` uses one that has no value and no fallback.
    fn expand(&self, mut text: &str, left: &mut usize) -> Option<String> {
        let mut expanded = String::new();
        while let Some(at) = text.find("var(") {
            *left = left.checked_sub(1)?;
            let (_, arguments, rest) = call(&text[at..])?;
            let (name, fallback) = match arguments.split_once(',') {
                Some((name, fallback)) => (name, Some(fallback)),
                None => (arguments, None),
            };
            let mut scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
            let found = scopes.find_map(|scope| Some((scope, scope.own.get(name.trim())?)));
            let value = found.and_then(|(scope, value)| scope.expand(value, left));
            expanded += &text[..at];
            expanded += value.or_else(|| self.expand(fallback?, left))?.trim();
            text = rest;
        }
        Some(expanded + text)
    }
}

/// The declarations for one element, the weakest first.
pub struct Declared<'a> {
    pub node: Node<'a, 'a>,
    all: Vec<Declaration<'a>>,
    pub variables: Rc<Variables>,
}

impl<'a> Declared<'a> {
    /// Attributes yield to style sheets, those to `style`, and all to what is marked important.
    pub fn of(node: Node<'a, 'a>, sheet: &Sheet<'a>, outer: &Rc<Variables>) -> Self {
        let attributes = node.attributes().filter(|own| own.namespace().is_none());
        let attributes = attributes.map(|own| Declaration {
            name: own.name().into(),
            value: own.value().trim().into(),
            is_important: false,
            is_attribute: true,
        });
        let style = declarations(node.attribute("style").unwrap_or_default());
        let mut all = Vec::from_iter(attributes.chain(sheet.matching(node).cloned()).chain(style));
        all.sort_by_key(|own| own.is_important);
        let custom = all
            .iter()
            .filter(|own| own.name.starts_with("--") && own.value.len() <= LONGEST_VARIABLE);
        let own =
            HashMap::from_iter(custom.map(|own| (own.name.to_string(), own.value.to_string())));
        let variables = match own.is_empty() {
            true => outer.clone(),
            false => Rc::new(Variables { own, outer: Some(outer.clone()) }),
        };
        Self { node, all, variables }
    }

    /// How many there are, and the bytes of their values.
    pub fn size(&self) -> [usize; 2] {
        [self.all.len(), self.all.iter().map(|own| own.value.len()).sum()]
    }

    /// The values of a property from the strongest, and whether each is an attribute's.
    fn values(&self, name: &str) -> impl Iterator<Item = (Cow<'_, str>, bool)> {
        self.all.iter().rev().filter(move |own| own.name == name).map(|own| {
            let value = match own.value.contains("var(") {
                true => self.variables.expand(&own.value, &mut { MOST_VARIABLES }).map(Cow::from),
                false => Some(Cow::from(&*own.value)),
            };
            (value.unwrap_or(UNDEFINED.into()), own.is_attribute)
        })
    }

    /// The strongest value of a property that is not inherited, unless it leaves that unset.
    pub fn own(&self, name: &str) -> Option<(Cow<'_, str>, bool)> {
        let is_unset = |value: &str| {
            ["", "none", "auto", "initial", "unset", "inherit"]
                .iter()
                .any(|word| value.eq_ignore_ascii_case(word))
        };
        self.values(name).next().filter(|found| !is_unset(&found.0))
    }

    pub fn is(&self, name: &str, word: &str) -> bool {
        self.values(name).next().is_some_and(|found| found.0.eq_ignore_ascii_case(word))
    }

    /// The strongest value of a property that can be read. A browser passes over the others too.
    pub fn value<T: Clone>(
        &self,
        name: &str,
        [inherited, initial]: [&T; 2],
        parse: impl Fn(&str) -> Option<T>,
        notes: &mut Notes,
    ) -> T {
        for (value, _) in self.values(name).filter(|found| !found.0.is_empty()) {
            match &*value.to_lowercase() {
                "inherit" | "unset" | "revert" => break,
                "initial" => return initial.clone(),
                UNDEFINED => {
                    notes.add(format!("a `{name}` names a variable that the file does not set"));
                    break;
                }
                _ if let Some(found) = parse(&value) => return found,
                _ => notes.add(format!(
                    "{} is not understood as a `{name}`, and is passed over",
                    quoted(&value)
                )),
            }
        }
        inherited.clone()
    }
}

/// Stands for a value whose variable is not set.
const UNDEFINED: &str = "var()";
