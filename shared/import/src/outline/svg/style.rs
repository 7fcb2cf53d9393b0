//! How an element is painted, by what is declared for it and what it inherits.

use svgtypes::{Length, LengthUnit};

use super::cascade::Declared;
use super::colour::{Colour, Paint};
use super::lengths::{length, user_units};
use crate::outline::notes::Notes;

/// Properties that could change what is painted and are not applied, each with its note.
const UNAPPLIED: [(&[&str], &str); 5] = [
    (&["clip-path", "mask", "mask-image"], "a clipping path or a mask is not applied"),
    (&["filter"], "a filter is not applied"),
    (&["marker", "marker-start", "marker-mid", "marker-end"], "markers are passed over"),
    (&["animation", "animation-name", "offset-path"], "an animation is not applied"),
    (&["stroke-dasharray"], "a dashed stroke is read as a solid one"),
];

#[derive(Clone)]
pub struct Style {
    /// The fill and the stroke, and the opacity of each.
    pub paints: [Paint; 2],
    pub opacities: [f32; 2],
    /// The product of its own opacity and of those around it.
    pub opacity: f32,
    /// What `currentColor` stands for.
    pub colour: Colour,
    pub stroke_width: Length,
    pub is_visible: bool,
    pub even_odd: bool,
    /// The size of type, in which lengths may be given.
    pub em: f64,
}

impl Style {
    pub const INITIAL: Self = Self {
        paints: [Paint::of(Colour::BLACK), Paint::of(Colour::CLEAR)],
        opacities: [1.0; 2],
        opacity: 1.0,
        colour: Colour::BLACK,
        stroke_width: Length { number: 1.0, unit: LengthUnit::None },
        is_visible: true,
        even_odd: false,
        em: 16.0,
    };

    /// That of a child, or `None` if it and all within it are not displayed.
    pub fn of(&self, declared: &Declared, notes: &mut Notes) -> Option<Self> {
        if declared.is("display", "none") {
            return None;
        }
        for (names, note) in UNAPPLIED {
            if names.iter().any(|name| declared.own(name).is_some_and(|found| found.0 != "0")) {
                notes.add(note);
            }
        }
        if declared.own("mix-blend-mode").is_some() && !declared.is("mix-blend-mode", "normal") {
            notes.add("a blend mode is not applied");
        }
        macro_rules! inherited {
            ($name:literal, $field:ident $([$index:literal])?, $parse:expr) => {{
                let sources = [&self.$field$([$index])?, &Self::INITIAL.$field$([$index])?];
                declared.value($name, sources, $parse, notes)
            }};
        }
        let choice = |words: &'static [&str]| {
            move |text: &str| {
                words.iter().position(|word| text.eq_ignore_ascii_case(word)).map(|k| k == 0)
            }
        };
        let colour = |text: &str| Some(Paint::parse(text)?.colour.unwrap_or(self.colour));
        let em = declared.own("font-size").and_then(|found| length(&found.0));
        Some(Self {
            paints: [
                inherited!("fill", paints[0], Paint::parse),
                inherited!("stroke", paints[1], Paint::parse),
            ],
            opacities: [
                inherited!("fill-opacity", opacities[0], opacity),
                inherited!("stroke-opacity", opacities[1], opacity),
            ],
            opacity: self.opacity * declared.value("opacity", [&1.0; 2], opacity, notes),
            colour: inherited!("color", colour, colour),
            stroke_width: inherited!("stroke-width", stroke_width, length),
            is_visible: inherited!(
                "visibility",
                is_visible,
                choice(&["visible", "hidden", "collapse"])
            ),
            even_odd: inherited!("fill-rule", even_odd, choice(&["evenodd", "nonzero"])),
            em: em.map_or(self.em, |size| user_units(size, self.em, self.em)),
        })
    }
}

pub fn opacity(text: &str) -> Option<f32> {
    let share = match text.strip_suffix('%') {
        Some(percent) => percent.parse::<f32>().ok()? / 100.0,
        None => text.parse().ok()?,
    };
    (!share.is_nan()).then(|| share.clamp(0.0, 1.0))
}
