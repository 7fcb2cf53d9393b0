//! The kinds of file that `--out` writes.

use std::path::Path;

use crate::failure::Failure;
use crate::files;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Png,
    Svg,
    Csv,
    Vtu,
    Gif,
    Pvd,
}

/// Whether a command's answer changes with time.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Steady,
    Timed {
        /// Whether a table against time would be empty without points.
        needs_points: bool,
        is_wave: bool,
    },
}

/// The format that the name `path` asks for, if the file can be written there.
pub fn format(path: &Path, table: Option<&Path>, timing: Timing) -> Result<Format, Failure> {
    let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("png") => Format::Png,
        Some("svg") => Format::Svg,
        Some("csv") => Format::Csv,
        Some("vtu") => Format::Vtu,
        Some("gif") if timing != Timing::Steady => Format::Gif,
        Some("pvd") if timing != Timing::Steady => Format::Pvd,
        _ => {
            let series = if timing == Timing::Steady { "" } else { ".gif, .pvd, " };
            let why = format!("--out needs a name ending in {series}.svg, .png, .csv or .vtu");
            return Err(Failure::in_file(path, why));
        }
    };
    let real = |path: &Path| path.canonicalize().ok();
    if table.and_then(real).is_some_and(|table| Some(table) == real(path)) {
        return Err(Failure::in_file(path, "--out would replace the --points file; rename one"));
    }
    files::check_writable(path).map(|()| format)
}
