// What start.js uses of the bindings that wasm-bindgen writes for gfnet-app.
export default function init(): Promise<unknown>;
