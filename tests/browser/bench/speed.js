// Measures the built site in Chromium. The argument is the back end: `cpu` or `webgpu`.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { PATIENCE, launch } from "../support/browser.js";
import { follow, ready } from "../support/page.js";
import { serve } from "../support/site.js";
import { dragRate, instrument, latencies } from "./gestures.js";

const BACKEND = process.argv[2] ?? "cpu";
const CARD = ["--enable-unsafe-webgpu", "--enable-gpu", "--enable-features=Vulkan"];
const MODELS = ["lshape", "annulus", "square"].flatMap((shape) => [
  `${shape}-reaction`,
  `${shape}-poisson`,
]);

const row = (what, figure) => console.log(`| ${what} | ${figure} |`);
const rank = (sorted, share) => sorted[Math.floor(share * sorted.length)];
const median = (values) =>
  rank(
    [...values].sort((a, b) => a - b),
    0.5,
  );
const seconds = (time) => `${(time / 1000).toFixed(1)} s`;
const spread = (times) =>
  [0.5, 0.95].map((share) => `${Math.round(rank(times, share))} ms`).join("; ");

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

/** Opens the page in a new profile, with nothing cached. */
async function open(browser, site, link) {
  const viewport = { width: 1280, height: 720 };
  const page = await browser.newPage({ viewport, serviceWorkers: "block" });
  page.setDefaultTimeout(PATIENCE);
  await page.addInitScript(instrument);
  await page.goto(`${site.url}#backend=${BACKEND}${link}`);
  if (BACKEND === "webgpu") {
    const isCard = async () =>
      (await navigator.gpu?.requestAdapter())?.info.isFallbackAdapter === false;
    assert.ok(
      await page.evaluate(isCard),
      "Chromium found no card, and software's time is not a GPU's",
    );
  }
  await ready(page);
  assert.equal(await page.getByTestId("status").getAttribute("data-backend"), BACKEND);
  return page;
}

async function opening(browser, site, link) {
  const times = [];
  for (let visit = 0; visit < 5; visit++) {
    const page = await open(browser, site, link);
    times.push(await page.evaluate(() => [window.watch.first, window.watch.ready]));
    await page.close();
  }
  return [0, 1].map((k) => seconds(median(times.map((pair) => pair[k])))).join("; ");
}

/** What has been asked for by the first picture, and by full accuracy. */
async function download(browser, site, link) {
  site.sent.length = 0;
  const page = await open(browser, site, link);
  const times = await page.evaluate(() =>
    [window.watch.first, window.watch.ready].map((time) => time + performance.timeOrigin),
  );
  await page.close();
  const until = (time) => {
    // A file that the worker needs too comes from the browser's cache, on any host that allows it.
    const bodies = new Map(
      site.sent.filter((own) => own.time <= time).map(({ name, body }) => [name, body]),
    );
    return [...bodies.values()].reduce((sum, body) => sum + gzipSync(body).length, 0);
  };
  return times.map((time) => `${Math.round(until(time) / 1000)} kB`).join("; ");
}

/** On each model a value becomes a flux: on one edge, and then on a part that splits edges. */
async function conditions(page, go) {
  const [changes, edits] = [
    { kind: [], split: [] },
    { data: [], h: [] },
  ];
  const change = async (gesture) => {
    const start = performance.now();
    const [first] = await page.evaluate(latencies, [gesture, 1]);
    await ready(page);
    changes[gesture].push([first, performance.now() - start]);
  };
  for (const model of MODELS) {
    await go(`model=${model}&f=1&bc=all:u=0`);
    await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
    await change("kind");
    for (const [gesture, times] of Object.entries(edits)) {
      times.push(...(await page.evaluate(latencies, [gesture, 30])));
    }
    await change("split");
  }
  for (const [gesture, pairs] of Object.entries(changes)) {
    const slowest = (k) => `${Math.round(Math.max(...pairs.map((pair) => pair[k])))} ms`;
    row(`A new ${gesture}, at worst: first picture; full accuracy`, [0, 1].map(slowest).join("; "));
  }
  for (const [gesture, times] of Object.entries(edits)) {
    row(`Editing its ${gesture}`, spread(times.sort((a, b) => a - b)));
  }
}

const [site, browser] = await Promise.all([serve(), launch(BACKEND === "webgpu" ? CARD : [])]);
try {
  console.log(`\n| The page, with \`backend=${BACKEND}\` | Measured |\n|---|---|`);
  row("Opening: first picture; full accuracy", await opening(browser, site, ""));
  row("Download until each, gzipped", await download(browser, site, ""));
  row(`Opening \`${MODELS[0]}\``, await opening(browser, site, `&model=${MODELS[0]}`));

  row("Its download", await download(browser, site, `&model=${MODELS[0]}`));

  const page = await open(browser, site, "");
  const go = (link) => follow(page, `backend=${BACKEND}&${link}`).then(() => ready(page));
  await page.evaluate(() => (window.watch.long = []));
  row(
    "Slider to pixels: median; 95th percentile",
    spread(await page.evaluate(latencies, ["slide", 200])),
  );
  const sizes = [await memory(browser)];
  row("Keystroke to pixels", spread(await page.evaluate(latencies, ["type", 1000])));
  sizes.push(await memory(browser));
  await conditions(page, go);
  await go("show=green&probe=0.4,-0.4");
  row(
    "Dragging the source of G",
    `${Math.round(await page.evaluate(dragRate, 256))} pictures a second`,
  );
  const long = await page.evaluate(() => window.watch.long);
  row(
    "Main-thread tasks over 50 ms meanwhile",
    long.map(({ time }) => `${time} ms`).join(", ") || "none",
  );
  for (let change = 0; change < 50; change++) {
    await go(`model=${MODELS[change % MODELS.length]}`);
    if (change % 25 === 24) sizes.push(await memory(browser));
  }
  row(
    "Memory before and after 1,000 edits, then after 25 and 50 changes of model",
    `${sizes.join(", ")} MB`,
  );
} finally {
  site.close();
  await browser.close();
}
