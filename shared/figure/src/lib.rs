//! What every picture and table needs, in the page and in a file: colours, ticks, pixels, contours,
//! streamlines, CSV and VTU, and the digits that an error supports. It knows nothing of the
//! equation.

mod contour;
pub mod digits;
pub mod export;
mod raster;
mod scale;
mod streamlines;
mod ticks;

pub use contour::{contour, nodal_lines};
pub use raster::{Raster, rim};
pub use scale::{Scale, is_dark};
pub use streamlines::streamlines;
pub use ticks::ticks;
