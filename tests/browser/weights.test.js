// PyTorch's weights in the page, and a network against the true G.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";
import { ROOT } from "./support/site.js";

const { visit } = useBrowser();
const { button, drawn, gfnet, linked, message, near, probe, ready, upload } = user;

const stored = (name) => join(ROOT, "tests/weights", name);
const opened = (page, name) => button(page, `Remove ${name}`).waitFor();
const fetched = (requests) => requests.some((address) => /split_weights/.test(address));

/** Drops files and folders from the disk, as a file manager does. */
async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const event = { x: 600, y: 300, data: { items: [], files, dragOperationsMask: 1 } };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, ...event });
  }
}

/** A row of the check's table, once all of it has come. */
async function figures(page, name) {
  await ready(page);
  await page.locator("[data-testid=check][aria-busy=false]").waitFor();
  const cells = page.locator(`[data-figure=${name}] td`);
  return cells.evaluateAll((all) => all.map((cell) => Number(cell.dataset.value)));
}

test("a dropped checkpoint is asked about, solves by its quadrature, and shows its error", async (t) => {
  const page = await visit(t, { f: "0", probe: "0.3,0.2" }, { serviceWorkers: "block" });
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await ready(page);
  const early = await page.evaluate(() => performance.getEntries().map((entry) => entry.name));
  assert.ok(!fetched([...early, ...requests]));

  await drop(page, stored("trained.pt"));
  await button(page, "Tanh").click();
  assert.ok(fetched(requests));
  await user.assertAccessible(page);
  await page.getByTestId("import-a").fill("x");
  await button(page, "Import").click();
  await page.getByRole("alert").getByText(/must be/).waitFor();
  await page.getByTestId("import-a").fill("1");
  await button(page, "Import").click();
  await opened(page, "trained.gfnet");
  await page.getByTestId("f").fill("1 + x");
  const u = await probe(page);
  assert.equal(await page.getByTestId("engine").getAttribute("data-engine"), "green");

  await button(page, "Model").click();
  const model = await user.download(t, page, () => button(page, "Download the model").click());
  await button(page, "Close").click();
  const solved = async (own) =>
    JSON.parse(await gfnet("solve", own, "--f", "1 + x", "--at", "0.3,0.2", "--json")).points[0].u;
  const [own, truth] = [await solved(model), await solved("square-poisson")];
  near(u, own, 1e-5);
  assert.ok(Math.abs(u - truth) > 1e-4 && Math.abs(u - truth) < 0.03, `${u} ${truth}`);

  await button(page, "Check").click();
  await page.getByTestId("compare").selectOption({ label: "square-poisson" });
  const both = ["check", model, "square-poisson", "--source", "0.3,0.2", "--json"];
  const { models } = JSON.parse(await gfnet(...both));
  for (const name of ["error", "boundary", "asymmetry", "residual"]) {
    const found = await figures(page, name);
    assert.equal(found.length, 2);
    near(found[0], models[0][name], 0.02 * found[0]);
    assert.ok(found[1] < 1e-3, name);
  }
  near((await figures(page, "eigenvalue-1"))[0], models[0].eigenvalues[0].network, 1e-3);
  // The true G is infinite at the source, and the network is not.
  const [x, y] = (await drawn(page)).reduce((a, b) => (a[2] < b[2] ? a : b));
  near(Math.hypot(x - 0.3, y - 0.2), 0, 0.05);
  await user.assertAccessible(page);

  await button(page, "The other’s error").click();
  await page.reload();
  const [error] = await figures(page, "error");
  assert.ok((await drawn(page)).every(([, , value]) => Math.abs(value) < 1e-4));
  await page.mouse.click(...(await user.place(page, [-0.8, -0.7])));
  assert.notEqual((await figures(page, "error"))[0], error);
  await button(page, "Disc").click();
  await page.getByText(/“square-poisson” has another domain/).first().waitFor();
});

test("the authors' folder opens at once beside its problem file, and again with its scale", async (t) => {
  const [x, y, xi, eta, value] = JSON.parse(await readFile(stored("expected.json"))).authors[1];
  const page = await visit(t, { f: "0", g: "0" });
  await ready(page);
  await drop(page, stored("authors"), stored("bracket.toml"));
  await opened(page, "authors.gfnet");
  await button(page, "Import again…").click();
  await page.getByLabel("Scale").fill("1.7");
  await button(page, "Import").click();
  await opened(page, "authors 2.gfnet");
  const link = { file: "authors 2.gfnet", f: "0", source: `${xi},${eta},1`, probe: `${x},${y}` };
  await user.follow(page, link);
  near(await probe(page), value, 1e-5 * Math.abs(value));
  assert.match(await message(page), /missed its tolerance/);
});

test("a damaged or incomplete checkpoint changes nothing, and an export needs no answers", async (t) => {
  const page = await visit(t, { f: "1", probe: "0,0" });
  const u = await probe(page);
  await upload(page, "<b>cut.pt", (await readFile(stored("tanh.pt"))).subarray(0, 3000));
  await page.getByText(/<b>cut.pt: it is truncated/).waitFor();
  const names = ["authors/info.csv", "authors/0.pth.tar", "authors/2.safetensors", "bracket.toml"];
  await page.getByTestId("upload").setInputFiles(names.map(stored));
  await page.getByText(/1.pth.tar is missing/).waitFor();
  await button(page, "Close").click();
  assert.equal(await probe(page), u);
  assert.deepEqual(await linked(page, "file"), []);

  const exported = join(await user.scratch(t), "ours.safetensors");
  await gfnet("export", "lshape-reaction", "-o", exported);
  await drop(page, exported);
  await opened(page, "ours.gfnet");
  await user.follow(page, { file: "ours.gfnet", f: "1", probe: "-0.5,-0.5" });
  const answer = await gfnet("solve", "lshape-reaction", "--f", "1", "--at", "-0.5,-0.5", "--json");
  near(await probe(page), JSON.parse(answer).points[0].u, 1e-6);
});

const skip = !process.env.GFNET_BURN_MODEL && "the tests on a GPU have not written it";
test("the model that burn's example trained opens", { skip }, async (t) => {
  const page = await visit(t, { f: "1", probe: "0,0", show: "green-error" });
  await ready(page);
  await drop(page, process.env.GFNET_BURN_MODEL);
  await opened(page, "own-network.gfnet");
  const answer = await gfnet("solve", process.env.GFNET_BURN_MODEL, "--f", "1", "--at", "0,0", "--json");
  near(await probe(page), JSON.parse(answer).points[0].u, 1e-5);
  assert.ok((await figures(page, "error"))[0] < 1);
});

test("the offline copy gains the reader of weights only once that is used", async (t) => {
  const page = await visit(t, { f: "1" });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await ready(page);
  const isKept = () => page.evaluate(async () => Boolean(await caches.match("split_weights.wasm")));
  assert.equal(await isKept(), false);
  await drop(page, stored("tanh.pt"));
  await page.getByTestId("import").waitFor();
  assert.equal(await isKept(), true);
});
