//! The name of a parameter: a letter, and perhaps a subscript.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The most characters in a subscript.
pub(super) const MAX_SUBSCRIPT: usize = 12;

/// `k`, `q_0` or `T_inf`. It prints as text that reads back as the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name {
    letter: char,
    /// ASCII letters and digits, and then zeros.
    subscript: [u8; MAX_SUBSCRIPT],
}

impl Name {
    /// `None` unless the subscript is a few ASCII letters and digits.
    pub(super) fn subscripted(letter: char, text: &str) -> Option<Self> {
        let mut subscript = [0; MAX_SUBSCRIPT];
        subscript.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        text.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(Self { letter, subscript })
    }

    /// A letter with no subscript.
    pub const fn plain(letter: char) -> Self {
        Self { letter, subscript: [0; MAX_SUBSCRIPT] }
    }

    pub fn letter(self) -> char {
        self.letter
    }

    /// Empty if it has none.
    pub fn subscript(&self) -> &str {
        let length = self.subscript.iter().take_while(|&&byte| byte != 0).count();
        str::from_utf8(&self.subscript[..length]).unwrap_or_default()
    }
}

impl From<char> for Name {
    fn from(letter: char) -> Self {
        Self::plain(letter)
    }
}

impl PartialEq<char> for Name {
    fn eq(&self, letter: &char) -> bool {
        *self == Self::from(*letter)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, subscript) = (self.letter, self.subscript());
        // Without braces, a subscript ends where digits turn to letters, and `M_PI` is C's π.
        let needs_braces = match subscript.chars().next() {
            None => return write!(f, "{letter}"),
            Some('0'..='9') => subscript.parse::<u64>().is_err(),
            Some(first) => letter == 'M' && first.is_ascii_uppercase(),
        };
        if needs_braces {
            write!(f, "{letter}_{{{subscript}}}")
        } else {
            write!(f, "{letter}_{subscript}")
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
