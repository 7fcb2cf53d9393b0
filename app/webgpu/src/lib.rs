//! The page's WebGPU back end: `gfnet-gpu` as a module of its own, which the solver's worker
//! imports only where it is of use. The other side is `app/worker/src/browser/webgpu.rs`.
#![cfg(target_family = "wasm")]

use std::cell::OnceCell;

use gfnet_gpu::{Gpu, Resident};
use gfnet_network::{Matrix, Pairings, bench};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

#[wasm_bindgen(raw_module = "./adapter.js")]
extern "C" {
    #[wasm_bindgen(js_name = claimTimestamps)]
    fn claim_timestamps();
}

thread_local! {
    static ON_PANIC: OnceCell<js_sys::Function> = const { OnceCell::new() };
}

/// burn's shader compiler has thousands of static constructors. Unless the module runs them itself,
/// the linker runs them all at every call from JavaScript, which is many times for each launch.
#[wasm_bindgen(start)]
fn construct() {
    unsafe extern "C" {
        fn __wasm_call_ctors();
    }
    // SAFETY: the linker defines it, and this is its only call, before any other code.
    unsafe { __wasm_call_ctors() }
}

#[wasm_bindgen]
pub struct Device(Gpu);

/// The two matrices of a kernel, on the device until this is freed.
#[wasm_bindgen]
pub struct Kernel {
    source: Resident,
    boundary: Resident,
}

/// Opens the device, once. A panic leaves promises unsettled, so `on_panic` is told of it.
#[wasm_bindgen]
pub async fn connect(on_panic: js_sys::Function) -> Result<Device, JsError> {
    ON_PANIC.with(|cell| drop(cell.set(on_panic)));
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("burn panicked").into();
        ON_PANIC.with(|cell| drop(cell.get().map(|tell| tell.call1(&JsValue::NULL, &message))));
    }));
    claim_timestamps();
    Ok(Device(Gpu::best().await?))
}

#[wasm_bindgen]
impl Device {
    /// The outputs of postcard `pairings`, whose `numbers` come beside them.
    pub async fn paired(&self, pairings: Vec<u8>, numbers: Vec<f32>) -> Result<Vec<f32>, JsError> {
        Ok(self.0.paired(&Pairings { numbers, ..postcard::from_bytes(&pairings)? }).await?)
    }

    /// Its line of the table of speeds, in postcard.
    pub async fn bench(&self) -> Result<Vec<u8>, JsError> {
        Ok(postcard::to_stdvec(&bench::measure(&self.0, &now).await?)?)
    }

    /// Puts two matrices on the device, each given by its number of rows and its entries.
    pub fn hold(
        &self,
        source_rows: usize,
        source: Vec<f32>,
        boundary_rows: usize,
        boundary: Vec<f32>,
    ) -> Result<Kernel, JsError> {
        let source = self.0.hold(&matrix(source_rows, source))?;
        Ok(Kernel { source, boundary: self.0.hold(&matrix(boundary_rows, boundary))? })
    }

    /// `source·f`, followed by `boundary·g`.
    pub async fn products(
        &self,
        kernel: &Kernel,
        f: Vec<f32>,
        g: Vec<f32>,
    ) -> Result<Vec<f32>, JsError> {
        Ok(self.0.products(&[(&kernel.source, &f), (&kernel.boundary, &g)]).await?)
    }
}

fn matrix(rows: usize, data: Vec<f32>) -> Matrix {
    Matrix { rows, columns: data.len().checked_div(rows).unwrap_or(0), data }
}
