// Drawing a domain, and training it in the page.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { blob, edit, fingers, placer, stroke } from "./support/editor.js";
import * as user from "./support/page.js";
import { ROOT } from "./support/site.js";
import { sketches } from "./support/sketches.js";

const shared = useBrowser();
const { visit } = shared;
const { PHONE, button, linked, message, near, probe, ready, settled, upload } = user;

const PLATE = "M-1,-0.6L1,-0.6L1,0.6L-1,0.6Z";
const path = (page) => page.getByTestId("path").inputValue();
const training = (page) => page.locator("[data-state=training]").waitFor();
const kept = (page) => page.getByRole("list", { name: "Your models" }).getByRole("listitem");
const helpers = (page) => page.workers().length - 1;
const dismissed = (page) =>
  Promise.all(
    page
      .workers()
      .slice(1)
      .map((own) => own.waitForEvent("close")),
  );

/** The same journey for a mouse and a finger, which `drag` along places and `press` buttons. */
async function journey(t, page, drag, press) {
  await ready(page);
  await edit(page);
  const at = await placer(page);
  await drag(
    [
      [-1, 0.6],
      [0, 0],
      [1, -0.6],
    ].map(at),
  );
  assert.equal(await path(page), PLATE);
  await press(button(page, "Ellipse"));
  await press(button(page, "Subtract"));
  await drag(
    [
      [0.2, 0.2],
      [0.4, 0],
      [0.6, -0.2],
    ].map(at),
  );
  const drilled = await path(page);
  assert.match(drilled, /^M-1,-0.6.*ZM0.6,0A0.2,0.2,/);
  await drag(
    [
      [-0.8, 0.2],
      [-0.6, 0],
      [-0.4, -0.2],
    ].map(at),
  );
  await training(page);
  await press(button(page, "Undo"));
  assert.equal(await path(page), drilled);
  await press(button(page, "Done"));
  await ready(page);
  assert.deepEqual(await linked(page, "domain"), [drilled]);

  await page.getByTestId("plot").scrollIntoViewIfNeeded();
  await drag([await user.place(page, [0.4, 0.195])]);
  assert.equal(await page.getByTestId("edge-card").locator("b").textContent(), "hole1");
  await press(page.getByTestId("edge-card").getByRole("button", { name: "Value" }));
  await page.getByTestId("edge-data").fill("3");
  const u = await probe(page);

  const model = await user.download(t, page, () => press(page.getByTestId("download-model")));
  const data = ["--f", "1", "--bc", "hole1: u = 3", "--at=-0.3,0.1", "--json"];
  const solved = async (file) => JSON.parse(await user.gfnet("solve", file, ...data)).points[0].u;
  near(await solved(model), u, 1e-6 * u);
  const problem = await user.download(t, page, () => press(button(page, "Problem file")));
  near(await solved(problem), u, 1e-4 * u);

  shared.site.sent.length = 0;
  await page.reload();
  assert.equal(await probe(page), u);
  assert.ok(!shared.site.sent.some(({ name }) => name.includes("trainer")), "it was trained again");
  assert.equal(await kept(page).count(), 1);

  await press(button(page, "Share"));
  const link = new URL(await page.getByLabel("Link to this view").inputValue());
  const other = await visit(t, link.hash.slice(1));
  await training(other);
  near(await probe(other), u, 1e-9);
}

const START = { f: "1", probe: "-0.3,0.1" };

test("by mouse: draw, subtract, undo, train, set a condition, download, reload, share", async (t) => {
  const page = await visit(t, START, { serviceWorkers: "block" });
  await journey(
    t,
    page,
    (places) => stroke(page, places),
    (target) => target.click(),
  );
});

test("the same by touch, on a phone", async (t) => {
  const page = await visit(t, START, { ...PHONE, serviceWorkers: "block" });
  await journey(t, page, await fingers(page), (target) => target.tap());
});

test("the tap that follows a quick stroke counts", async (t) => {
  const page = await visit(t, { f: "1" }, PHONE);
  await ready(page);
  await edit(page);
  const [at, swipe] = [await placer(page), await fingers(page)];
  await button(page, "Select").tap();
  const { x, y, width, height } = await button(page, "Subtract").boundingBox();
  await swipe([-1, -0.5, 0, 1].map((along) => at([along, -0.6 * along])));
  await page.touchscreen.tap(x + width / 2, y + height / 2);
  await button(page, "Subtract").and(page.locator("[aria-pressed=true]")).waitFor();
});

test("it draws and edits by keyboard alone", async (t) => {
  const page = await visit(t, { f: "1" });
  await ready(page);
  await edit(page);
  const keys = async (text) => {
    for (const key of text.split(" ")) await page.keyboard.press(key);
  };
  await keys("p Enter Shift+ArrowRight Shift+ArrowRight Enter Shift+ArrowUp Enter Enter");
  assert.equal(await path(page), "M0,0L1,0L1,0.5Z");
  await keys("[ i ArrowUp ArrowUp");
  assert.equal(await path(page), "M0,0L1,0L1,0.5L0.5,0.45Z");
  await keys("[ Delete Control+z Control+z Control+y ] ]");
  await user.enter(page.getByLabel("Vertex x"), "-1/4");
  assert.equal(await path(page), "M-0.25,0L1,0L1,0.5L0.5,0.45Z");
  await ready(page);
  await user.assertAccessible(page);
});

test("it starts from a model, takes numbers and coefficients, and keeps one draft", async (t) => {
  const page = await visit(t, { model: "disc-poisson", f: "4", probe: "0,0" });
  await ready(page);
  await edit(page);
  await button(page, "Start from this domain").click();
  near(await probe(page), 1, 1e-6);
  assert.match(await page.getByTestId("training").textContent(), /prior is exact/);
  await button(page, "Select").click();
  await page.getByTestId("sketch").click();
  await user.enter(page.getByLabel("Radius x"), "20");
  await user.enter(page.getByLabel("Radius y"), "20");
  await page.getByTestId("a").fill("2 +");
  assert.equal(await page.getByTestId("a").getAttribute("aria-invalid"), "true");
  await page.getByTestId("a").fill("2");
  near(await probe(page), 200, 1e-3);
  assert.equal(await kept(page).count(), 1);
  await page.getByTestId("a").fill("x");
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /^a is .* it must be above 0/);
});

test("a bad outline is marked where it is bad, is kept, and can be mended", async (t) => {
  const page = await visit(t, { domain: "M0,0L2,1L2,0L0,1Z", f: "1" });
  assert.equal(await settled(page), "error");
  assert.match(await message(page), /crosses or touches itself at \(1, 0.5\)/);
  await page.locator("[data-testid=sketch]:focus").waitFor();
  const at = await placer(page);
  const [mark, crossing] = [await user.centre(page.locator(".flaws")), at([1, 0.5])];
  near(Math.hypot(mark[0] - crossing[0], mark[1] - crossing[1]), 0, 3);
  await stroke(
    page,
    [
      [2, 0],
      [1, 1.5],
    ].map(at),
  );
  assert.match(await path(page), /^M0,0L2,1L1,1.[\d]+L0,1Z$/);
  await ready(page);
  assert.equal(await page.locator(".flaws").getAttribute("d"), "");
});

test("the prior is shown and then sharpened, and an edit ends the training", async (t) => {
  const { link, u, size } = (await sketches()).find(({ name }) => name === "rooms-reaction");
  const page = await visit(t, link);
  await page.getByText("so far", { exact: true }).waitFor();
  assert.equal(await page.getByTestId("status").getAttribute("data-state"), "training");
  assert.ok(helpers(page) > 0 && (await page.getByTestId("download-model").isDisabled()));
  await button(page, "Disc").click();
  await ready(page);
  await dismissed(page);
  assert.equal(await kept(page).count(), 0);

  await page.goBack();
  await page.getByText("so far", { exact: true }).waitFor();
  await page.locator("[data-testid=edge]").first().press("Enter");
  near(await probe(page), u, 1e-4 * size);
  assert.ok(await page.getByTestId("edge-card").isVisible(), "training closed the card");
  assert.equal(await page.getByTestId("training").getByRole("img").count(), 2);
  await dismissed(page);
});

test("a freehand stroke is trained, and the source of its G can be dragged", async (t) => {
  const page = await visit(t, { show: "green" });
  await ready(page);
  await edit(page);
  const at = await placer(page);
  await button(page, "Freehand").click();
  await stroke(page, blob(0.9).map(at), 1);
  await button(page, "Done").click();
  const before = await user.drawn(page);
  await user.drag(page, page.getByRole("button", { name: /^Probe/ }), 60, 0);
  const peak = (samples) => samples.reduce((best, own) => (own[2] > best[2] ? own : best))[0];
  assert.ok(peak(await user.drawn(page)) > peak(before) + 0.1);
  assert.equal(await page.getByTestId("edge").count(), 1);
});

test("files open in the editor, and their code is fetched only then", async (t) => {
  shared.site.sent.length = 0;
  const page = await visit(t, "", { serviceWorkers: "block" });
  await ready(page);
  const parts = () =>
    shared.site.sent
      .map(({ name }) => name)
      .filter((name) => /trainer|readers|editor.wasm/.test(name));
  assert.deepEqual(parts(), []);

  await upload(page, "notes.txt", Buffer.from("no outline here"));
  await ready(page);
  assert.match(await message(page), /“notes.txt” could not be opened/);

  const files = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(
      new File(["name = 'Fin'\na = 2\n[domain]\nfile = 'cad/fin.svg'"], "fin.toml"),
    );
    transfer.items.add(new File([text], "fin.svg"));
    return transfer;
  }, '<svg xmlns="http://www.w3.org/2000/svg"><rect x="10" y="-70" width="100" height="60"/></svg>');
  await page.dispatchEvent("body", "drop", { dataTransfer: files });
  await page.getByTestId("sketch").waitFor();
  await ready(page);
  assert.deepEqual([await linked(page, "name"), await linked(page, "a")], [["Fin"], ["2"]]);
  assert.equal(await page.getByTestId("f").inputValue(), "1");
  assert.equal(new Set(parts()).size, 3);

  await upload(page, "pipe.msh", await readFile(join(ROOT, "tests/outlines/pipe-4.1-binary.msh")));
  await page.locator("[data-state=training]").waitFor();
  assert.ok((await linked(page, "edge")).length > 1, "the mesh's names are lost");
  await button(page, "Fin a = 2, r = 0").click();
  await ready(page);
  await button(page, "Remove Fin").click();
  await kept(page).waitFor({ state: "detached" });
});

test("a link names a model on the same site, and on no other", async (t) => {
  shared.site.replaced.set("mine/drum.gfnet", await user.builtIn("disc-poisson"));
  const page = await visit(t, { file: "mine/drum.gfnet", f: "4", probe: "0,0", embed: "1" });
  near(await probe(page), 1, 1e-6);
  // The same server by another name is another origin.
  const elsewhere = `${shared.site.url.replace("127.0.0.1", "localhost")}mine/drum.gfnet`;
  for (const file of [elsewhere, "index.html"]) {
    await user.follow(page, { file, f: "4" });
    assert.equal(await settled(page), "error");
    assert.match(await message(page), /needs the model file/);
  }
});
