// A phone, a keyboard alone, and axe-core.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { PHONE, assertAccessible, button, follow, linked, near, probe, ready } = user;

/** Puts most of the controls on the page at once. */
const BUSY =
  "f=&exact=k%20x%5E2&bc=top:insulated&source=0.5,0.5,1&cut=-1,0,1,0&show=green&lesson=wall,2";

test("at 375 px it fits, and works by touch", async (t) => {
  const page = await visit(t, { f: "0", g: "x", probe: "0,0" }, PHONE);
  await button(page, "Disc").tap();
  await ready(page);
  assert.deepEqual(await linked(page, "model"), ["disc-poisson"]);
  await page.getByTestId("plot").scrollIntoViewIfNeeded();
  const [x, y] = await user.centre(page.getByRole("button", { name: /^Probe/ }));
  await page.touchscreen.tap(x + 60, y);
  const tapped = await probe(page);
  assert.ok(tapped > 0.3, `${tapped}`);

  const finger = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) =>
    finger.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", { x: x + 60, y });
  for (const step of [1, 2, 3])
    await touch("touchMove", { x: x + 60 - 40 * step, y: y + 10 * step });
  await touch("touchEnd");
  near(await probe(page), -tapped, 0.02);

  for (const link of [BUSY, `${BUSY}&large=1`]) {
    await follow(page, link);
    await ready(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375, link);
  }
  await assertAccessible(page);
});

test("at 375 px a long equation wraps, and every layer is in sight", async (t) => {
  const page = await visit(t, { model: "square-reaction", exact: "exp(-(x^2 + 2y^2 + 1))" }, PHONE);
  await ready(page);
  const equation = page.getByTestId("equation");
  assert.ok((await equation.textContent()).length > 100, "the derived f is shown");
  for (const part of [equation, page.locator(".bar")]) {
    assert.equal(await part.evaluate((box) => box.scrollWidth - box.clientWidth), 0);
  }
});

test("it works by keyboard alone", async (t) => {
  const page = await visit(t, { f: "0", g: "0", probe: "0,0" });
  await ready(page);
  const { keyboard } = page;
  const reach = async (target) => {
    for (let presses = 0; presses < 80; presses++) {
      await keyboard.press("Tab");
      if (await target.evaluate((element) => element === document.activeElement)) return;
    }
    assert.fail(`Tab never reaches ${target}`);
  };
  await reach(page.getByRole("button", { name: /^Probe/ }));
  for (let presses = 0; presses < 3; presses++) await keyboard.press("ArrowUp");
  await reach(button(page, "Disc"));
  await keyboard.press("Space");
  await reach(page.getByTestId("g"));
  await keyboard.type("y");
  const u = await probe(page);
  assert.ok(u > 0.1);
  near(u, Number((await linked(page, "probe"))[0].split(",")[1]), 1e-5);

  await reach(button(page, "Lessons"));
  await keyboard.press("Enter");
  await reach(page.getByRole("button", { name: /What is a Green’s function/ }));
  await keyboard.press("Enter");
  await reach(button(page, "Next"));
  await keyboard.press("Enter");
  assert.deepEqual(await linked(page, "lesson"), ["green,2"]);
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds nothing serious in the ${colorScheme}`, async (t) => {
    const page = await visit(t, BUSY, { colorScheme });
    await ready(page);
    await assertAccessible(page);
    await page.locator("[data-name=top]").press("Enter");
    await page.getByTestId("g").fill("sin(");
    await assertAccessible(page);
    for (const sheet of ["Examples", "Lessons", "Model", "Share", "Help"]) {
      await button(page, sheet).click();
      await page.locator(".sheet > :nth-child(2)").waitFor();
      await assertAccessible(page);
      await page.keyboard.press("Escape");
    }
  });
}
