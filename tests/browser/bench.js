// Measures the built site on the CPU back end, and prints the figures as a Markdown table.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { PATIENCE, launch } from "./support/browser.js";
import { follow, ready } from "./support/page.js";
import { DIST, serve } from "./support/site.js";

/** Runs in the page before its own scripts: notes each picture as it reaches the canvas. */
function instrument() {
  const watch = (window.watch = { longest: 0, drawn: () => {} });
  const { drawImage } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.drawImage = function (...args) {
    drawImage.apply(this, args);
    watch.first ??= performance.now();
    watch.drawn();
  };
  new MutationObserver(() => {
    if (document.querySelector("[data-state=ready]")) watch.ready ??= performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
  new PerformanceObserver((tasks) => {
    for (const task of tasks.getEntries()) watch.longest = Math.max(watch.longest, task.duration);
  }).observe({ type: "longtask" });
}

/** Runs in the page: the sorted milliseconds from each of `count` inputs to its picture. */
async function latencies([gesture, count]) {
  const box = document.querySelector("[data-testid=f]");
  const probe = document.querySelector(".probe");
  const gestures = {
    type(step) {
      box.value = `${step + 2} + 60 sin(3x) sin(3y + x)`;
      box.dispatchEvent(new Event("input", { bubbles: true }));
    },
    drag(step) {
      const key = ["ArrowUp", "ArrowLeft", "ArrowDown", "ArrowRight"][(step >> 4) % 4];
      probe.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    },
  };
  const times = [];
  for (let step = 0; step < count; step++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    await new Promise((drawn) => {
      window.watch.drawn = drawn;
      gestures[gesture](step);
    });
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

/** The private resident memory of the page's process in MB, where Linux tells it. */
async function memory(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const size = async ({ id }) => {
    const status = await readFile(`/proc/${id}/status`, "utf8").catch(() => "");
    return Number(status.match(/RssAnon:\s*(\d+)/)?.[1]) / 1000;
  };
  const renderers = processInfo.filter(({ type }) => type === "renderer");
  return Math.round(Math.max(...(await Promise.all(renderers.map(size)))));
}

const row = (what, figure) => console.log(`| ${what} | ${figure} |`);
const ms = (time) => `${Math.round(time)} ms`;
const spread = (times) =>
  [0.5, 0.95].map((rank) => ms(times[Math.floor(rank * times.length)])).join("; ");

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const page = await browser.newPage({
    viewport: { width: 1280, height: 720 },
    serviceWorkers: "block",
  });
  page.setDefaultTimeout(PATIENCE);
  const files = new Set();
  page.on("request", (request) => files.add(request.url().slice(site.url.length) || "index.html"));
  await page.addInitScript(instrument);
  await page.goto(`${site.url}#backend=cpu`);
  await ready(page);
  const opening = await page.evaluate(() => [window.watch.first, window.watch.ready]);
  const contents = await Promise.all([...files].map((file) => readFile(join(DIST, file))));
  const bytes = contents.reduce((sum, content) => sum + gzipSync(content).length, 0);

  console.log("| The page, on the CPU | Measured |\n|---|---|");
  row("Download before the first picture, gzipped", `${Math.round(bytes / 1000)} kB`);
  row("First picture; full accuracy", opening.map(ms).join("; "));
  await page.evaluate(() => (window.watch.longest = 0));
  row(
    "Keystroke to pixels: median; 95th percentile",
    spread(await page.evaluate(latencies, ["type", 200])),
  );
  const sizes = [await memory(browser)];
  await page.evaluate(latencies, ["type", 800]);
  sizes.push(await memory(browser));
  await follow(page, "backend=cpu&show=green&probe=0.4,-0.4");
  await ready(page);
  row(
    "A move of ξ to pixels of G: median; 95th percentile",
    spread(await page.evaluate(latencies, ["drag", 192])),
  );
  const longest = await page.evaluate(() => window.watch.longest);
  row("Longest task on the main thread meanwhile", longest ? ms(longest) : "under 50 ms");
  for (let change = 1; change <= 50; change++) {
    await follow(page, `backend=cpu&model=${change % 2 ? "disc" : "square"}-poisson`);
    await ready(page);
    if (change % 25 === 0) sizes.push(await memory(browser));
  }
  row(
    "Memory after 200 and 1,000 edits, then 25 and 50 changes of model",
    `${sizes.join(", ")} MB`,
  );
} finally {
  site.close();
  await browser.close();
}
