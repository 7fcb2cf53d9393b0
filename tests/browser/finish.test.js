// Small things that a user would trip over.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { edit } from "./support/editor.js";
import * as user from "./support/page.js";
import { serve } from "./support/site.js";

const { visit } = useBrowser();
const { PHONE, button, follow, linked, ready } = user;

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const anyOverlap = (boxes) => boxes.some((box, k) => boxes.slice(0, k).some((other) => overlap(box, other)));

/** Runs before the page's own scripts: notes where the canvas's level labels were last written. */
function noteLabels() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    if (!window.isPainting) window.labels = [];
    window.isPainting = true;
    queueMicrotask(() => (window.isPainting = false));
    const size = this.measureText(text);
    const corner = this.getTransform().transformPoint({ x: x - size.actualBoundingBoxLeft, y: y - size.actualBoundingBoxAscent });
    if (/\d/.test(text)) window.labels.push({ x: corner.x, y: corner.y, width: size.width, height: 8 });
    fillText.call(this, text, x, y);
  };
}

test("the colour bar's labels keep apart", async (t) => {
  const page = await visit(t, "", { viewport: { width: 1280, height: 800 } });
  await page.evaluate(noteLabels);
  await ready(page);
  await follow(page, "lesson=learning,4");
  await ready(page);
  const labels = await page.evaluate(() => window.labels);
  assert.ok(labels.length > 10 && !anyOverlap(labels));
});

test("a phone's first screen has f and the plot, and nothing lies on anything else", async (t) => {
  const page = await visit(t, { model: "lshape-poisson", f: "1", bc: "outer.3, outer.4: insulated" }, PHONE);
  await ready(page);
  for (const part of ["f", "plot"]) {
    const { y, height } = await page.getByTestId(part).boundingBox();
    assert.ok(y + height <= PHONE.viewport.height, part);
  }
  assert.equal(await page.getByTestId("f").getAttribute("autocorrect"), "off");
  const boxes = (locator) => locator.evaluateAll((all) => all.map((own) => own.getBoundingClientRect().toJSON()));
  assert.ok(!anyOverlap(await boxes(page.locator(".edge:not(.cramped)"))));
  await button(page, "Green’s function").tap();
  await ready(page);
  assert.equal(await page.locator(".flag").textContent(), "");

  await follow(page, { domain: "M0,0L2,1L2,0L0,1Z", f: "1" });
  await page.locator("[data-testid=sketch]:focus").waitFor();
  assert.ok(!anyOverlap(await boxes(page.locator(".message, .tools, .details"))));
});

test("the tools' keys work after a click on the toolbar", async (t) => {
  const page = await visit(t, { f: "1" });
  await ready(page);
  await edit(page);
  await button(page, "Subtract").click();
  await page.keyboard.press("e");
  await button(page, "Ellipse").and(page.locator("[aria-pressed=true]")).waitFor();
});

test("a double click removes one source, and a lesson's own strike is no change of problem", async (t) => {
  const page = await visit(t, { f: "0", source: ["0.1,0.1,1", "0.2,0.2,2", "0.3,0.3,3"] }, { reducedMotion: "reduce" });
  await button(page, "Remove source 1").dblclick();
  assert.equal((await linked(page, "source")).length, 2);
  await follow(page, "lesson=drums,4");
  await ready(page);
  await button(page, "Strike at ξ").click();
  await page.waitForFunction(() => location.hash.includes("velocity"));
  assert.ok(await button(page, "Restore it").isHidden());
  assert.deepEqual(await linked(page, "displaced"), []);
});

test("a host that is busy or bars the way leaves the offline copy", async (t) => {
  const site = await serve();
  t.after(site.close);
  const page = await visit(t, { f: "1" }, { site, expected: /429|403/ });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  for (const status of [429, 403]) {
    site.replaced.set("index.html", status);
    await page.reload();
    await ready(page);
    assert.equal((await page.evaluate(() => caches.keys())).length, 1);
  }
});
