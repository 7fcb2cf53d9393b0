//! A picture as the worker sent it.

use gfnet_scene::protocol::Picture;
use js_sys::{Float32Array, Uint8ClampedArray};

/// A picture with its buffers, which stay outside the module's memory.
pub struct Frame {
    pub picture: Picture,
    pub pixels: Uint8ClampedArray,
    pub field: Float32Array,
}
