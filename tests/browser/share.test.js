// Links, stored models, export, embedding and use offline.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";
import { DIST, ROOT, serve } from "./support/site.js";

const shared = useBrowser();
const { visit } = shared;
const { builtIn, button, follow, linked, message, near, probe, ready, settled, upload } = user;

/** A file that is not in storage is looked for on the site. */
const MISSING = { expected: /404/ };

test("the address restores the whole state, and back and forward work", async (t) => {
  const page = await visit(t, { f: "1" });
  const first = await probe(page);
  await button(page, "Disc").click();
  await page.getByTestId("g").pressSequentially("k + x");
  await page.getByRole("slider", { name: "k" }).press("End");
  for (const name of ["Point source", "Flux", "Cut", "Source part"])
    await button(page, name).click();
  const last = await probe(page);

  const copy = await visit(t, new URL(page.url()).hash.slice(1));
  assert.equal(await probe(copy), last);
  assert.equal(await user.pixels(copy), await user.pixels(page));

  let steps = 0;
  for (; (await linked(page, "model")).length > 0; steps++) await page.goBack();
  assert.ok(steps >= 7 && steps <= 11, `${steps} steps back`);
  near(await probe(page), first, 0);
  assert.equal(await page.getByTestId("g").inputValue(), "");
  for (; steps > 0; steps--) await page.goForward();
  near(await probe(page), last, 0);
});

test("a damaged link opens the opening example with a message", async (t) => {
  const page = await visit(t);
  const opening = await probe(page);
  for (const link of ["model=lshape-poisson&f=1%2", "model=nothing&f=1", "f=1&probe=0.5"]) {
    await follow(page, link);
    assert.equal(await probe(page), opening);
    assert.match(await message(page), /damaged/);
  }
});

test("an opened model survives a reload, is asked for by name, and can be removed", async (t) => {
  const page = await visit(t, { f: "1", probe: "0,0" }, MISSING);
  await upload(page, "my drum.gfnet", await builtIn("disc-poisson"));
  near(await probe(page), 0.25, 1e-5);
  await page.reload();
  near(await probe(page), 0.25, 1e-5);

  const other = await visit(t, new URL(page.url()).hash.slice(1), MISSING);
  assert.equal(await settled(other), "error");
  assert.match(await message(other), /my drum\.gfnet/);
  const asking = other.waitForEvent("filechooser");
  await button(other, "Open the file…").click();
  const buffer = await builtIn("disc-poisson");
  await (await asking).setFiles({ name: "my drum.gfnet", buffer, mimeType: "" });
  near(await probe(other), 0.25, 1e-5);

  await button(page, "Remove my drum.gfnet").click();
  await button(page, "my drum.gfnet").waitFor({ state: "detached" });
  near(await probe(page), 0.294685, 1e-5);
  await page.goBack();
  assert.equal(await settled(page), "error");
});

test("text from a formula, a link or a model stays text", async (t) => {
  const markup = "<img src=x class=planted onerror=alert(1)>";
  const model = await user.roughModel(t, markup);
  const page = await visit(t, "", MISSING);
  for (const link of [{ f: markup }, { show: markup }, { file: markup }]) {
    await follow(page, link);
    await settled(page);
    assert.match(await message(page), /<img/);
    assert.equal(await page.locator(".planted").count(), 0);
  }
  await follow(page, { domain: "M0,0H1V1Z", name: markup });
  await button(page, `Remove ${markup}`).waitFor();
  await upload(page, `${markup}.gfnet`, await readFile(model));
  await ready(page);
  await button(page, "Model").click();
  assert.equal(await page.locator(".name").textContent(), markup);
  assert.equal(await page.locator(".planted").count(), 0);
});

test("the plot is saved as CSV and VTU", async (t) => {
  const page = await visit(t, { model: "disc-poisson", f: "4", g: "x" });
  await ready(page);
  await button(page, "Share").click();
  const save = (kind) =>
    user.download(t, page, () =>
      page.getByRole("button", { name: new RegExp(`^${kind}`) }).click(),
    );
  const [heading, ...rows] = (await readFile(await save("CSV"), "utf8")).trim().split(/\r?\n/);
  assert.equal(heading, "x,y,u");
  assert.ok(rows.length > 1000);
  for (const [x, y, u] of rows.map((row) => row.split(",").map(Number))) {
    near(u, 1 - x * x - y * y + x, 1e-3);
  }

  const vtu = await save("VTU");
  assert.ok(vtu.endsWith("disc-poisson-u.vtu"));
  assert.ok((await readFile(vtu, "utf8")).includes(`NumberOfPoints="${rows.length}"`));
  const python = process.env.GFNET_PYTHON;
  await t.test("meshio reads the VTU", { skip: !python && "GFNET_PYTHON is not set" }, async () => {
    const script = "import sys, meshio; print(meshio.read(sys.argv[1]).point_data['u'].max())";
    near(parseFloat((await user.run(python, ["-c", script, vtu])).stdout), 1.25, 2e-3);
  });
});

test("it can be embedded, set in large type, and made dark", async (t) => {
  const page = await visit(t, { f: "1" });
  await ready(page);
  const look = () => {
    return page.getByTestId("plot").evaluate((canvas) => ({
      size: parseFloat(getComputedStyle(canvas).fontSize),
      paper: canvas.getContext("2d").getImageData(0, 0, 1, 1).data[0],
    }));
  };
  const before = await look();
  await button(page, "Switch large type").click();
  await button(page, "Switch light and dark").click();
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(drawn)));
  await ready(page);
  const after = await look();
  assert.ok(after.size > 1.2 * before.size && before.paper === 255 && after.paper < 40);

  await button(page, "Share").click();
  const code = await page.getByLabel("Embed it in a page").inputValue();
  shared.site.replaced.set("notes.html", `<link rel="icon" href="icon.svg">${code}`);
  await page.goto(`${shared.site.url}notes.html`);
  const frame = page.frameLocator("iframe");
  await frame.getByTestId("f").fill("2");
  near(await probe(frame), 2 * 0.294685, 1e-5);
  assert.equal(await button(frame, "Examples").isVisible(), false);
});

/** A page that is kept for use offline, whose host has moved on to a release with the mark `#next`. */
async function outdatedPage(t) {
  const site = await serve();
  t.after(site.close);
  const page = await visit(t, { f: "1", probe: "0,0" }, { site, expected: /fetching the script/ });
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  const text = (name) => readFile(join(DIST, name), "utf8");
  site.replaced.set("sw.js", (await text("sw.js")).replace(/RELEASE = "\w+"/, 'RELEASE = "next"'));
  site.replaced.set("index.html", (await text("index.html")).replace("<body>", '<body id="next">'));
  return { site, page };
}

test("a new release takes over although the page is loading as the old one stops", async (t) => {
  const { page } = await outdatedPage(t);
  await page.addInitScript(async () => {
    const registration = await navigator.serviceWorker.ready;
    const interrupt = ({ target }) => {
      if (target.state !== "installed") return;
      for (const delay of [0, 3, 6, 9, 12]) setTimeout(() => fetch("icon.svg"), delay);
    };
    const watch = () => registration.installing?.addEventListener("statechange", interrupt);
    registration.addEventListener("updatefound", watch);
    watch();
  });
  await page.reload();
  await page.locator("#next").waitFor();
  near(await probe(page), 0.294685, 1e-5);
});

test("it works offline after one visit, and takes up a new release", async (t) => {
  const { site, page } = await outdatedPage(t);
  await page.reload();
  await page.locator("#next").waitFor();
  near(await probe(page), 0.294685, 1e-5);
  assert.deepEqual(await page.evaluate(() => caches.keys()), [`gfnet ${site.url} next`]);

  site.close();
  await page.reload();
  await button(page, "Disc").click();
  near(await probe(page), 0.25, 1e-5);
  await follow(page, { domain: "M-1,-1H1V1H-1Z", f: "1", probe: "0,0" });
  near(await probe(page), 0.294685, 1e-5);
  await button(page, "Help").click();
  const opening = page.waitForEvent("popup");
  await page.getByRole("link", { name: "Formulas" }).click();
  await (await opening).getByRole("heading", { name: "Operators" }).waitFor();
});

test("a model that the first release stored still opens, beside a drawn one", async (t) => {
  const page = await visit(t, { domain: "M0,0H1V1Z" });
  await ready(page);
  const bytes = [...(await readFile(join(ROOT, "tests/models/version-1-pentagon.gfnet")))];
  await page.evaluate(async (bytes) => {
    const request = indexedDB.open("gfnet", 1);
    await new Promise((opened) => (request.onsuccess = opened));
    const transaction = request.result.transaction("models", "readwrite");
    transaction.objectStore("models").put(new Uint8Array(bytes).buffer, "old.gfnet");
    await new Promise((done) => (transaction.oncomplete = done));
  }, bytes);
  await follow(page, { file: "old.gfnet", f: "0", g: "2" });
  await page.reload();
  await ready(page);
  assert.ok((await probe(page)) > 0);
  await button(page, "Drawing").waitFor();
  assert.equal(await button(page, "old.gfnet").getAttribute("aria-pressed"), "true");
});
