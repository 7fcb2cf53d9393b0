// Times modes and animation in the page, on the built-in models.

import { PATIENCE, launch } from "../support/browser.js";
import { button, follow, ready } from "../support/page.js";
import { serve } from "../support/site.js";
import { instrument } from "./gestures.js";

const MODELS = ["square", "lshape", "annulus"]
  .flatMap((shape) => [`${shape}-poisson`, `${shape}-reaction`])
  .concat("disc-poisson");

/** Presses a button, and gives the seconds until the next picture and until the page is ready. */
async function press(label) {
  const start = performance.now();
  const drawn = new Promise((done) => (window.watch.drawn = done));
  [...document.querySelectorAll("button")].find((own) => own.textContent === label).click();
  await drawn;
  const first = performance.now();
  while (!document.querySelector("[data-state=ready]")) await new Promise(requestAnimationFrame);
  return [first, performance.now()].map((time) => (time - start) / 1000);
}

/** Pictures a second, over the next three. */
async function rate() {
  let pictures = 0;
  window.watch.drawn = () => pictures++;
  await new Promise((done) => setTimeout(done, 3000));
  return Math.round(pictures / 3);
}

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const columns = ["Model", "Six modes", "Refined", "A first strike", "The next", "Refined", "Map", "3D"];
  console.log(`\n| ${columns.join(" | ")} |\n|${"---|".repeat(columns.length)}`);
  for (const model of MODELS) {
    const viewport = { width: 1280, height: 720 };
    const options = { viewport, serviceWorkers: "block", reducedMotion: "reduce" };
    const page = await browser.newPage(options);
    page.setDefaultTimeout(PATIENCE);
    await page.addInitScript(instrument);
    await page.goto(`${site.url}#model=${model}&f=1`);
    await ready(page);
    await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
    const modes = await page.evaluate(press, "Modes");
    await follow(page, `model=${model}&f=0`);
    await ready(page);
    const [first] = await page.evaluate(press, "Wave");
    await page.getByRole("button", { name: /^Probe/ }).press("ArrowUp");
    await ready(page);
    const [next, refined] = await page.evaluate(press, "Strike at ξ");
    await button(page, "Play").click();
    const map = await page.evaluate(rate);
    await button(page, "3D").click();
    const seconds = [...modes, first, next, refined].map((time) => `${time.toFixed(2)} s`);
    const rates = [map, await page.evaluate(rate)].map((count) => `${count} a second`);
    console.log(`| ${[model, ...seconds, ...rates].join(" | ")} |`);
    await page.close();
  }
} finally {
  site.close();
  await browser.close();
}
