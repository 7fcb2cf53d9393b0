// What the scripts use of the bindings that wasm-bindgen writes for gfnet-app.
type Source = WebAssembly.Module | Promise<Uint8Array>;
export default function init(options: { module_or_path: Source }): Promise<unknown>;
export function receive(message: unknown): void;
export function help(message: unknown): Promise<void>;
