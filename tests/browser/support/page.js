// What a user does on the page, and reads from it.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import axe from "axe-core";
import { fragment } from "./browser.js";
import { DIST, ROOT } from "./site.js";

export const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };

export const run = promisify(execFile);

/** Waits until the page has stopped working, and returns its state. */
export async function settled(page) {
  const status = page.locator("[data-testid=status]:is([data-state=ready], [data-state=error])");
  return status.getAttribute("data-state");
}

export async function ready(page) {
  if ((await settled(page)) !== "ready") assert.fail(`the page stopped: ${await message(page)}`);
}

/** Follows a link within the open page. */
export async function follow(page, link) {
  await page.evaluate(async (hash) => {
    const changed = new Promise((done) => addEventListener("hashchange", done, { once: true }));
    location.hash = hash;
    await changed;
  }, fragment(link));
}

/** u at the probe, once it is final. */
export async function probe(page) {
  await ready(page);
  return parseFloat(await page.getByTestId("probe-value").getAttribute("data-value"));
}

export const message = (page) => page.getByTestId("message").textContent();

export const button = (page, name) => page.getByRole("button", { name, exact: true });

/** The values of a key in the address. */
export async function linked(page, key) {
  const hash = await page.evaluate(() => location.hash.slice(1));
  return new URLSearchParams(hash).getAll(key);
}

export function near(found, expected, tolerance) {
  const text = `${found} is not within ${tolerance} of ${expected}`;
  assert.ok(Math.abs(found - expected) <= tolerance, text);
}

/** The drawn field as [x, y, value], at every seventh pixel each way that is inside the domain. */
export async function drawn(page) {
  await ready(page);
  const text = await page.getByTestId("plot").evaluate(({ field }) => {
    const {
      width,
      height,
      bounds: [x0, y0, x1, y1],
      values,
    } = field;
    const samples = [];
    for (let row = 0; row < height; row += 7) {
      for (let column = 0; column < width; column += 7) {
        const x = x0 + ((column + 0.5) / width) * (x1 - x0);
        const y = y1 - ((row + 0.5) / height) * (y1 - y0);
        const value = values[row * width + column];
        if (!Number.isNaN(value)) samples.push([x, y, value]);
      }
    }
    return JSON.stringify(samples);
  });
  return JSON.parse(text);
}

/** The relative l2 error of the drawn field. */
export async function drawnError(page, exact) {
  const samples = await drawn(page);
  assert.ok(samples.length > 500, "most of the picture is missing");
  const norm = (of) => Math.sqrt(samples.reduce((sum, sample) => sum + of(sample) ** 2, 0));
  return norm(([x, y, value]) => value - exact(x, y)) / norm(([x, y]) => exact(x, y));
}

/** The canvas as it looks. */
export const pixels = (page) => page.getByTestId("plot").evaluate((canvas) => canvas.toDataURL());

export async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The place on the screen of a point of the map. */
export function place(page, point) {
  return page.getByTestId("plot").evaluate((canvas, [x, y]) => {
    const [[x0, y0, x1, y1], [left, top, width, height]] = [
      canvas.field.bounds,
      canvas.field.place,
    ];
    const corner = canvas.getBoundingClientRect();
    return [
      corner.x + left + ((x - x0) / (x1 - x0)) * width,
      corner.y + top + ((y1 - y) / (y1 - y0)) * height,
    ];
  }, point);
}

export async function enter(box, text) {
  await box.fill(text);
  await box.press("Enter");
}

/** The path of the file that `press` has the page save. */
export async function download(t, page, press) {
  const [file] = await Promise.all([page.waitForEvent("download"), press()]);
  const path = join(await scratch(t), file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    serious.map(({ id, nodes }) => [id, nodes.map((node) => node.html)]),
    [],
  );
}

export async function drag(page, locator, right, down) {
  const [x, y] = await centre(locator);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 4 });
  await page.mouse.up();
}

export const builtIn = (name) => readFile(join(DIST, "models", `${name}.gfnet`));

export function upload(page, name, buffer) {
  const file = { name, buffer, mimeType: "application/octet-stream" };
  return page.getByTestId("upload").setInputFiles(file);
}

/** Runs the command line, and returns what it prints. */
export async function gfnet(...args) {
  return (await run(process.env.GFNET_BIN ?? join(ROOT, "target/release/gfnet"), args)).stdout;
}

/** Trains a model from the text of a problem file, and returns its file, however good it is. */
export async function trained(t, text) {
  const folder = await scratch(t);
  const [problem, model] = [join(folder, "p.toml"), join(folder, "p.gfnet")];
  await writeFile(problem, text);
  const missed = (error) => assert.equal(error.code, 1, error.stderr);
  await gfnet("train", problem, "-o", model, "--device", "cpu").catch(missed);
  return model;
}

/** A model of the square with r = 3, trained so briefly that its network is rough. */
export function roughModel(t, name) {
  const training = "blocks = [1, 1]\nwidth = 6\ndepth = 2\nsteps = 5\ngrow = false";
  return trained(t, `name = "${name}"\nr = 3\n[domain]\nshape = "square"\n[training]\n${training}`);
}

/** A folder that lasts as long as the test `t`. */
export async function scratch(t) {
  const folder = await mkdtemp(join(tmpdir(), "gfnet-"));
  t.after(() => rm(folder, { recursive: true }));
  return folder;
}

/** Drops a file of text on an element. */
export function drop(locator, name, text) {
  const letGo = (element, [name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  };
  return locator.evaluate(letGo, [name, text]);
}
