// What worker.js uses of the bindings that wasm-bindgen writes for gfnet-worker.
export default function init(): Promise<unknown>;
export function receive(message: unknown[]): void;
