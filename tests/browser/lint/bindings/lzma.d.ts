// What start.js uses of the bindings that wasm-bindgen writes for gfnet-unpack.
export default function init(): Promise<unknown>;
export function unpack(packed: Uint8Array): Uint8Array | undefined;
