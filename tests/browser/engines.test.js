// Which engine draws the picture, how the page says so, and the choice of another.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { button, follow, near, probe, ready } = user;

const drawnBy = (page, engine) => page.locator(`[data-testid=engine][data-engine=${engine}]`);

test("the user chooses among the learned G, the network alone and elements", async (t) => {
  const page = await visit(t);
  await ready(page);
  await drawnBy(page, "green").waitFor();
  const problem = 'r = 9\n[domain]\nshape = "square"\n[training]\nsteps = 0';
  await user.upload(page, "own.gfnet", await readFile(await user.trained(t, problem)));
  await page.waitForFunction(() => location.hash.includes("own"));
  await follow(page, { file: "own.gfnet", f: "9 + 9x", g: "1 + x", probe: "0.3,0.2" });

  const errors = {};
  for (const [name, engine, link] of [
    ["Network alone", "network", ["network"]],
    ["Elements", "elements", ["elements"]],
    ["Learned G", "green", []],
  ]) {
    await button(page, name).click();
    await drawnBy(page, engine).waitFor();
    errors[engine] = await user.drawnError(page, (x) => 1 + x);
    assert.deepEqual(await user.linked(page, "engine"), link);
    assert.equal(await button(page, name).getAttribute("aria-pressed"), "true");
  }
  assert.ok(errors.network > 1e-3, JSON.stringify(errors));
  assert.ok(errors.green < 1e-3 && errors.elements < 1e-4, JSON.stringify(errors));
  near(await probe(page), 1.3, 1e-4);
  await user.assertAccessible(page);
});

test("elements say why they draw in the place of the learned G", async (t) => {
  const page = await visit(t);
  await ready(page);
  for (const [link, reason] of [
    [{ f: "1", bc: "all: flux = u", engine: "green" }, /with u given all round/],
    [{ f: "exp(-((x + 0.3)^2 + y^2)/1e-4)" }, /too fine for the learned G/],
    [{ study: "modes" }, /serves steady, linear problems/],
  ]) {
    await follow(page, { model: "disc-poisson", ...link });
    await ready(page);
    assert.match(await drawnBy(page, "elements").textContent(), reason);
  }
});
