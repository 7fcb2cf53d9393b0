//! Paints, as far as the outline depends on them: whether they show, and whether they are white.

use std::rc::Rc;

use color::Srgb;

use super::css::{call, split};

/// A colour that darkens white paper by no more than this is not seen on it.
const FAINT: f32 = 5.5 / 255.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    None,
    White,
    Dark,
}

#[derive(Clone, Copy)]
pub struct Colour {
    /// How far its darkest channel is from white, from 0 to 1.
    darkness: f32,
    opacity: f32,
}

impl Colour {
    pub const BLACK: Self = Self { darkness: 1.0, opacity: 1.0 };
    pub const CLEAR: Self = Self { darkness: 0.0, opacity: 0.0 };

    /// Of `light-dark()` it takes the first, since the paper is white.
    pub fn parse(text: &str) -> Option<Self> {
        let text = match call(text) {
            Some((name, both, "")) if name.eq_ignore_ascii_case("light-dark") => {
                *split(both, b",").first()?
            }
            _ => text,
        };
        let [red, green, blue, opacity] =
            color::parse_color(text).ok()?.to_alpha_color::<Srgb>().components;
        Some(Self { darkness: 1.0 - red.min(green).min(blue).clamp(0.0, 1.0), opacity })
    }

    pub fn faded(self, opacity: f32) -> Self {
        Self { opacity: self.opacity * opacity, ..self }
    }

    /// The one that shows more on white paper, or else hides more of what is under it.
    pub fn stronger(self, other: Self) -> Self {
        let strength = |own: Self| (own.tone() == Tone::Dark, own.opacity);
        if strength(other) > strength(self) { other } else { self }
    }

    /// White erases if it hides at least half of what is under it.
    pub fn tone(self) -> Tone {
        match self.darkness <= FAINT {
            true if self.opacity >= 0.5 => Tone::White,
            false if self.darkness * self.opacity > FAINT => Tone::Dark,
            _ => Tone::None,
        }
    }

    /// Whether it is a white through which what is under it still shows.
    pub fn is_veil(self) -> bool {
        self.darkness <= FAINT && (FAINT..1.0 - FAINT).contains(&self.opacity)
    }
}

/// A `fill` or a `stroke`.
#[derive(Clone)]
pub struct Paint {
    /// The id of a gradient or a pattern, which comes before the colour if the file has it.
    pub server: Option<Rc<str>>,
    /// `None` for `currentColor`.
    pub colour: Option<Colour>,
}

impl Paint {
    pub const fn of(colour: Colour) -> Self {
        Self { server: None, colour: Some(colour) }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (server, text) = match call(text) {
            Some((name, link, rest)) if name.eq_ignore_ascii_case("url") => {
                (Some(link.trim().trim_matches(['"', '\'']).trim_start_matches('#').into()), rest)
            }
            _ => (None, text),
        };
        // A colour for the screen may be followed by one for print, as `icc-color()` is.
        let colour = match split(text, b" \t\n")[..] {
            [] if server.is_some() => Some(Colour::CLEAR),
            [word] if word.eq_ignore_ascii_case("none") => Some(Colour::CLEAR),
            [word] if word.eq_ignore_ascii_case("currentColor") => None,
            [word] => Some(Colour::parse(word)?),
            [word, print] if call(print).is_some() => Some(Colour::parse(word)?),
            _ => return None,
        };
        Some(Self { server, colour })
    }
}
