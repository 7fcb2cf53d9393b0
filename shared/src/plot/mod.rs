//! What every picture needs, in the page and in a file: colours, ticks and pixels.

mod raster;
mod scale;
mod ticks;

pub use raster::Raster;
pub use scale::Scale;
pub use ticks::ticks;
