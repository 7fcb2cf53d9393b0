// A user's own rough model: the corrected picture, probe and G, and the error that is shown.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { follow, message, near, probe, ready } = user;

const SQUARE = '[domain]\nshape = "square"\n[training]\nblocks = [1, 1]\nsteps = 0\n';

/** Opens the page on the model of this problem file, and returns a way to follow links on it. */
async function open(t, problem) {
  const page = await visit(t);
  await ready(page);
  await user.upload(page, "own.gfnet", await readFile(await user.trained(t, problem)));
  await page.waitForFunction(() => location.hash.includes("own"));
  return [page, (link) => follow(page, { file: "own.gfnet", ...link })];
}

test("a rough network's picture and probe are corrected, with an honest error", async (t) => {
  const domain = "[domain]\nrectangle = [-1, -1, 1, 1]\nholes = [{ circle = [0.3, 0.2, 0.25] }]";
  const [page, go] = await open(t, `a = "exp(x/2)"\nr = 9\n${domain}\n[training]\nsteps = 0`);
  const u = (x, y) => Math.sin(3 * x + 1) * Math.cos(2 * y);
  await go({ exact: "sin(3x + 1) cos(2y)", probe: "-0.3,0.4" });
  const error = await user.drawnError(page, u);
  assert.ok(error < 1e-3, `${error}`);
  assert.equal(await message(page), "");

  const value = page.getByTestId("probe-value");
  const estimate = Number(await value.getAttribute("data-error"));
  assert.ok(estimate > 0 && estimate < 1e-4, `${estimate}`);
  near(await probe(page), u(-0.3, 0.4), 3 * estimate);
  const shown = (await value.textContent()).trim();
  const last = 10 ** -shown.split(".")[1].length;
  assert.ok(last <= 1.1 * estimate && estimate < 10 * last, `${shown} for an error of ${estimate}`);
  near(Number(shown), u(-0.3, 0.4), 3 * estimate + last / 2);
});

test("G and point sources are corrected too", async (t) => {
  const [page, go] = await open(t, SQUARE);
  const links = [
    { show: "green", probe: "0.2,0.1" },
    { f: "0", g: "0", source: "0.2,0.1,1", probe: "-0.5,0.3" },
  ];
  for (const link of links) {
    await go(link);
    const [rough, value] = [await user.drawn(page), await probe(page)];
    await follow(page, { model: "square-poisson", ...link });
    const fine = await user.drawn(page);
    const away = ([x, y]) => Math.hypot(x - 0.2, y - 0.1) > 0.1;
    fine.forEach((sample, k) => away(sample) && near(rough[k][2], sample[2], 2e-4));
    near(value, await probe(page), 1e-4 * Math.abs(value));
  }
});

test("a model that missed its tolerance says so", async (t) => {
  const [page] = await open(t, `${SQUARE}tolerance = 1e-10`);
  await ready(page);
  assert.match(await message(page), /missed its tolerance of 1e-10/);
});
