// The page on other people's hosts: from a file, in a sandbox, on a strict server, on a shared port.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { PATIENCE, useBrowser } from "./support/browser.js";
import { button, near, probe } from "./support/page.js";
import { DIST, serve } from "./support/site.js";

const shared = useBrowser();
const { visit } = shared;

const TORSION = 0.294685;
/** The hints to load modules early fail where no module can be loaded. */
const NO_ORIGIN = /CORS policy|ERR_FAILED/;

/** Solves, opens a second model, and trains a drawn one, which takes every kind of file. */
async function use(frame) {
  near(await probe(frame), TORSION, 1e-5);
  await button(frame, "Disc").click();
  near(await probe(frame), 0.25, 1e-5);
  await frame.evaluate(() => (location.hash = "domain=M-1,-1H1V1H-1Z&f=2&probe=0,0"));
  await frame.locator("[data-testid=status][data-state=training]").waitFor();
  near(await probe(frame), 2 * TORSION, 1e-5);
}

test("it works from a file", async (t) => {
  const page = await shared.browser.newPage();
  t.after(() => page.close());
  page.setDefaultTimeout(PATIENCE);
  await page.goto(`${pathToFileURL(join(DIST, "index.html"))}#f=1&probe=0,0`);
  await use(page);
});

async function sandboxed(t, site, expected) {
  const frame = `<iframe sandbox="allow-scripts" src="./#f=1&probe=0,0" width="1200" height="680">`;
  site.replaced.set("course.html", `<link rel="icon" href="icon.svg">${frame}</iframe>`);
  const page = await visit(t, "", { site: { url: `${site.url}course.html` }, expected });
  return (await page.locator("iframe").elementHandle()).contentFrame();
}

test("it works in a frame that allows only scripts", async (t) => {
  await use(await sandboxed(t, shared.site, NO_ORIGIN));
});

test("there it says why it cannot start, if a file is missing", async (t) => {
  const site = await serve();
  t.after(site.close);
  site.replaced.set("inline/app.bin.js", null);
  const frame = await sandboxed(t, site, /CORS policy|Failed to load/);
  assert.match(await frame.getByText("could not start").textContent(), /app\.bin .* sandboxed/);
});

test("it needs no extension but the web's own, offline too", async (t) => {
  const knows = [".html", ".css", ".js", ".svg", ".png", ".webp", ".wasm", ".bin"];
  const site = await serve({ knows });
  t.after(site.close);
  const page = await visit(t, { f: "1", probe: "0,0" }, { site });
  near(await probe(page), TORSION, 1e-5);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  // IIS is told of those that it may lack.
  assert.match(await readFile(join(DIST, "web.config"), "utf8"), /"\.wasm" mimeType[^]*"\.webp"/);
});

for (const [start, index] of [
  ["", "index.html"],
  ["notes.html", "notes.html"],
]) {
  test(`the next project on the same port is shown, from its ${index}`, async (t) => {
    const site = await serve();
    t.after(site.close);
    const page = await visit(t, "", { site, expected: /404/ });
    await page.waitForFunction(() => navigator.serviceWorker.controller);

    site.replaced.set("index.html", null);
    site.replaced.set("sw.js", null);
    site.replaced.set(index, `<link rel="icon" href="data:,"><script src="app.js"></script>`);
    site.replaced.set("app.js", "document.title = 'Another project'");
    await page.goto("about:blank");
    await page.goto(site.url + start);
    assert.equal(await page.title(), "Another project");
    assert.deepEqual(await page.evaluate(() => navigator.serviceWorker.getRegistrations()), []);
    assert.deepEqual(await page.evaluate(() => caches.keys()), []);
  });
}
