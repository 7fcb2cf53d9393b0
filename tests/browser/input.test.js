// Formulas as people paste them, and the links in the manual.

import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { follow, message, near, probe, ready, settled } from "./support/page.js";
import { ROOT } from "./support/site.js";

const { visit } = useBrowser();
const { PI, exp, log, sin, sqrt } = Math;

/** On the boundary u is g, so the probe shows a formula's value. */
const [x, y] = [0.25, -1];
const ON_THE_BOUNDARY = { f: "0", g: "0", probe: `${x},${y}` };

test("each kind of pasted formula has its value", async (t) => {
  const page = await visit(t, ON_THE_BOUNDARY);
  for (const [text, value] of [
    ["-x^2 + 1/2xy", -(x ** 2) + (x * y) / 2],
    ["\u00a0u(x₁,x₂) = 3·sin(πx₁) − x₂².", 3 * sin(PI * x) - y ** 2],
    ["np.exp(-x[0]**2) * x[1]", exp(-(x ** 2)) * y],
    ["@(x,y) x.^3./y;", x ** 3 / y],
    ["Sqrt[2 + x y]", sqrt(2 + x * y)],
    ["$\\frac{\\sin \\pi x}{r^2}$", sin(PI * x) / (x ** 2 + y ** 2)],
    ["if(y > 0, sqrt(y), |x + y|)", -(x + y)],
    ["LN(X + 2)", log(x + 2)],
  ]) {
    await page.getByTestId("g").fill(text);
    near(await probe(page), value, 1e-12);
  }
});

test("a g with no value on part of the boundary is refused, and still read where it has one", async (t) => {
  const page = await visit(t, { ...ON_THE_BOUNDARY, g: "ln(x)" });
  const value = () => page.getByTestId("probe-value").getAttribute("data-value");
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /g is not finite at \(/);
  near(Number(await value()), log(x), 1e-12);
  await follow(page, { ...ON_THE_BOUNDARY, g: "ln(x)", probe: "0.25,0" });
  await page.locator("[data-testid=probe-value]:not([data-value])").waitFor();
});

test("each kind of mistake is refused with its cause", async (t) => {
  const page = await visit(t, ON_THE_BOUNDARY);
  for (const [text, cause] of [
    ["cso(y)", /cos/],
    ["2,5 y", /decimal comma/],
    ["exp(y", /never closed/],
    ["y -/ 2", /operator/],
    ["log(y)", /not finite at \(/],
    ["3/(1 - 1)", /not finite/],
  ]) {
    await page.getByTestId("g").fill(text);
    assert.equal(await settled(page), "error", text);
    assert.match(await message(page), cause);
  }
});

test("a link with 20,000 nested brackets leaves the page working", async (t) => {
  const page = await visit(t, { ...ON_THE_BOUNDARY, g: `${"(".repeat(20_000)}x${")".repeat(20_000)}` });
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /10,000 characters/);
  await page.getByTestId("g").fill(`${"sin(".repeat(200)}0${")".repeat(200)} + x`);
  near(await probe(page), x, 1e-12);
});

test("the links in the manual open with no complaint", async (t) => {
  const pages = (await readdir(join(ROOT, "docs"))).filter((name) => name.endsWith(".md"));
  const files = ["README.md", ...pages.map((name) => join("docs", name))];
  const texts = await Promise.all(files.map((file) => readFile(join(ROOT, file), "utf8")));
  // An address for pip, `git+URL#…`, is no link to the page.
  const found = texts.flatMap((text) => [...text.matchAll(/(?<!git\+\S*)#([a-z]+=[^"`\n]*)/g)]);
  assert.ok(found.length >= 4);
  const page = await visit(t);
  for (const [, link] of found) {
    await follow(page, link.replaceAll("&amp;", "&"));
    await ready(page);
    assert.equal(await message(page), "", link);
  }
});
