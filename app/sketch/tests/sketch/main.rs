//! Drawing, with no browser: gestures, their text, and the files that open as drawings.

mod editing;
mod files;
mod hand;
mod parts;
mod random;
mod visit;
mod visits;
