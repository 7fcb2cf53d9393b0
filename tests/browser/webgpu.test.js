// The WebGPU back end, on Chromium's software adapter, and each way in which the CPU takes over.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { SOFTWARE_ADAPTER, poseAsCard, serveSpied, solver, traffic } from "./support/gpu.js";
import * as user from "./support/page.js";

const { assertAccessible, builtIn, button, drawn, drawnError, linked } = user;
const { message, near, probe, ready, upload } = user;
const { visit } = useBrowser(SOFTWARE_ADAPTER);

const LINK = { f: "1", g: "0", probe: "0.3,-0.2" };
const TYPED = { f: "5 cos(x + 2y)", g: "1 + x y" };

const backend = (page) => page.getByTestId("status").getAttribute("data-backend");

async function type(page, formulas) {
  for (const [name, text] of Object.entries(formulas)) await page.getByTestId(name).fill(text);
}

function assertSameField(found, expected, tolerance) {
  assert.equal(found.length, expected.length);
  const scale = Math.max(...expected.map(([, , u]) => Math.abs(u)));
  found.forEach(([, , u], i) => near(u, expected[i][2], tolerance * scale));
}

/** Opens a spied site that has `files` replaced. */
async function visitSpied(t, link, { prepare, files = {}, expected } = {}) {
  const site = await serveSpied(prepare);
  t.after(site.close);
  for (const [name, body] of Object.entries(files)) site.replaced.set(name, body);
  return visit(t, link, { site, expected, serviceWorkers: "block" });
}

test("forced onto WebGPU, the page agrees with the CPU, on an opened model too", async (t) => {
  const cpu = await visit(t, { ...LINK, backend: "cpu" });
  const gpu = await visitSpied(t, { ...LINK, backend: "webgpu" });
  const compare = async () => {
    const [found, expected] = [await probe(gpu), await probe(cpu)];
    near(found, expected, 1e-4 * Math.abs(expected));
    // A software adapter keeps to the coarse picture.
    assertSameField(await drawn(gpu), await drawn(cpu), 3e-2);
    assert.deepEqual([await backend(gpu), await backend(cpu)], ["webgpu", "cpu"]);
    assert.ok((await traffic(gpu)).launches > 0);
  };
  await compare();
  assert.match(await message(gpu), /coarse/);

  for (const page of [gpu, cpu]) await type(page, TYPED);
  await compare();

  const model = await builtIn("lshape-poisson");
  for (const page of [gpu, cpu]) await upload(page, "opened.gfnet", model);
  await compare();

  await type(gpu, { f: "4", g: "1 - x^2 - y^2 + x" });
  const error = await drawnError(gpu, (x, y) => 1 - x * x - y * y + x);
  t.diagnostic(`the coarse picture: ${error.toExponential(1)}`);
  assert.ok(error < 1e-3, `the coarse picture is off by ${error}`);
});

test("a model opens in few launches, an edit takes fewer, and the card may be lost", async (t) => {
  const cpu = await visit(t, { ...LINK, ...TYPED, backend: "cpu" });
  const expected = { field: await drawn(cpu), probe: await probe(cpu) };

  const link = { ...LINK, g: TYPED.g, backend: "webgpu" };
  const page = await visitSpied(t, link, { prepare: poseAsCard });
  await ready(page);
  const first = await traffic(page);
  t.diagnostic(`opening: ${first.launches} launches, ${first.reads.length} read-backs`);
  assert.ok(first.launches <= 200 && first.reads.length <= 10, JSON.stringify(first));
  await type(page, { f: TYPED.f });
  assertSameField(await drawn(page), expected.field, 1e-4);
  near(await probe(page), expected.probe, 1e-4);
  assert.equal(await backend(page), "webgpu");
  const edit = await traffic(page);
  assert.equal(edit.reads.length, 1, "an edit is read back once");
  assert.ok(edit.launches <= 4, `an edit takes ${edit.launches} launches`);
  assert.ok(edit.bytesUp < first.bytesUp / 10, "the kernel was sent again");

  await solver(page).evaluate(() => (globalThis.loseDevice = true));
  await type(page, { f: `2 (${TYPED.f})`, g: `2 (${TYPED.g})` });
  const doubled = expected.field.map(([x, y, u]) => [x, y, 2 * u]);
  assertSameField(await drawn(page), doubled, 1e-4);
  near(await probe(page), 2 * expected.probe, 1e-4);
  assert.equal(await backend(page), "cpu");
});

test("a slow card is timed and passed over, but can be forced and put in a table", async (t) => {
  const page = await visitSpied(t, { f: "1", g: "0", probe: "0,0" }, { prepare: poseAsCard });
  await ready(page);
  await page.getByTestId("status").click();
  const reason = page.getByTestId("device-reason");
  await reason.getByText(/The CPU is quicker here.* ms on the CPU and .* ms on WebGPU/).waitFor();
  assert.equal(await backend(page), "cpu");

  await button(page, "Time the devices").click();
  const table = await page.getByTestId("bench").textContent();
  t.diagnostic(table);
  assert.match(table, /\| CPU, .* \| 0e0 \|\n\| WebGPU, .*swiftshader.* \| \de-[6-9] \|/i);
  await assertAccessible(page);

  await button(page, "WebGPU").click();
  await page.locator("[data-testid=status][data-backend=webgpu]").waitFor();
  assert.deepEqual(await linked(page, "backend"), ["webgpu"]);
  await button(page, "CPU").click();
  await page.locator("[data-testid=status][data-backend=cpu]").waitFor();
  near(await probe(page), 0.294685413126, 1e-5);
});

function withoutTimestamps() {
  const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, "features");
  const { requestDevice } = GPUAdapter.prototype;
  Object.defineProperty(GPUAdapter.prototype, "features", {
    get() {
      return new Set([...get.call(this)].filter((feature) => !feature.includes("timestamp")));
    },
  });
  GPUAdapter.prototype.requestDevice = function (wanted) {
    if (wanted.requiredFeatures.includes("timestamp-query")) throw new TypeError("unsupported");
    return requestDevice.call(this, wanted);
  };
}

test("an adapter needs no timestamp queries", async (t) => {
  const link = { f: "1", g: "0", probe: "0,0", backend: "webgpu" };
  const page = await visitSpied(t, link, { prepare: withoutTimestamps });
  near(await probe(page), 0.294685413126, 1e-4);
  assert.equal(await backend(page), "webgpu", await message(page));
});

test("a software adapter is passed over, and its module is not fetched", async (t) => {
  const page = await visitSpied(t, LINK, { files: { "webgpu.js": null } });
  await ready(page);
  assert.ok(await page.evaluate(async () => Boolean(await navigator.gpu.requestAdapter())));
  await type(page, TYPED);
  await ready(page);
  // A request for the missing module would have logged an error, which fails the test.
  assert.equal(await backend(page), "cpu");
  assert.equal(await message(page), "");
  await page.getByTestId("status").click();
  await page.getByTestId("device-reason").getByText("is a software one").waitFor();
});

const WRONG = `export default async () => {};
  export const connect = async () => ({ paired: async () => new Float32Array(640) });`;
const noBuffers = () => (GPUDevice.prototype.createBuffer = () => JSON.parse("no memory"));
const noBindGroups = () => delete GPUDevice.prototype.createBindGroup;

for (const [fault, options, cause] of [
  ["is missing", { files: { "webgpu.js": null }, expected: /404/ }, /did not load/],
  ["is wrong", { files: { "webgpu.js": WRONG } }, /not accurate/],
  ["panics", { prepare: noBuffers }, /no memory/],
  ["throws", { prepare: noBindGroups }, /createBindGroup/],
]) {
  test(`the CPU answers when the module ${fault}`, async (t) => {
    const page = await visitSpied(t, { f: "1", g: "0", probe: "0,0", backend: "webgpu" }, options);
    near(await probe(page), 0.294685413126, 1e-4);
    assert.equal(await backend(page), "cpu");
    assert.match(await message(page), cause);
  });
}
