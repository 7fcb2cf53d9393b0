// The page in Firefox. Playwright drives only a Firefox of its own, so these tests use Puppeteer.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { PATIENCE, fragment, onPath } from "./support/browser.js";
import { near } from "./support/page.js";
import { DIST, serve } from "./support/site.js";

const executablePath = process.env.FIREFOX ?? onPath("firefox", "firefox-esr");
const TORSION = 0.294685;

const id = (name) => `[data-testid=${name}]`;

async function probe(page) {
  const status = await page.waitForSelector(
    `${id("status")}:is([data-state=ready], [data-state=error])`,
  );
  assert.equal(await status.evaluate((own) => own.dataset.state), "ready");
  return page.$eval(id("probe-value"), (own) => parseFloat(own.dataset.value));
}

describe("in Firefox", { skip: !executablePath && "Firefox is not installed" }, () => {
  let site, browser;
  before(async () => {
    site = await serve();
    browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: PATIENCE });
  });
  after(async () => {
    site?.close();
    await browser?.close();
  });

  async function visit(t, link, { url = site.url, width = 1280 } = {}) {
    const context = await browser.createBrowserContext();
    const [page, faults] = [await context.newPage(), []];
    page.on("pageerror", (error) => faults.push(String(error)));
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    page.setDefaultTimeout(PATIENCE);
    await page.setViewport({ width, height: 720 });
    await page.goto(url + fragment(link));
    return page;
  }

  test("it solves, follows the keyboard and a click, and draws", async (t) => {
    const page = await visit(t, { f: "1", g: "0", probe: "0,0" });
    near(await probe(page), TORSION, 1e-5);
    await page.focus(id("f"));
    await page.keyboard.press("End");
    await page.keyboard.type("0");
    near(await probe(page), 10 * TORSION, 1e-4);
    const peak = await page.$eval(id("plot"), ({ field }) =>
      field.values.reduce((most, u) => (u > most ? u : most), 0),
    );
    near(peak, 10 * TORSION, 1e-3);
    const { x, y, width, height } = await (await page.$(id("plot"))).boundingBox();
    await page.mouse.click(x + width / 2, y + height / 4);
    assert.ok((await probe(page)) < 9 * TORSION, "the probe did not move");
  });

  test("it trains a drawn domain, and finds its first mode", async (t) => {
    const page = await visit(t, { domain: "M0,0H2V1H0Z", study: "modes", probe: "1,0.5" });
    near(await probe(page), Math.SQRT2, 1e-3);
  });

  test("a long equation wraps on a phone", async (t) => {
    const link = { model: "square-reaction", exact: "exp(-(x^2 + 2y^2 + 1))" };
    const page = await visit(t, link, { width: 375 });
    await probe(page);
    const [length, excess] = await page.$eval(id("equation"), (box) => [
      box.textContent.length,
      box.scrollWidth - box.clientWidth,
    ]);
    assert.ok(length > 100, "the derived f is shown");
    assert.equal(excess, 0);
  });

  test("it works from a file", async (t) => {
    const url = pathToFileURL(join(DIST, "index.html")).href;
    near(await probe(await visit(t, { f: "1", g: "0", probe: "0,0" }, { url })), TORSION, 1e-5);
  });
});
