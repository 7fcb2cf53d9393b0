// Watches what the solver's worker asks of WebGPU.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { DIST, serve } from "./site.js";

export const SOFTWARE_ADAPTER = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];

/** Runs in the solver's worker before all else, and counts what is asked of the device. */
function spy() {
  const seen = (globalThis.seen = { launches: 0, bytesUp: 0, reads: [] });
  const watch = ({ prototype }, name, note) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      const result = original.apply(this, args);
      note.apply(this, args);
      return result;
    };
  };
  let device;
  watch(GPUDevice, "createCommandEncoder", function () {
    device = this;
  });
  watch(GPUComputePassEncoder, "dispatchWorkgroups", () => seen.launches++);
  watch(GPUQueue, "writeBuffer", (buffer, offset, data, start, size) => {
    seen.bytesUp += size ?? data.byteLength;
  });
  watch(GPUCommandEncoder, "copyBufferToBuffer", (from, start, to, offset, size) => {
    if (to.usage & GPUBufferUsage.MAP_READ) seen.reads.push(size);
  });
  watch(GPUBuffer, "mapAsync", () => globalThis.loseDevice && device.destroy());
}

export function poseAsCard() {
  Object.defineProperty(GPUAdapterInfo.prototype, "isFallbackAdapter", { value: false });
  // It is still slow, and must not be taken for a card that has hung.
  const wait = globalThis.setTimeout;
  globalThis.setTimeout = (call, time, ...rest) => wait(call, time < 10_000 ? time : 170_000, ...rest);
}

/** Serves the site with a worker that first runs the spy and `prepare`. */
export async function serveSpied(prepare = () => {}) {
  const site = await serve();
  const worker = await readFile(join(DIST, "worker.js"), "utf8");
  site.replaced.set("worker.js", `(${spy})(); (${prepare})();\n${worker}`);
  return site;
}

export const solver = (page) =>
  page.workers().find((worker) => worker.url().endsWith("/worker.js"));

/** What the device has been asked since the last time. */
export function traffic(page) {
  return solver(page).evaluate(() => {
    const copy = { ...globalThis.seen };
    Object.assign(globalThis.seen, { launches: 0, bytesUp: 0, reads: [] });
    return copy;
  });
}
