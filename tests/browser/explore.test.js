// Domains, examples, sliders, sources and views.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { button, drag, follow, linked, near, pixels, probe, ready } = user;

test("pictures choose the domain and operator, and the equation is typeset", async (t) => {
  const page = await visit(t, { f: "x^2/2", g: "1/2x", probe: "0.1,0.1" });
  await ready(page);
  const equation = page.getByTestId("equation");
  assert.match(await equation.textContent(), /^−Δu=/);
  assert.equal(await equation.locator("mfrac > msup").textContent(), "x2");
  assert.ok(
    await equation
      .locator("mfrac")
      .first()
      .evaluate((e) => e instanceof MathMLElement),
  );

  await button(page, "Annulus").click();
  await button(page, "Reaction–diffusion").click();
  assert.ok(Number.isFinite(await probe(page)), "the probe has left the hole");
  assert.deepEqual(await linked(page, "model"), ["annulus-reaction"]);
  assert.match(await equation.textContent(), /^−∇·\(a∇u\)\+ru=.*a=1\+2/);
  const radii = (await user.drawn(page)).map(([x, y]) => Math.hypot(x, y));
  near(Math.min(...radii), 0.5, 0.005);
  near(Math.max(...radii), 1, 0.005);
});

test("every example solves, and has its picture", async (t) => {
  const page = await visit(t);
  await button(page, "Examples").click();
  const examples = page.locator("[data-example]");
  await examples.first().waitFor();
  await examples.locator("img").evaluateAll((all) => Promise.all(all.map((img) => img.decode())));
  const words = await examples.evaluateAll((all) => all.map((entry) => entry.dataset.example));
  assert.equal(words.length, 23);
  const known = { capacitor: Math.log(0.75) / Math.log(0.5), corner: 1.0267919261, "case-2": 1 };
  // These pictures take long to refine, so only their probes are waited for.
  const slow = { "b-2": 1, "b-3": Math.exp(-2) };
  await page.keyboard.press("Escape");
  for (const word of words) {
    await button(page, "Examples").click();
    await page.locator(`[data-example=${word}]`).click();
    if (word in slow) {
      await page.waitForFunction((u) => {
        const { value } = document.querySelector("[data-testid=probe-value]").dataset;
        return Math.abs(value - u) < 2e-3;
      }, slow[word]);
      continue;
    }
    const u = await probe(page);
    assert.ok(Number.isFinite(u), word);
    if (word in known) near(u, known[word], 2e-4);
    assert.equal(await user.message(page), "", word);
  }
});

test("a free letter becomes a slider with a range and a play button", async (t) => {
  const page = await visit(t, { model: "disc-poisson", f: "4q", probe: "0,0" });
  near(await probe(page), 1, 1e-5);
  const enter = async (label, text) => {
    await page.getByLabel(label).fill(text);
    await page.keyboard.press("Enter");
  };
  await enter("Greatest q", "20");
  await page.getByRole("slider", { name: "q" }).press("End");
  near(await probe(page), 20, 2e-4);
  await enter("Value of q", "pi");
  near(await probe(page), Math.PI, 1e-4);
  await enter("Least q", "30");
  assert.equal(await page.getByLabel("Least q").getAttribute("aria-invalid"), "true");

  await button(page, "Play q").click();
  await page.waitForFunction(() => document.querySelector(".slider .number").value > 5);
  await button(page, "Pause q").click();
  near(await probe(page), Number(await page.getByLabel("Value of q").inputValue()), 2e-4);
});

test("a point source can be placed, dragged and removed", async (t) => {
  const page = await visit(t, { model: "disc-poisson", f: "0", probe: "0,0" });
  await ready(page);
  await button(page, "Point source").click();
  await ready(page);
  const [before] = await linked(page, "source");
  await drag(page, page.getByRole("button", { name: /^Source 1/ }), -25, 30);
  const u = await probe(page);
  const [after] = await linked(page, "source");
  assert.notEqual(after, before);
  const [x, y] = after.split(",").map(Number);
  near(u, -Math.log(Math.hypot(x, y)) / (2 * Math.PI), 1e-5);
  await button(page, "Remove source 1").click();
  near(await probe(page), 0, 0);
});

test("the map has its layers, a cut and a value under the pointer", async (t) => {
  const page = await visit(t, { f: "0", g: "2x", probe: "0.5,0.5" });
  await ready(page);
  const seen = new Set([await pixels(page)]);
  for (const layer of ["Contours", "Flux", "Blocks", "Mesh", "Quadrature", "Cut"]) {
    await button(page, layer).click();
    await ready(page);
    const picture = await pixels(page);
    assert.ok(!seen.has(picture), `${layer} changed nothing`);
    seen.add(picture);
  }
  const cut = await page
    .getByRole("img", { name: /on the cut/ })
    .locator(".line")
    .getAttribute("d");
  const heights = cut
    .slice(1)
    .split("L")
    .map((point) => Number(point.split(" ")[1]));
  near(heights[150], (heights[0] + heights[300]) / 2, 0.2);
  assert.ok(heights[300] < heights[0] - 100, "u rises from A to B");

  const [across, down] = await user.centre(page.getByRole("button", { name: /^Probe/ }));
  await page.mouse.move(across - 200, down + 90);
  const text = (await page.getByTestId("hover").textContent()).replaceAll("−", "-");
  const [value, x] = text.match(/-?[\d.]+/g).map(Number);
  near(value, 2 * x, 0.01);
});

test("colours diverge about zero only when the sign changes, at the screen's density", async (t) => {
  const page = await visit(t, { f: "0", g: "x", layers: "" }, { deviceScaleFactor: 2 });
  const colourAtProbe = async () => {
    await ready(page);
    const place = await page.locator(".probe").evaluate(({ style }) => [style.left, style.top]);
    return page.getByTestId("plot").evaluate((canvas, [x, y]) => {
      return [
        ...canvas
          .getContext("2d")
          .getImageData(2 * x, 2 * y, 1, 1)
          .data.slice(0, 3),
      ];
    }, place.map(parseFloat));
  };
  assert.ok(
    (await colourAtProbe()).every((channel) => channel > 230),
    "zero is white",
  );
  assert.ok((await page.getByTestId("plot").evaluate(({ field }) => field.width)) > 800);
  await follow(page, { f: "0", g: "x + 2", layers: "" });
  const [red, green] = await colourAtProbe();
  assert.ok(red < 60 && green > 120, "the middle of viridis is teal");
});

test("the surface turns by pointer and by key", async (t) => {
  const page = await visit(t);
  await button(page, "3D").click();
  await ready(page);
  const before = await pixels(page);
  await drag(page, page.getByTestId("plot"), 100, 25);
  await page.getByTestId("plot").press("ArrowRight");
  await ready(page);
  assert.deepEqual(await linked(page, "camera"), ["75,40"]);
  assert.notEqual(await pixels(page), before);
});
