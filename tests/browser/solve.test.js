// Typing formulas, reading the probe and opening models, on the CPU.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { builtIn, drawnError, follow, message, near, probe, ready, settled, upload } = user;
const { PI, cos, exp, sin } = Math;

/** u(0,0) on the square for f = 1 and g = 0, by Fourier series. */
const TORSION = 0.294685413126;

test("the page opens solved, and follows the typing", async (t) => {
  const page = await visit(t);
  await ready(page);
  assert.equal(await page.getByTestId("status").getAttribute("data-backend"), "cpu");
  assert.equal(await message(page), "");

  await page.getByTestId("f").fill("1");
  near(await probe(page), TORSION, 1e-5);
  await page.getByTestId("g").clear();
  await page.getByTestId("g").pressSequentially("3 + x² − y²");
  near(await probe(page), TORSION + 3, 1e-4);

  const stateAfterEdit = await page.getByTestId("f").evaluate(async (input) => {
    input.value = "2";
    input.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise((next) => setTimeout(next));
    return document.querySelector("[data-testid=status]").dataset.state;
  });
  assert.equal(stateAfterEdit, "refining");
});

test("a mistake is shown in place, and the last good plot stays", async (t) => {
  const page = await visit(t, { f: "1", g: "0" });
  await ready(page);
  const picture = await user.pixels(page);
  for (const [text, place, advice] of [
    ["2 + sni(x)", "sni", /sin/],
    ["π·sin(x", "(", /\)/],
    ["(".repeat(5000), "(", /200/],
    [`${"(".repeat(20_000)}x${")".repeat(20_000)}`, null, /10,000/],
    ["sqrt(y)", null, /\(.*\d.*,.*\d.*\)/],
  ]) {
    await page.getByTestId("f").fill(text);
    assert.equal(await settled(page), "error");
    assert.match(await message(page), advice);
    if (place) assert.equal(await page.locator("mark").textContent(), place);
    assert.equal(await user.pixels(page), picture);
  }
  await page.getByTestId("f").fill("2");
  near(await probe(page), 2 * TORSION, 2e-5);
  assert.equal(await message(page), "");
});

test("the probe is right at a corner, on the boundary and outside", async (t) => {
  const link = { model: "lshape-poisson", f: "0", g: "(x+1)^2" };
  const page = await visit(t, { ...link, probe: "-0.01,-0.01" });
  near(await probe(page), 1.0267919261, 1e-4);
  await follow(page, { ...link, probe: "0.5,-1" });
  near(await probe(page), 2.25, 1e-12);
  await follow(page, { ...link, probe: "0.5,0.5" });
  assert.ok(Number.isNaN(await probe(page)));
  assert.match(await message(page), /outside/);
});

test("the drawn field is within 1e-3 on the paper's nine cases", async (t) => {
  const page = await visit(t);
  const cases = [
    ["poisson", "sin(2pi x) sin(2pi y)", (x, y) => sin(2 * PI * x) * sin(2 * PI * y)],
    ["poisson", "cos(pi x) cos(pi y)", (x, y) => cos(PI * x) * cos(PI * y)],
    ["reaction", "exp(-(x^2 + 2y^2 + 1))", (x, y) => exp(-(x * x + 2 * y * y + 1))],
  ];
  for (const domain of ["square", "annulus", "lshape"]) {
    for (const [operator, exact, u] of cases) {
      await follow(page, { model: `${domain}-${operator}`, exact });
      const error = await drawnError(page, u);
      t.diagnostic(`${domain}-${operator}, ${exact}: ${error.toExponential(1)}`);
      assert.ok(error < 1e-3, `${domain}-${operator}, ${exact}: ${error}`);
      assert.equal(await message(page), "");
    }
  }
});

test("data too fine for the picture are refined for, or announced", async (t) => {
  const narrow = "exp(-(x^2+y^2)/1e-4)/(pi*1e-4)";
  const page = await visit(t, { model: "disc-poisson", f: narrow, probe: "0,0" });
  near(await probe(page), 0.778869, 1e-4);
  const outside = (await user.drawn(page)).filter(([x, y]) => Math.hypot(x, y) > 0.1);
  for (const [x, y, u] of outside) near(u, -Math.log(Math.hypot(x, y)) / (2 * PI), 1e-3);

  await follow(page, { model: "disc-poisson", f: "0", g: "sin(300 theta)" });
  for (const [x, y, u] of await user.drawn(page)) if (Math.hypot(x, y) < 0.95) near(u, 0, 1e-3);
  await follow(page, { model: "disc-poisson", f: "0", g: "sin(30000 theta)" });
  await ready(page);
  assert.match(await message(page), /too fine/);
});

test("a model with curves opens, and has g on the curve itself", async (t) => {
  const page = await visit(t, { f: "1", g: "0", probe: "0,0" });
  await ready(page);
  const model = new URL("../models/version-3-ellipse.gfnet", import.meta.url);
  await upload(page, "ellipse.gfnet", await readFile(model));
  for (const [x, y, bound] of [[0, 0, 1e-5], [1.2, 0.7999, 1e-6], [1.2, 0.8, 1e-12]]) {
    await follow(page, { file: "ellipse.gfnet", f: "1", g: "0", probe: `${x},${y}` });
    near(await probe(page), 0.4 * (1 - (x * x) / 4 - y * y), bound);
  }
  await settled(page);
  assert.equal(await message(page), "");
});

test("an opened file's own weights give the answer, and a bad file changes nothing", async (t) => {
  const model = await user.roughModel(t, "Rough");
  const solved = await user.gfnet("solve", model, "--f", "1", "--at", "0,0", "--json");
  const expected = JSON.parse(solved).points[0].u;
  assert.ok(Math.abs(expected - TORSION) > 0.1, "this model must differ from the built-in one");

  const page = await visit(t, { f: "1", g: "0", probe: "0,0" });
  await ready(page);
  const bytes = await readFile(model);
  await upload(page, "rough.gfnet", bytes);
  near(await probe(page), expected, 1e-6);

  const newer = Buffer.from(bytes);
  newer.writeUInt32LE(1000, 8);
  for (const [bad, cause] of [
    [bytes.subarray(0, bytes.length >> 1), /cut short|truncated/],
    [Buffer.from("x,y\n0,0\n"), /not a/],
    [newer, /newer/],
  ]) {
    await upload(page, "bad.gfnet", bad);
    near(await probe(page), expected, 1e-6);
    assert.match(await message(page), cause);
  }

  const dataTransfer = await page.evaluateHandle(
    (content) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(content)], "dropped.gfnet"));
      data.items.add(new File(["x,y"], "other.csv"));
      return data;
    },
    [...(await builtIn("disc-poisson"))],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  near(await probe(page), 0.25, 1e-5);
  assert.match(await message(page), /Only “dropped.gfnet” is opened/);
});

test("a model that the site lacks is named, and another can be chosen", async (t) => {
  const page = await visit(t, "", { expected: /404/, serviceWorkers: "block" });
  await page.route("**/annulus-poisson.bin", (route) => route.fulfill({ status: 404 }));
  await user.button(page, "Annulus").click();
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /annulus-poisson.*404/);
  await user.button(page, "Square").click();
  await ready(page);
});

for (const [fault, response, cause] of [
  ["missing", { status: 404 }, /404 for app.bin/],
  ["damaged", { body: "<html>Sign in to use this network</html>" }, /is damaged/],
]) {
  test(`the page says why it cannot start when its module is ${fault}`, async (t) => {
    const page = await visit(t, "", { expected: /404/, serviceWorkers: "block" });
    await ready(page);
    await page.route("**/app.bin", (route) => route.fulfill(response));
    await page.reload();
    assert.match(await page.getByText("could not start").textContent(), cause);
  });
}
