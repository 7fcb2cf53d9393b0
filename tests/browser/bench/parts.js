// Times real parts in the page: each case file from its drop, and gestures on the thermal bridge.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { PATIENCE, launch } from "../support/browser.js";
import { edit, placer } from "../support/editor.js";
import { button, centre, probe, ready } from "../support/page.js";
import { dropCase, parts } from "../support/parts.js";
import { ROOT, serve } from "../support/site.js";
import { instrument } from "./gestures.js";

const SECONDS = 3;
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (time) => `${(time / 1000).toFixed(2)} s`;

/** Runs in the page: notes the times of a drop, of each picture, of a release, and of the last answer. */
function note() {
  const times = (window.times = { pictures: [] });
  window.watch.drawn = () => times.pictures.push(performance.now());
  for (const kind of ["drop", "pointerup"]) addEventListener(kind, () => (times[kind] = performance.now()), true);
  new MutationObserver(() => {
    if (document.querySelector("[data-state=ready]")) times.ready = performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
}

/** A first visit, with nothing cached. */
async function open() {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block" });
  page.setDefaultTimeout(PATIENCE);
  await page.addInitScript(instrument);
  await page.goto(site.url);
  await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
  return page;
}

async function dropped(part) {
  const page = await open();
  await page.evaluate(note);
  await dropCase(page, part);
  if (part.eigenvalues) await button(page, "Modes").click();
  const u = await probe(page);
  const { drop, pictures, ready } = await page.evaluate(() => window.times);
  await page.close();
  return [pictures[0] - drop, ready - drop, part.u && Math.abs(u / part.u[0] - 1)];
}

/** Swings the pointer about a place, and gives the pictures a second and the time from its release to the answer. */
async function swing(page, [x, y], [right, down]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.evaluate(note);
  for (const start = performance.now(); performance.now() - start < 1000 * SECONDS; ) {
    const share = Math.abs((((performance.now() - start) / 700) % 2) - 1) - 1;
    await page.mouse.move(x - share * right, y - share * down);
  }
  await page.mouse.up();
  await ready(page);
  const times = await page.evaluate(() => window.times);
  const count = times.pictures.filter((time) => time < times.pointerup).length;
  return [Math.round(count / SECONDS), seconds(times.ready - times.pointerup)];
}

async function gestures(name, load, [inside, corner], by) {
  const page = await open();
  await load(page);
  await ready(page);
  row(`${name}: its slider`, ...(await swing(page, await centre(page.locator(".slider [type=range]")), [100, 0])));
  await edit(page);
  await button(page, "Snap").click();
  const at = await placer(page);
  row(`${name}: a material`, ...(await swing(page, at(inside), by)));
  await button(page, "Undo").click();
  await ready(page);
  row(`${name}: a vertex`, ...(await swing(page, at(corner), by)));
  await page.close();
}

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  console.log("\n| Dropped | Picture | Final | Error at the probe |\n|---|---|---|---|");
  const all = [];
  for (const part of await parts()) {
    const [first, last, error] = await dropped(part);
    all.push([first, last]);
    row(part.name, seconds(first), seconds(last), error?.toExponential(1) ?? "");
  }
  const sorted = [0, 1].map((k) => all.map((times) => times[k]).sort((a, b) => a - b));
  row("Median", ...sorted.map((times) => seconds(times[times.length >> 1])), "");
  row("Worst", ...sorted.map((times) => seconds(times.at(-1))), "");

  console.log("\n| Dragged | Pictures a second | Final, after letting go |\n|---|---|---|");
  const example = async (page) => {
    await button(page, "Examples").click();
    await page.locator("[data-example=bridge]").click();
  };
  await gestures("The balcony", example, [[0.075, 0.6], [0.4, 1.2]], [70, -40]);
  const page = await open();
  await button(page, "Examples").click();
  await page.locator("[data-example=well]").click();
  await ready(page);
  row("The quantum well: its slider", ...(await swing(page, await centre(page.locator(".slider [type=range]")), [100, 0])));
  await page.close();
  const text = await readFile(join(ROOT, "examples/thermal-bridge.toml"), "utf8");
  const roof = (page) => dropCase(page, { name: "roof", problem: text.replace(/^name = .*/, "") });
  await gestures("The roof", roof, [[0.15, 0.0445], [0.5, 0]], [70, 10]);
} finally {
  site.close();
  await browser.close();
}
