//! Words that several refusals share.

/// What to do about a boundary with the domain on both sides.
pub const SLIT: &str = "For a slit or crack, give `slits` in a problem file; or give it some width, as a V, \
                        or as a rhombus if it is a hole, at least 1/100 as wide as it is long";

/// An outline as messages call it.
pub(crate) fn name(index: usize) -> String {
    if index == 0 { "the outline".into() } else { format!("hole {index}") }
}
