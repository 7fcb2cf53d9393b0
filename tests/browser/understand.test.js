// The Green's function, the parts of u, the error, the lessons and the model card.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";
import { DIST } from "./support/site.js";

const { visit } = useBrowser();
const { button, drawn, drawnError, linked, near, probe, ready } = user;

const peak = (samples) => Math.max(...samples.map(([, , value]) => Math.abs(value)));

async function show(page, ...names) {
  for (const name of names) await button(page, name).click();
  return drawn(page);
}

test("G and its Poisson kernel follow ξ as it is dragged", async (t) => {
  const link = { model: "disc-poisson", f: "x", g: "y", probe: "0,0", show: "green" };
  const page = await visit(t, link);
  await ready(page);
  const kernel = page.getByRole("img", { name: /on the boundary/ }).locator(".line");
  const level = await kernel.getAttribute("d");
  await user.drag(page, page.getByRole("button", { name: /^Probe/ }), 90, -50);
  await ready(page);
  const [s, t0] = (await linked(page, "probe"))[0].split(",").map(Number);
  assert.ok(s > 0.2 && t0 > 0.1);
  const green = (x, y) => {
    const product = (1 - x * x - y * y) * (1 - s * s - t0 * t0);
    return Math.log1p(product / ((x - s) ** 2 + (y - t0) ** 2)) / (4 * Math.PI);
  };
  const away = ([x, y]) => Math.hypot(x - s, y - t0) > 0.05;
  for (const [x, y, value] of (await drawn(page)).filter(away)) near(value, green(x, y), 1e-3);
  assert.notEqual(await kernel.getAttribute("d"), level);

  const integrand = (await show(page, "Integrands")).filter(away);
  for (const [x, y, value] of integrand) near(value, x * green(x, y), 1e-3);
  assert.match(await page.locator("figcaption").textContent(), /g a ∂G\/∂n/);
});

test("u splits into its source part and its boundary part", async (t) => {
  const page = await visit(t, { model: "disc-poisson", f: "4", g: "1 + x", probe: "0.5,0" });
  near(await probe(page), 2.25, 1e-4);
  const parts = (await page.locator(".parts dd").allTextContents()).map(parseFloat);
  near(parts[0], 0.75, 1e-4);
  near(parts[1], 1.5, 1e-4);
  await button(page, "Source part").click();
  assert.ok((await drawnError(page, (x, y) => 1 - x * x - y * y)) < 1e-3);
  await button(page, "Boundary part").click();
  assert.ok((await drawnError(page, (x) => 1 + x)) < 1e-3);
});

test("the prior and the correction add up to G, which is nearly symmetric", async (t) => {
  const page = await visit(t, { model: "square-reaction", f: "1", probe: "0.3,-0.2" });
  const whole = await show(page, "Green’s function");
  const [prior, correction] = [await show(page, "Prior"), await show(page, "Correction")];
  whole.forEach(([, , value], i) => near(prior[i][2] + correction[i][2], value, 1e-6));
  const asymmetry = peak(await show(page, "Asymmetry"));
  assert.ok(asymmetry > 0 && asymmetry < 0.1 * peak(correction), `${asymmetry}`);
});

test("an exact u gives f and g, and its error beside that of finite elements", async (t) => {
  const page = await visit(t, { f: "7", g: "1", probe: "0.5,0.25" });
  await page.getByTestId("exact").fill("x^4 + cos(3y)");
  near(await probe(page), 0.5 ** 4 + Math.cos(0.75), 1e-4);
  assert.match(await page.getByTestId("equation").textContent(), /12/);

  const cells = page.getByRole("row", { name: /Relative error/ }).getByRole("cell");
  const errors = async () => {
    await ready(page);
    return cells.evaluateAll((all) => all.map((cell) => parseFloat(cell.dataset.value)));
  };
  const [network, coarse] = await errors();
  assert.ok(network > 0 && network < 1e-3 && coarse > network, `${network}, ${coarse}`);
  await button(page, "2113").click();
  near(coarse / (await errors())[1], 4, 1.5);
  assert.match(await page.getByRole("row", { name: /Each solve/ }).textContent(), /ms.*ms/);

  const error = peak(await show(page, "Accuracy"));
  assert.ok(error > 0 && error < 1e-3, `${error}`);
  assert.ok(peak(await show(page, "Finite elements")) > error);

  await page.getByTestId("exact").clear();
  assert.equal(await page.getByTestId("f").inputValue(), "7");
});

test("the eleven lessons drive the page from first step to last", async (t) => {
  const page = await visit(t, "", { reducedMotion: "reduce" });
  await button(page, "Lessons").click();
  await page.locator(".cards").waitFor();
  assert.equal(await page.locator(".cards button").count(), 11);
  await page.getByRole("button", { name: /What is a Green’s function/ }).click();
  const readings = new Map();
  while ((await linked(page, "lesson")).length > 0) {
    const [step] = await linked(page, "lesson");
    assert.ok(!readings.has(step), `${step} came twice`);
    readings.set(step, await probe(page));
    assert.equal(await user.message(page), "", step);
    if (["drums,2", "drums,3"].includes(step)) {
      assert.match(await page.getByTestId("eigenvalues").textContent(), /^λ12\.53[78]\d*λ23\.65[56]/);
    }
    await page.getByRole("button", { name: /^(Next|Next lesson|Finish)$/ }).click();
  }
  assert.equal(readings.size, 44);
  // What the text of these steps claims.
  for (const step of ["green,2", "green,3"]) near(readings.get(step), 0.04166, 5e-6);
  for (const [steps, u, within] of [
    [["images,1", "images,2"], 0.05221, 5e-6],
    [["images,3", "images,4"], 0.14845, 5e-6],
    [["materials,3", "materials,4"], 0.01329, 5e-6],
    [["flow,2", "flow,4"], 0.0946, 5e-5],
    [["flow,3"], 0.00016, 5e-6],
  ]) {
    for (const step of steps) near(readings.get(step), u, within);
  }
  near(readings.get("sources,1"), 0.294685, 1e-5);
  near(readings.get("sources,3"), 0, 1e-5);
  // The first term of the sine series, and its first 24.
  near(readings.get("modes,2"), 0.10529, 1e-4);
  near(readings.get("modes,3"), 0.3194, 1e-3);
});

test("the model card and the map give each block's stored error", async (t) => {
  const file = join(DIST, "models/lshape-poisson.gfnet");
  const info = JSON.parse(await user.gfnet("info", file, "--json"));
  const page = await visit(t, { model: "lshape-poisson", show: "block-error" });
  const worst = Math.max(...info.blocks.map((block) => block.error));
  near(Math.max(...(await drawn(page)).map(([, , value]) => value)), Math.log10(worst), 1e-5);

  await button(page, "Model").click();
  await page.getByTestId("block-errors").waitFor();
  const errors = await page.getByTestId("block-errors").locator("text").allTextContents();
  assert.equal(errors.length, info.blocks.length);
  near(Math.max(...errors.map(Number)), worst, 0.05 * worst);
  assert.match(await page.getByRole("dialog").textContent(), /gated.*loss.*gfnet train/s);
});
