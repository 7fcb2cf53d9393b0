// Boundary conditions: by clicking an edge, by typing and from a link; and the totals.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { button, linked, message, near, probe, ready, settled } = user;

const label = (page, name) => page.locator(`[data-testid=edge][data-name="${name}"]`);

/** One of the totals, once they belong to the present data. */
async function total(page, key) {
  await ready(page);
  const cell = page.locator(`[data-testid=totals][aria-busy=false] [data-total="${key}"]`);
  return Number(await cell.getAttribute("data-value"));
}

/** Clicks the plot at these shares of the domain's box, from its top left. */
async function click(page, across, down) {
  const plot = page.getByTestId("plot");
  const [x, y, width, height] = await plot.evaluate(({ field }) => field.place);
  await plot.click({ position: { x: x + across * width, y: y + down * height } });
}

test("a click on an edge chooses its condition, and its data is live", async (t) => {
  const page = await visit(t, { f: "0", g: "0", probe: "0.5,0.2" });
  await ready(page);
  const card = page.getByTestId("edge-card");
  for (const [place, kind] of [
    [[0.15, 0], "Insulated"],
    [[0.85, 1], "Insulated"],
    [[1, 0.8], "Flux"],
  ]) {
    await click(page, ...place);
    await button(card, kind).click();
  }
  await page.getByTestId("edge-data").fill("2 (u - 5)");
  near(await probe(page), 3, 1e-5);
  assert.deepEqual(await linked(page, "probe"), ["0.5,0.2"]);
  assert.deepEqual(await linked(page, "bc"), [
    "top: insulated",
    "bottom: insulated",
    "right: flux = 2 (u - 5)",
  ]);
  assert.ok((await user.drawnError(page, (x) => 2 * (x + 1))) < 1e-3);
  assert.equal(await label(page, "right").textContent(), "right convection");
  near(await total(page, "flux left"), 4, 1e-4);
  near(await total(page, "energy"), 16, 1e-3);

  await page.getByTestId("edge-data").fill("u^2 + flux^2");
  assert.equal(await settled(page), "error");
  assert.match(await card.textContent(), /not linear in u/);
  await button(card, "g").click();
  near(await probe(page), 0, 1e-9);
  await page.keyboard.press("Escape");
  assert.equal(await card.count(), 0);
});

test("a link carries conditions, and the page agrees with the command line", async (t) => {
  const bc = ["all: insulated", "bottom where x < 0: u = 0", "right: u = k"];
  const page = await visit(t, { f: "1", bc, slider: "k,2,0,5", probe: "0.1,-0.6" });
  const flags = [...bc.flatMap((text) => ["--bc", text]), "--set", "k=2", "--f", "1"];
  const printed = await user.gfnet("solve", "square-poisson", ...flags, "--at", "0.1,-0.6", "--totals", "--json");
  const { points, totals } = JSON.parse(printed);
  const u = await probe(page);
  const error = Number(await page.getByTestId("probe-value").getAttribute("data-error"));
  assert.ok(error < 1e-4, `${error}`);
  near(u, points[0].u, 3 * error + 1e-6);
  near(await total(page, "integral"), totals.integral, 1e-4);
  near(await total(page, "flux right"), totals.flux.right, 1e-4);
  assert.equal(await label(page, "bottom").textContent(), "bottom mixed");
  assert.equal(await message(page), "");
});

test("a refused condition says why, and stays to be mended", async (t) => {
  const page = await visit(t, { f: "1", bc: "all: insulated", probe: "0,0" });
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /imbalance of 4/);
  const box = page.getByTestId("bc");
  await box.fill("<b>rim</b>: u = 1");
  await page.getByTestId("message").getByText("<b>rim</b>").waitFor();
  assert.match(await message(page), /left, right, bottom, top/);
  await box.fill("all: flux = 0.5");
  near(await probe(page), 1 / 6, 1e-5);
  await button(page, "Remove boundary condition 1").click();
  near(await probe(page), 0.2946854, 1e-6);
});

test("another model passes over the conditions that it has no names for", async (t) => {
  const page = await visit(t, { f: "1", bc: ["outer: flux = u", "left: u = 1"] });
  await ready(page);
  await button(page, "Disc").click();
  await label(page, "outer").waitFor();
  near(await total(page, "flux all"), Math.PI, 1e-5);
  assert.ok(await page.getByText("Set aside on left").isVisible());
});

for (const [device, options] of [["a desk", {}], ["a phone", user.PHONE]]) {
  test(`on ${device} a card shows the condition that holds, takes the focus and covers nothing`, async (t) => {
    const bc = ["right: u = 7", "Left: u=100", "top, bottom, right: insulated"];
    const page = await visit(t, { f: "0", bc }, options);
    await ready(page);
    const card = page.getByTestId("edge-card");
    for (const [edge, kind] of [["bottom", "Insulated"], ["right", "Insulated"], ["left", "Value"]]) {
      await label(page, edge).press("Enter");
      await card.and(page.getByLabel(`Condition on ${edge}`)).locator("[aria-pressed=true]:focus").getByText(kind).waitFor();
    }
    const [own, stage] = [await card.boundingBox(), await page.locator(".stage").boundingBox()];
    assert.ok(own.x >= stage.x + stage.width - 1 || own.y >= stage.y + stage.height - 1);
    for (const kind of ["Value", "Insulated", "Value"]) await button(card, kind).click();
    assert.equal(await page.getByTestId("edge-data").inputValue(), "100");
    await label(page, "right").press("Enter");
    await button(card.and(page.getByLabel("Condition on right")), "Value").click();
    near(await probe(page), 53.5, 1e-3);
  });
}
