//! Calls into the WebGPU module (`app/webgpu`), each of which ends, whatever befalls the device.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use gfnet_network::bench::Speeds;
use gfnet_network::{Matrix, Pairings};
use js_sys::{Array, Float32Array, Function, Object, Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use wasm_split_helpers::{SplitLoaderError, wasm_split};

use crate::host::{self, Pending};

/// Long enough to fetch the module on a poor line, or to compile shaders in software.
const PATIENCE_MS: i32 = 120_000;
/// A real card that is silent for this long has hung.
const CARD_PATIENCE_MS: i32 = 20_000;

#[wasm_bindgen]
extern "C" {
    /// The path is relative to this module's own script.
    #[wasm_bindgen(js_name = import)]
    fn import_module(path: &str) -> Promise;
    #[wasm_bindgen(catch, js_namespace = ["navigator", "gpu"], js_name = requestAdapter)]
    fn request_adapter(options: &Object) -> Result<Promise, JsValue>;
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(callback: &Function, milliseconds: i32, argument: &str) -> i32;
    #[wasm_bindgen(js_name = clearTimeout)]
    fn clear_timeout(timer: i32);
    #[wasm_bindgen(js_name = addEventListener)]
    fn listen(kind: &str, listener: &JsValue);

    type Event;
    #[wasm_bindgen(method, js_name = preventDefault)]
    fn prevent_default(this: &Event);

    type Module;
    #[wasm_bindgen(method, catch, js_name = default)]
    fn instantiate(this: &Module) -> Result<Promise, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn connect(this: &Module, on_panic: &JsValue) -> Result<Promise, JsValue>;

    type Gpu;
    #[wasm_bindgen(method, catch)]
    fn paired(this: &Gpu, pairings: &[u8], numbers: &[f32]) -> Result<Promise, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn bench(this: &Gpu) -> Result<Promise, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn hold(this: &Gpu, m: usize, a: &[f32], n: usize, b: &[f32]) -> Result<GpuKernel, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn products(this: &Gpu, kernel: &GpuKernel, f: &[f32], g: &[f32]) -> Result<Promise, JsValue>;

    type GpuKernel;
    #[wasm_bindgen(method, catch)]
    fn free(this: &GpuKernel) -> Result<(), JsValue>;
}

thread_local! {
    /// The device, once it has been asked for, since it can be opened only once.
    static OPENED: OnceCell<(Promise, Rc<Watch>)> = const { OnceCell::new() };
}

type Opening = Pending<'static, Result<Box<dyn host::Gpu>, String>>;

#[wasm_split(devices, fallible)]
pub(super) fn open(accept_software: bool) -> Result<Opening, SplitLoaderError> {
    Ok(Box::pin(async move { Ok(Box::new(Rc::new(Link::open(accept_software).await?)) as _) }))
}

/// An open device. Its first failure is its last: it is never used again.
struct Link {
    gpu: Gpu,
    name: String,
    software: bool,
    watch: Rc<Watch>,
}

/// Two matrices on the device.
struct Resident {
    link: Rc<Link>,
    kernel: GpuKernel,
    rows: [usize; 2],
}

impl Drop for Resident {
    fn drop(&mut self) {
        // This fails only in a module that has already crashed.
        let _ = self.kernel.free();
    }
}

impl Link {
    async fn open(accept_software: bool) -> Result<Self, String> {
        // burn asks for the same, and so gets the same adapter.
        let options = Object::new();
        let _ = Reflect::set(&options, &"powerPreference".into(), &"high-performance".into());
        let request = request_adapter(&options).map_err(|_| "this browser has no WebGPU")?;
        let adapter = Watch::default().wait(Ok(request), CARD_PATIENCE_MS).await?;
        if adapter.is_null() {
            return Err("the browser offers no WebGPU adapter".into());
        }
        // Older browsers put the flag on the adapter itself.
        let info = field(&adapter, "info");
        let software =
            [&info, &adapter].iter().any(|holder| field(holder, "isFallbackAdapter").is_truthy());
        if software && !accept_software {
            return Err("the only WebGPU adapter is a software one, slower than the CPU".into());
        }

        let words =
            ["vendor", "architecture", "description"].map(|key| field(&info, key).as_string());
        let mut words: Vec<_> =
            words.into_iter().flatten().filter(|word| !word.is_empty()).collect();
        words.extend(software.then(|| "(a software adapter)".into()));
        let name = if words.is_empty() { "an unnamed adapter".into() } else { words.join(" ") };

        let begin = || {
            let watch = Rc::new(Watch::default());
            (future_to_promise(connect(watch.clone())), watch)
        };
        let (opening, watch) = OPENED.with(|opened| opened.get_or_init(begin).clone());
        let gpu = JsFuture::from(opening).await.map_err(|cause| watch.fail(&cause))?;
        if watch.failed.get() {
            return Err("the device was lost; reload the page to try it again".into());
        }
        Ok(Self { gpu: gpu.unchecked_into(), name, software, watch })
    }

    async fn numbers(
        &self,
        call: Result<Promise, JsValue>,
        count: usize,
    ) -> Result<Vec<f32>, String> {
        let patience = if self.software { PATIENCE_MS } else { CARD_PATIENCE_MS };
        match self.watch.wait(call, patience).await?.dyn_into::<Float32Array>() {
            Ok(numbers) if numbers.length() as usize == count => Ok(numbers.to_vec()),
            _ => Err(self.watch.fail(&"the WebGPU module is from another release".into())),
        }
    }
}

async fn connect(watch: Rc<Watch>) -> Result<JsValue, JsValue> {
    let unloaded = |cause| format!("the WebGPU module did not load ({cause})");
    let module = watch.wait(Ok(import_module("./webgpu.js")), PATIENCE_MS).await;
    let module: Module = module.map_err(unloaded)?.unchecked_into();
    watch.wait(module.instantiate(), PATIENCE_MS).await.map_err(unloaded)?;
    Ok(watch.wait(module.connect(&watch.on_panic()), PATIENCE_MS).await?)
}

impl host::Gpu for Rc<Link> {
    fn works(&self) -> bool {
        !self.watch.failed.get()
    }

    fn is_software(&self) -> bool {
        self.software
    }

    fn name(&self) -> String {
        self.name.clone()
    }

    fn paired<'a>(&'a self, pairings: &'a Pairings) -> Pending<'a, Result<Vec<f32>, String>> {
        Box::pin(async {
            let bytes = postcard::to_stdvec(pairings).map_err(|error| error.to_string())?;
            self.numbers(self.gpu.paired(&bytes, &pairings.numbers), pairings.outputs()).await
        })
    }

    fn bench(&self) -> Pending<'_, Result<Speeds, String>> {
        Box::pin(async {
            let bytes = Uint8Array::new(&self.watch.wait(self.gpu.bench(), PATIENCE_MS).await?);
            postcard::from_bytes(&bytes.to_vec()).map_err(|error| error.to_string())
        })
    }

    fn hold(&self, source: &Matrix, boundary: &Matrix) -> Result<Box<dyn host::Resident>, String> {
        let kernel = self.gpu.hold(source.rows, &source.data, boundary.rows, &boundary.data);
        let kernel = kernel.map_err(|cause| self.watch.fail(&cause))?;
        Ok(Box::new(Resident { link: self.clone(), kernel, rows: [source.rows, boundary.rows] }))
    }
}

impl host::Resident for Resident {
    fn products<'a>(
        &'a self,
        f: &'a [f32],
        g: &'a [f32],
    ) -> Pending<'a, Result<[Vec<f32>; 2], String>> {
        let Self { link, kernel, rows } = self;
        Box::pin(async {
            let mut source =
                link.numbers(link.gpu.products(kernel, f, g), rows[0] + rows[1]).await?;
            let boundary = source.split_off(rows[0]);
            Ok([source, boundary])
        })
    }
}

/// Ends the calls in flight when any fails, or the module panics, or one takes too long.
#[derive(Default)]
struct Watch {
    failed: Cell<bool>,
    /// The `reject` of each call in flight, by its timer.
    waiting: RefCell<BTreeMap<i32, Function>>,
}

impl Watch {
    async fn wait(&self, call: Result<Promise, JsValue>, patience: i32) -> Result<JsValue, String> {
        let call = call.map_err(|cause| self.fail(&cause))?;
        let mut timer = 0;
        let alarm: Promise = Promise::new(&mut |_, reject| {
            timer = set_timeout(&reject, patience, "WebGPU did not answer in time");
            self.waiting.borrow_mut().insert(timer, reject);
        });
        let outcome = JsFuture::from(Promise::race(&Array::of2(&call, &alarm))).await;
        clear_timeout(timer);
        self.waiting.borrow_mut().remove(&timer);
        outcome.map_err(|cause| self.fail(&cause))
    }

    /// Returns the cause in words.
    fn fail(&self, cause: &JsValue) -> String {
        self.failed.set(true);
        for reject in self.waiting.take().values() {
            let _ = reject.call1(&JsValue::NULL, cause);
        }
        let words = cause.as_string().or_else(|| field(cause, "message").as_string());
        words.unwrap_or_else(|| "WebGPU failed".into())
    }

    /// Listens for crashes of the module, and returns the function that it tells of a panic.
    fn on_panic(self: &Rc<Self>) -> JsValue {
        let watch = self.clone();
        let contain = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            let file = field(&event, "filename").as_string().unwrap_or_default();
            if file.contains("/webgpu_bg.wasm") || file.ends_with("/webgpu.js") {
                // Else it would reach the page, as if the solver had crashed.
                event.prevent_default();
                watch.fail(&event);
            }
        });
        listen("error", &contain.into_js_value());
        let watch = self.clone();
        Closure::<dyn Fn(JsValue)>::new(move |cause| drop(watch.fail(&cause))).into_js_value()
    }
}

fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}
