//! The syntax of style sheets and of the `style` attribute.
//!
//! simplecss matches the selectors. Its reader of declarations is not used, since it drops all that
//! follows a nested function or a custom property, and draw.io and Figma write both.

use std::borrow::Cow;

use gfnet_base::{Error, refuse};
use roxmltree::Node;
use simplecss::{AttributeOperator, PseudoClass, Selector};

use crate::limits::check_nesting;
use crate::outline::notes::Notes;
use crate::text::quoted;

/// Every element is tried against every rule, and matching backtracks. So there may be only so
/// many rules, of so many parts.
const MOST_RULES: usize = 2000;
const LONGEST_SELECTOR: usize = 4;
/// Properties that begin with any other word cannot change the outline.
const SHAPING: &str = "fill stroke color opacity display visibility transform translate rotate scale \
                       clip mask filter animation stop x y cx cy r rx ry width height d";

#[derive(Clone)]
pub struct Declaration<'a> {
    pub name: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub is_important: bool,
    /// An attribute has SVG's syntax for its value, which differs from that of CSS.
    pub is_attribute: bool,
}

/// Each byte outside strings and comments, with its place and the number of brackets around it.
fn levels(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut at, mut depth) = (0, 0usize);
    std::iter::from_fn(move || {
        loop {
            let rest = text.as_bytes().get(at..)?;
            let past = |start: usize, end: &str| {
                text[at + start..].find(end).map_or(rest.len(), |found| start + found + end.len())
            };
            at += match *rest {
                [b'/', b'*', ..] => past(2, "*/"),
                [b'"', ..] => past(1, "\""),
                [b'\'', ..] => past(1, "'"),
                [] => return None,
                [byte, ..] => {
                    depth = depth.saturating_sub(b")]}".contains(&byte).into());
                    let found = (at, byte, depth);
                    depth += usize::from(b"([{".contains(&byte));
                    at += 1;
                    return Some(found);
                }
            };
        }
    })
}

/// The parts between these separators, where they stand outside all brackets. Empty ones are left
/// out.
pub fn split<'a>(text: &'a str, separators: &[u8]) -> Vec<&'a str> {
    let cuts = levels(text).filter(|&(_, byte, depth)| depth == 0 && separators.contains(&byte));
    let mut start = 0;
    let part = |end: usize| text[std::mem::replace(&mut start, end + 1)..end].trim();
    cuts.map(|cut| cut.0).chain([text.len()]).map(part).filter(|part| !part.is_empty()).collect()
}

/// The name of the function that `text` begins with, its arguments, and what follows it.
pub fn call(text: &str) -> Option<(&str, &str, &str)> {
    let open = text.find('(')?;
    let close = levels(&text[open..]).find(|&(_, byte, depth)| (byte, depth) == (b')', 0))?.0;
    Some((text[..open].trim(), &text[open + 1..open + close], &text[open + close + 1..]))
}

fn uncommented(text: &str) -> Cow<'_, str> {
    let mut parts = text.split("/*");
    let start = parts.next().unwrap_or_default();
    if start.len() == text.len() {
        return text.trim().into();
    }
    let rest = parts.filter_map(|part| Some(part.split_once("*/")?.1));
    String::from_iter([start].into_iter().chain(rest)).trim().to_owned().into()
}

pub fn declarations(text: &str) -> Vec<Declaration<'_>> {
    let parts = split(text, b";").into_iter();
    let declared = parts.filter_map(|part| {
        let colon = levels(part).find(|found| found.1 == b':')?.0;
        let (name, value) = (uncommented(&part[..colon]), &part[colon + 1..]);
        let marked = value.rsplit_once('!');
        let marked = marked.filter(|parts| uncommented(parts.1).eq_ignore_ascii_case("important"));
        Some(Declaration {
            name: if name.starts_with("--") { name } else { name.to_lowercase().into() },
            value: uncommented(marked.map_or(value, |parts| parts.0)),
            is_important: marked.is_some(),
            is_attribute: false,
        })
    });
    declared.collect()
}

/// The rules of a file's `style` elements, the least specific first.
#[derive(Default)]
pub struct Sheet<'a> {
    rules: Vec<(Selector<'a>, usize)>,
    /// A rule's declarations, by the number beside its selector.
    bodies: Vec<Vec<Declaration<'a>>>,
}

impl<'a> Sheet<'a> {
    pub fn of(root: Node<'a, 'a>, notes: &mut Notes) -> Result<Self, Error> {
        let mut sheet = Self::default();
        for node in root.document().descendants() {
            if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
                notes.add(OUTSIDE);
            }
            let is_read = node.tag_name().name() == "style"
                && node.attribute("media").is_none_or(|query| applies(query, notes));
            for text in node.children().filter(|_| is_read).filter_map(|child| child.text()) {
                sheet.read(text, 0, notes)?;
            }
        }
        sheet.rules.sort_by_cached_key(|rule| rule.0.specificity());
        Ok(sheet)
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub fn matching(&self, node: Node) -> impl Iterator<Item = &Declaration<'a>> {
        let rules = self.rules.iter().filter(move |rule| rule.0.matches(&Element(node)));
        rules.flat_map(|rule| &self.bodies[rule.1])
    }

    fn read(&mut self, text: &'a str, depth: usize, notes: &mut Notes) -> Result<(), Error> {
        check_nesting(depth)?;
        let (mut start, mut open) = (0, None);
        for (at, byte, _) in levels(text).filter(|found| found.2 == 0) {
            match (byte, open) {
                (b'{', _) => open = Some(at),
                (b'}', Some(brace)) => {
                    self.rule(&text[start..brace], &text[brace + 1..at], depth, notes)?;
                    (start, open) = (at + 1, None);
                }
                (b';', None) => {
                    if uncommented(&text[start..at]).starts_with("@import") {
                        notes.add(OUTSIDE);
                    }
                    start = at + 1;
                }
                _ => {}
            }
        }
        // The end of the text closes a rule, as it does in a browser.
        open.map_or(Ok(()), |at| self.rule(&text[start..at], &text[at + 1..], depth, notes))
    }

    fn rule(
        &mut self,
        head: &'a str,
        body: &'a str,
        depth: usize,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        if let Some(rule) = uncommented(head).to_lowercase().strip_prefix('@') {
            let (kind, query) = rule.split_at(rule.find([' ', '(']).unwrap_or(rule.len()));
            let is_read = match kind {
                "media" => applies(query, notes),
                "supports" => !query.trim().starts_with("not"),
                "layer" => true,
                "container" | "scope" => unread(head, notes),
                _ => false,
            };
            return if is_read { self.read(body, depth + 1, notes) } else { Ok(()) };
        }
        let declared = declarations(body);
        if levels(body).any(|found| found.1 == b'{') {
            notes.add("a style rule within another is not applied");
        }
        let is_shaping = |own: &Declaration| {
            let word = own.name.split('-').next().unwrap_or_default();
            word.is_empty() || SHAPING.split(' ').any(|known| known == word)
        };
        for text in split(head, b",").into_iter().map(bare) {
            let selector = Selector::parse(if text == ":root" { "svg" } else { text });
            match selector.filter(|own| own.to_string().split(' ').count() <= LONGEST_SELECTOR) {
                Some(selector) => self.rules.push((selector, self.bodies.len())),
                None if declared.iter().any(is_shaping) => _ = unread(text, notes),
                None => {}
            }
        }
        self.bodies.push(declared);
        if self.rules.len().max(self.bodies.len()) > MOST_RULES {
            refuse!(
                Input,
                "its style sheets have more than the limit of 2,000 rules; save it as plain SVG"
            );
        }
        Ok(())
    }
}

const OUTSIDE: &str = "a style sheet in another file is not applied";

/// Notes that a rule is not applied, and returns false.
fn unread(head: &str, notes: &mut Notes) -> bool {
    notes.add(format!("the style rule {} is not understood, and is not applied", quoted(head)));
    false
}

/// A selector without the comments around it.
fn bare(mut text: &str) -> &str {
    while let Some((_, rest)) = text.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        text = rest.trim();
    }
    text.split("/*").next().unwrap_or_default().trim()
}

/// Whether a media query holds on a light screen.
fn applies(query: &str, notes: &mut Notes) -> bool {
    let words = query.to_lowercase().replace(char::is_whitespace, "");
    words.split(',').any(|words| {
        let words = words.trim_start_matches("only");
        match words.strip_prefix("screenand").unwrap_or(words) {
            "" | "all" | "screen" | "(prefers-color-scheme:light)" => true,
            "print" | "(prefers-color-scheme:dark)" => false,
            _ => unread(&format!("@media {}", query.trim()), notes),
        }
    })
}

struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
