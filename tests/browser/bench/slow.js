// What it costs to have a slow adapter timed: the page and `gfnet train`, each left to choose, against
// the same held to the CPU. A software adapter stands in for the slow card.

import assert from "node:assert/strict";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PATIENCE, launch } from "../support/browser.js";
import { SOFTWARE_ADAPTER, poseAsCard, serveSpied } from "../support/gpu.js";
import { follow, ready, run } from "../support/page.js";
import { ROOT } from "../support/site.js";

/** Single runs on shared cores differ by a quarter, which is more than what is sought. */
const REPEATS = 9;
/** Milliseconds after an answer at which the page is busy with the adapter. */
const IN_MID_TRIAL = 2000;

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** `measure` takes whether the choice is free, and gives a time for each name. */
async function compare(names, measure) {
  const runs = [[], []];
  for (let k = 0; k < 2 * REPEATS; k++) runs[k % 2].push(await measure(k % 2 === 1));
  names.forEach((name, k) => {
    const median = (own) => own.map((times) => times[k]).sort((a, b) => a - b)[REPEATS >> 1];
    const [cpu, free] = runs.map(median);
    console.log(`| ${name} | ${cpu.toFixed(1)} s | ${free.toFixed(1)} s | ${(free / cpu).toFixed(2)} |`);
  });
}

async function visit(site, isFree) {
  const browser = await launch(SOFTWARE_ADAPTER);
  try {
    const page = await browser.newPage({ serviceWorkers: "block" });
    page.setDefaultTimeout(PATIENCE);
    const open = (link) => follow(page, { ...link, ...(isFree ? {} : { backend: "cpu" }) });
    const timed = (step) => seconds(() => step.then(() => ready(page)));
    const times = [await timed(page.goto(`${site.url}#f=1${isFree ? "" : "&backend=cpu"}`))];
    await page.waitForTimeout(IN_MID_TRIAL);
    times.push(await timed(open({ model: "lshape-reaction", f: "1" })));
    await page.getByTestId("status").click();
    await page.getByText(isFree ? "The CPU is quicker" : "as you chose").waitFor();
    await page.keyboard.press("Escape");
    times.push(await timed(open({ model: "annulus-reaction", f: "1" })));
    return [...times, times.reduce((sum, time) => sum + time)];
  } finally {
    await browser.close();
  }
}

async function train(folder, problem, isFree) {
  const options = ["-o", join(folder, "model.gfnet"), "--device", isFree ? "auto" : "cpu"];
  const env = { ...process.env, GFNET_TRY_SOFTWARE: "1" };
  return seconds(async () => {
    const file = join(ROOT, "examples", `${problem}.toml`);
    const { stderr } = await run(process.env.GFNET_BIN, ["train", file, ...options], { env });
    // The long one must have tried the adapter.
    if (isFree && problem !== "plate") assert.match(stderr, /CPU alone, since a step's sums took/);
  });
}

const [site, folder] = await Promise.all([serveSpied(poseAsCard), mkdtemp(join(tmpdir(), "gfnet-"))]);
try {
  console.log("\n| With a slow adapter | The CPU | Left to choose | Ratio |\n|---|---|---|---|");
  const steps = ["Opening the page", "A second model, in mid-trial", "A third, after it", "All three"];
  await compare(steps, (isFree) => visit(site, isFree));
  for (const problem of ["plate", "square-poisson"]) {
    await compare([`Training \`${problem}.toml\``], async (isFree) => [await train(folder, problem, isFree)]);
  }
} finally {
  site.close();
  await rm(folder, { recursive: true });
}
