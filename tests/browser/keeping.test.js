// What the user gave is kept until the user removes it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { edit, placer, stroke } from "./support/editor.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { builtIn, button, follow, linked, message, near, probe, ready, upload } = user;

const STILL = { reducedMotion: "reduce" };
const typed = (page, box) => page.getByTestId(box).inputValue();
const rows = (page) => page.getByRole("list", { name: "Your models" }).getByRole("listitem");
const named = (page, name) => button(page, `Remove ${name}`).waitFor();

async function rectangle(page, from, to) {
  await stroke(page, [from, to].map(await placer(page)));
}

test("another model or study keeps the data, and what does not apply returns", async (t) => {
  const f = "(t < 0.1) exp(-10 r^2)";
  const link = { study: "heat", f, time: "50", bc: "top: u = 5", source: "0.3,0.2,1", probe: "0.1,0" };
  const page = await visit(t, link, STILL);
  const u = await probe(page);
  await button(page, "Annulus").click();
  await page.getByText("Set aside, since it is outside this domain").nth(1).waitFor();
  await ready(page);
  assert.match(await message(page), /no boundary top.* set aside/);
  await page.reload();
  await button(page, "Steady").click();
  await button(page, "Heat").click();
  await ready(page);
  await button(page, "Square").click();
  await page.getByTestId("aside").waitFor({ state: "detached" });
  near(await probe(page), u, 1e-9);
  for (const [key, value] of Object.entries(link)) assert.deepEqual(await linked(page, key), [value]);
});

test("undo brings back a condition with its edge", async (t) => {
  const page = await visit(t, { domain: "M-1,-1H1V1H-1Z", f: "0", bc: "top: u = 5", probe: "0,0" });
  near(await probe(page), 1.25, 1e-3);
  await edit(page);
  await rectangle(page, [1, 1], [0.6, 0.6]);
  near(await probe(page), 0, 1e-9);
  await button(page, "Undo").click();
  await page.locator("[data-testid=probe-value][data-value^='1.2']").waitFor();
  await rows(page).nth(1).waitFor({ state: "detached" });
});

test("each drawing stays in the list, trained or not, under a name of its own", async (t) => {
  const page = await visit(t, { f: "1" });
  await ready(page);
  await edit(page);
  await page.getByTestId("a").fill("3");
  assert.deepEqual(await linked(page, "domain"), []);
  await rectangle(page, [-1, 0.6], [1, -0.6]);
  await button(page, "Done").click();
  await button(page, "Disc").click();
  await button(page, "Drawing a = 3, r = 0").waitFor();

  await follow(page, { domain: "M0,0H1V1Z", f: "1" });
  await page.getByTestId("a").pressSequentially("0");
  assert.equal(await user.settled(page), "error");
  await page.keyboard.type(".5");
  assert.equal(await typed(page, "a"), "0.5");
  await ready(page);
  await button(page, "New drawing").click();
  await page.locator("[data-testid=sketch]:focus").waitFor();
  await rectangle(page, [-0.5, 0.5], [0.5, -0.5]);
  await named(page, "Drawing 3");
  await button(page, "Clear").click();
  await button(page, "Done").click();
  await rows(page).nth(2).waitFor({ state: "detached" });
  assert.deepEqual(await linked(page, "domain"), ["M0,0H1V1Z"]);

  await button(page, "Rename Drawing 2").click();
  await page.getByLabel("Name", { exact: true }).fill("Wedge");
  await page.keyboard.press("Enter");
  await button(page, "Remove Drawing 2").waitFor({ state: "detached" });
  await ready(page);
  await page.reload();
  await Promise.all([named(page, "Drawing"), named(page, "Wedge"), ready(page)]);
  const saved = await user.download(t, page, () => page.getByTestId("download-model").click());
  assert.ok(saved.endsWith("Wedge.gfnet") && (await rows(page).count()) === 2);
});

test("another model under the same file name is kept beside the first", async (t) => {
  const page = await visit(t, { f: "1", probe: "0,0" });
  for (const model of ["disc-poisson", "square-poisson", "square-poisson"]) {
    await upload(page, "part.gfnet", await builtIn(model));
    await ready(page);
  }
  assert.match(await message(page), /so this one is “part 2.gfnet”/);
  assert.equal(await rows(page).count(), 2);
  await button(page, "part.gfnet").click();
  near(await probe(page), 0.25, 1e-6);
});

test("what an exact solution displaces survives a reload, and so does the page's look", async (t) => {
  const page = await visit(t, { f: "7", g: "y" });
  await page.getByTestId("exact").fill("x^2");
  await button(page, "Switch large type").click();
  await button(page, "Switch light and dark").click();
  await ready(page);
  await page.reload();
  assert.match(await page.getByTestId("aside").textContent(), /f = 7.*g = y/);
  await page.getByTestId("exact").fill("");
  assert.deepEqual([await typed(page, "f"), await typed(page, "g")], ["7", "y"]);

  await follow(page, { exact: "x y" });
  await page.reload();
  await page.getByTestId("exact").fill("");
  assert.equal(await typed(page, "f"), "");
  await page.locator("html[data-theme=dark][data-large]").waitFor();
});
