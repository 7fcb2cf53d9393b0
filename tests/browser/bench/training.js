// Opens each sketch by its link, in a new profile, and times its training in the page. Any
// arguments are parts of the names of those to open.

import { PATIENCE, fragment, launch } from "../support/browser.js";
import { probe } from "../support/page.js";
import { serve } from "../support/site.js";
import { sketches } from "../support/sketches.js";
import { instrument } from "./gestures.js";

const wanted = process.argv.slice(2);
const seconds = (time) => `${(time / 1000).toFixed(1)} s`;

function row(name, [first, trained, final, learned, error, longest]) {
  const cells = [...[first, trained, final, learned].map(seconds), error.toExponential(0)];
  console.log(`| ${name} | ${cells.join(" | ")} | ${longest ? `${longest} ms` : "none"} |`);
}

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  console.log(
    "\n| Sketch | First picture | Trained | Final | By the kernel | Error at the probe | Task over 50 ms |",
  );
  console.log("|---|---|---|---|---|---|---|");
  const rows = [];
  for (const { name, link, u, size } of await sketches()) {
    if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
    const page = await browser.newPage({
      viewport: { width: 1280, height: 720 },
      serviceWorkers: "block",
    });
    page.setDefaultTimeout(PATIENCE);
    await page.addInitScript(instrument);
    await page.goto(site.url + fragment(link));
    const error = Math.abs((await probe(page)) - u) / size;
    const { first, training, ready, long } = await page.evaluate(() => window.watch);
    await page.getByTestId("engine").filter({ hasNotText: "until" }).waitFor();
    const learned = await page.evaluate(() => performance.now());
    const longest = Math.max(
      0,
      ...long.filter(({ start }) => start > training[0]).map(({ time }) => time),
    );
    rows.push([first, training[1], ready, learned, error, longest]);
    row(name, rows.at(-1));
    await page.close();
  }
  const columns = rows[0].map((_, k) => rows.map((own) => own[k]).sort((a, b) => a - b));
  row(
    "Median",
    columns.map((column) => column[column.length >> 1]),
  );
  row(
    "Worst",
    columns.map((column) => column.at(-1)),
  );
} finally {
  site.close();
  await browser.close();
}
