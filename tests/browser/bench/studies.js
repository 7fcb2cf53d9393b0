// Times modes, heat and waves in the page, on the built-in models and on the sketches. Any arguments are
// parts of the names of those to open.

import { PATIENCE, fragment, launch } from "../support/browser.js";
import { button, follow, ready } from "../support/page.js";
import { serve } from "../support/site.js";
import { sketches } from "../support/sketches.js";
import { instrument } from "./gestures.js";

const MODELS = ["square", "lshape", "annulus"]
  .flatMap((shape) => [`${shape}-poisson`, `${shape}-reaction`])
  .concat("disc-poisson");
const COLUMNS = ["Six modes", "Heat from f = 1", "A hot spot", "A first strike", "The next"];

/** Presses a button, and gives the seconds until the page has its final answer. */
async function press(label) {
  const start = performance.now();
  let isDrawn = false;
  window.watch.drawn = () => (isDrawn = true);
  [...document.querySelectorAll("button")].find((own) => own.textContent === label).click();
  while (!isDrawn || !document.querySelector("[data-state=ready]")) {
    if (document.querySelector("[data-state=error]") || performance.now() - start > 60_000) {
      throw new Error(`${label}: ${document.querySelector("[data-testid=message]").textContent}`);
    }
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / 1000;
}

/** Pictures a second, over the next three. */
async function rate() {
  let pictures = 0;
  window.watch.drawn = () => pictures++;
  await new Promise((done) => setTimeout(done, 3000));
  return Math.round(pictures / 3);
}

/** Opens a steady problem, and waits until the page has nothing left to do. */
async function rest(page, link) {
  await follow(page, link);
  await ready(page);
  await page.getByTestId("engine").filter({ hasNotText: "until" }).waitFor();
  await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
}

/** The seconds of each column, and the pictures a second in the map and in 3D. */
async function measure(page, domain) {
  const times = [];
  for (const [f, study] of [
    ["1", "Modes"],
    ["1", "Heat"],
    ["0", "Heat"],
    ["0", "Wave"],
  ]) {
    await rest(page, { ...domain, f, g: "0" });
    times.push(await page.evaluate(press, study));
  }
  // The next strike must land elsewhere, and beside a wall the probe is not free to move every way.
  const place = () => page.getByLabel(/^[xy] of the probe/).evaluateAll((all) => all.map((own) => Number(own.value)));
  const [x, y] = await place();
  for (const key of ["ArrowUp", "ArrowLeft", "ArrowDown", "ArrowRight"]) {
    await page.getByRole("button", { name: /^Probe/ }).press(key);
    const [nowX, nowY] = await place();
    if (Math.hypot(nowX - x, nowY - y) > 0.015) break;
  }
  await ready(page);
  times.push(await page.evaluate(press, "Strike at ξ"));
  await button(page, "Play").click();
  const map = await page.evaluate(rate);
  await button(page, "3D").click();
  return [times, [map, await page.evaluate(rate)]];
}

const wanted = process.argv.slice(2);
const row = (cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (time) => `${time.toFixed(2)} s`;
const groups = {
  models: MODELS.map((model) => ({ name: model, link: { model } })),
  sketches: await sketches(),
};
const [site, browser] = await Promise.all([serve(), launch()]);
try {
  console.log();
  row(["Domain", ...COLUMNS, "Map", "3D"]);
  console.log(`|${"---|".repeat(COLUMNS.length + 3)}`);
  for (const [group, domains] of Object.entries(groups)) {
    const rows = [];
    for (const { name, link } of domains) {
      if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
      const viewport = { width: 1280, height: 720 };
      const page = await browser.newPage({ viewport, serviceWorkers: "block", reducedMotion: "reduce" });
      page.setDefaultTimeout(PATIENCE);
      await page.addInitScript(instrument);
      await page.goto(site.url + fragment({ ...link, f: "2" }));
      await ready(page);
      const [times, rates] = await measure(page, link);
      rows.push(times);
      row([name, ...times.map(seconds), ...rates.map((count) => `${count} a second`)]);
      await page.close();
    }
    if (rows.length === 0) continue;
    const columns = COLUMNS.map((_, k) => rows.map((times) => times[k]).sort((a, b) => a - b));
    row([`Median of the ${group}`, ...columns.map((column) => seconds(column[column.length >> 1])), "", ""]);
    row([`Worst of the ${group}`, ...columns.map((column) => seconds(column.at(-1))), "", ""]);
  }
} finally {
  site.close();
  await browser.close();
}
