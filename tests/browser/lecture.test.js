// What a lecturer needs of the plot, and what a new user meets.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { fingers, stroke } from "./support/editor.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { PHONE, button, drawnError, follow, linked, message, near, probe, ready } = user;

const DOME = { model: "disc-poisson", f: "4", g: "0", probe: "0,0" };
const dome = (x, y) => 1 - x * x - y * y;

async function bounds(page) {
  await ready(page);
  return page.getByTestId("plot").evaluate(({ field }) => field.bounds);
}

const width = ([x0, , x1]) => x1 - x0;

test("the map zooms about the pointer, pans, and comes back whole", async (t) => {
  const page = await visit(t, DOME);
  await ready(page);
  const [x, y] = await user.place(page, [0.5, 0.3]);
  await page.mouse.move(x, y);
  for (let turn = 0; turn < 8; turn++) await page.mouse.wheel(0, -200);
  await page.waitForFunction(() => document.querySelector("#plot").field.bounds[0] > 0.38);
  const close = await bounds(page);
  assert.ok(close[0] < 0.5 && close[2] > 0.5 && close[1] < 0.3 && close[3] > 0.3);
  assert.ok((await drawnError(page, dome)) < 1e-5);

  await stroke(page, [
    [x, y],
    [x - 100, y],
  ]);
  assert.ok((await bounds(page))[0] > close[0] + 0.1 * width(close));
  assert.deepEqual(await linked(page, "probe"), ["0,0"]);
  await page.mouse.click(x, y);
  assert.ok((await probe(page)) < 0.7);

  const moved = await bounds(page);
  await page.reload();
  assert.deepEqual(await bounds(page), moved);
  await page.getByTestId("plot").press("0");
  assert.deepEqual(await bounds(page), [-1, -1, 1, 1]);
});

test("two fingers zoom it", async (t) => {
  const page = await visit(t, DOME, PHONE);
  await ready(page);
  const [x, y] = await user.place(page, [0, 0.4]);
  const apart = (side) => [20, 30, 45, 60].map((by) => [x + side * by, y]);
  await (
    await fingers(page)
  )(apart(-1), apart(1));
  const [x0, y0, x1, y1] = await bounds(page);
  near(Math.min(x1 - x0, y1 - y0), 2 / 3, 0.03);
  assert.deepEqual(await linked(page, "probe"), ["0,0"]);
});

test("a locked range stays as the data changes", async (t) => {
  const page = await visit(t, DOME);
  await ready(page);
  await button(page, "Lock the colour range").click();
  await user.enter(page.getByLabel("High end of the colours"), "2");
  await page.getByTestId("f").fill("1");
  await ready(page);
  assert.match(await page.getByTestId("plot").getAttribute("aria-label"), /from 0 to 2.00/);
  await button(page, "Green’s function").click();
  await ready(page);
  assert.deepEqual(await linked(page, "range"), []);
});

test("a figure is saved at a chosen size, on white, and as SVG with its text", async (t) => {
  const page = await visit(t, { ...DOME, theme: "dark", layers: "lines" });
  await ready(page);
  await button(page, "Share").click();
  await user.enter(page.getByLabel("Width of the figure"), "2400");
  await user.enter(page.getByLabel("Height of the figure"), "1700");
  const save = async (kind) => {
    const press = () => page.getByRole("button", { name: new RegExp(`^${kind}`) }).click();
    return readFile(await user.download(t, page, press));
  };
  const [png, svg] = [await save("PNG"), await save("SVG")];
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [2400, 1700]);
  for (const label of ["x", "y", "u", "−1.0", "0.5"])
    assert.ok(svg.includes(`>${label}</text>`), label);

  const look = async ([type, bytes]) => {
    const image = Object.assign(new Image(), { src: `data:${type};base64,${bytes}` });
    await image.decode();
    const context = new OffscreenCanvas(48, 34).getContext("2d");
    context.imageSmoothingQuality = "high";
    context.drawImage(
      await createImageBitmap(image, {
        resizeWidth: 960,
        resizeHeight: 680,
        resizeQuality: "high",
      }),
      0,
      0,
      48,
      34,
    );
    return [...context.getImageData(0, 0, 48, 34).data];
  };
  const ofPng = await page.evaluate(look, ["image/png", png.toString("base64")]);
  const ofSvg = await page.evaluate(look, ["image/svg+xml", svg.toString("base64")]);
  assert.deepEqual(ofPng.slice(0, 4), [255, 255, 255, 255]);
  near(ofPng.reduce((sum, own, k) => sum + Math.abs(own - ofSvg[k]), 0) / ofPng.length, 0, 2);
  assert.ok(ofPng.filter((channel) => channel < 100).length > 500);
});

test("named constants get sliders, and half-typed names get none", async (t) => {
  const page = await visit(t, { ...DOME, f: "" });
  await ready(page);
  const sliders = () =>
    page.getByRole("slider").evaluateAll((all) => all.map((own) => own.ariaLabel));
  // On a busy machine the time between two keys would count as a pause, so long timers are held back.
  const timer = await page.evaluateHandle(() => {
    const own = window.setTimeout;
    window.setTimeout = (work, delay) => own(work, delay > 500 ? 1e9 : delay);
    return own;
  });
  for (const key of "sin(0) + exp(0)") {
    await page.getByTestId("f").press(key === " " ? "Space" : key);
    assert.deepEqual(await sliders(), [], key);
  }
  await page.evaluate((own) => (window.setTimeout = own), timer);
  await page.getByTestId("f").fill("q_0/eps0");
  await user.enter(page.getByLabel("Value of q_0"), "8");
  assert.deepEqual(await sliders(), ["q_0", "ε_0"]);
  near(await probe(page), 2, 1e-6);
  await page.reload();
  near(await probe(page), 2, 1e-6);
});

test("a plate in millimetres opens with data that suits it, and keeps its cut", async (t) => {
  const plate = "[domain]\nrectangle = [0, 0, 100, 60]\n[training]\nsteps = 0";
  const model = await user.trained(t, plate);
  const page = await visit(t, { cut: "-1,0,1,0" });
  await ready(page);
  await user.upload(page, "plate.gfnet", await readFile(model));
  assert.ok((await probe(page)) > 300);
  assert.match(await message(page), /60 sin\(k x\).* does not suit/);
  assert.match((await linked(page, "cut"))[0], /^0,30,100,30$/);
});

test("a message lies beside the plot, and can be closed and opened again", async (t) => {
  const page = await visit(t, { f: "1", probe: "2,0" });
  await ready(page);
  const [plot, box] = await Promise.all(
    ["plot", "message"].map((id) => page.getByTestId(id).boundingBox()),
  );
  assert.ok(box.x > plot.x + plot.width);
  await button(page, "Dismiss").click();
  await page.getByTestId("f").fill("2");
  await ready(page);
  assert.equal(await message(page), "");
  await button(page, "Show the message again").click();
  assert.match(await message(page), /outside/);
});

test("what the page says belongs to what it shows", async (t) => {
  const page = await visit(t, { f: "1", show: "error", view: "surface" });
  const results = page.getByRole("region", { name: "Results" });
  await ready(page);
  assert.match(await page.getByTestId("plot").getAttribute("aria-label"), /linear elements − u/);
  await button(page, "Solution").click();
  assert.doesNotMatch(await results.textContent(), /Click/);

  await button(page, "Examples").click();
  await page.locator("[data-example=capacitor]").click();
  assert.match(await results.textContent(), /Coaxial capacitor/);
  assert.ok(await page.getByText(/is the distance from the origin/).isVisible());
  await page.getByTestId("g").fill("x");
  assert.doesNotMatch(await results.textContent(), /Coaxial/);

  await follow(page, { lesson: "wall" });
  await page.getByTestId("g").fill("x");
  await button(page, "Restore it").click();
  assert.match(await page.getByTestId("g").inputValue(), /cos/);
  await ready(page);
  await button(page, "Model").click();
  await page.getByText(/prior is already exact/).waitFor();
});

test("on a phone the plot and the box being typed in are both in sight", async (t) => {
  const page = await visit(t, { f: "k", bc: "top: insulated" }, PHONE);
  await ready(page);
  for (const box of [page.getByTestId("bc"), page.getByLabel("Value of k")]) {
    await page.setViewportSize(PHONE.viewport);
    await box.tap();
    // As when the keyboard comes up.
    await page.setViewportSize({ width: 375, height: 380 });
    await page.waitForFunction(() => {
      const [plot, own] = [document.querySelector("#plot"), document.activeElement].map((e) =>
        e.getBoundingClientRect(),
      );
      return (
        plot.top >= 0 && plot.height > 150 && own.top >= plot.bottom && own.bottom <= innerHeight
      );
    });
  }
});
