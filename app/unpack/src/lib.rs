//! Unpacks the page's module. In LZMA it is a third smaller than gzip makes it, and stays so on
//! a host that compresses nothing.

mod streams;

use std::io::Read;

use lzma_rust2::LzmaReader;
use wasm_bindgen::prelude::wasm_bindgen;

/// Far more than the dictionary takes.
const MEMORY_KB: u32 = 64 << 10;

/// `None` if the bytes are damaged.
#[wasm_bindgen]
pub fn unpack(packed: &[u8]) -> Option<Vec<u8>> {
    let mut dealt = Vec::new();
    LzmaReader::new_mem_limit(packed, MEMORY_KB, None).ok()?.read_to_end(&mut dealt).ok()?;
    streams::gather(&dealt)
}
