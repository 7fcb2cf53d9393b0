// Real parts: materials, slits, the equation's terms, G under any conditions, and case files.

import assert from "node:assert/strict";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { edit, fingers, placer, stroke } from "./support/editor.js";
import * as user from "./support/page.js";
import { dropCase, parts, solveCase } from "./support/parts.js";

const { button, follow, linked, near, probe, ready } = user;
const { visit } = useBrowser();

async function total(page, key) {
  await ready(page);
  await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
  return Number(await page.locator(`[data-total="${key}"]`).getAttribute("data-value"));
}

const engine = (page) => page.getByTestId("engine").getAttribute("data-engine");
const material = (page, index) => page.getByTestId("material").nth(index);
const own = (page, index, key) => material(page, index).locator(`[name=${key}]`);

/** The drawn value nearest to a point. */
async function drawnAt(page, [x, y]) {
  await ready(page);
  const read = ({ field: { width, height, bounds, values } }, [x, y]) => {
    const column = Math.floor(((x - bounds[0]) / (bounds[2] - bounds[0])) * width);
    return values[Math.floor(((bounds[3] - y) / (bounds[3] - bounds[1])) * height) * width + column];
  };
  return page.getByTestId("plot").evaluate(read, [x, y]);
}

async function giveEdge(page, name, kind, data) {
  await page.locator(`[data-testid=edge][data-name=${name}]`).click();
  await page.getByTestId("edge-card").getByRole("button", { name: kind, exact: true }).click();
  if (data) await page.getByTestId("edge-data").fill(data);
  await page.getByTestId("edge-card").getByLabel("Close").click();
}

for (const [hand, options] of [["mouse", {}], ["finger", user.PHONE]]) {
  test(`a wall of three layers is drawn by ${hand}, read, shared, and run in the terminal`, async (t) => {
    const page = await visit(t, "f=0&g=0&probe=-0.2,0", options);
    await ready(page);
    const swipe = hand === "finger" ? await fingers(page) : (places) => stroke(page, places);
    await edit(page);
    await button(page, "Material").first().click();
    const at = await placer(page);
    const drag = (from, to) => swipe([from, [0, 1].map((k) => (from[k] + to[k]) / 2), to].map(at));
    await drag([0, -1], [0.4, 1]);
    await drag([0.4, -1], [1, 1]);
    await drag([-0.8, -0.4], [-0.4, 0.4]);
    await material(page, 2).waitFor();
    await button(page, "Undo").click();
    await material(page, 2).waitFor({ state: "detached" });
    await button(page, "Done").click();

    await material(page, 0).getByLabel("Common materials").selectOption("timber");
    await own(page, 1, "a").fill("3");
    await own(page, 1, "a").blur();
    await ready(page);
    await giveEdge(page, "left", "Value", "20");
    for (const side of ["top", "bottom"]) await giveEdge(page, side, "Insulated");
    const flux = 20 / (1 + 0.4 / 0.13 + 0.6 / 3);
    near(await total(page, "flux right"), 2 * flux, 1e-5);
    near(await total(page, "mean material2"), (flux * 0.3) / 3, 1e-5);
    near(await probe(page), 20 - 0.8 * flux, 1e-5);
    assert.equal(await engine(page), "elements");

    // From a source in the last layer, G is far lower than from one in the timber.
    await button(page, "Green’s function").click();
    const peaks = [];
    for (const x of [0.2, 0.8]) {
      await ready(page);
      await page.getByTestId("plot").scrollIntoViewIfNeeded();
      const from = await user.centre(page.getByRole("button", { name: /^Probe/ }));
      const to = await user.place(page, [x, 0]);
      await swipe([from, [(from[0] + to[0]) / 2, to[1]], to]);
      near(Number(await page.getByLabel("x of the probe").inputValue()), x, 0.02);
      peaks.push(await drawnAt(page, [x, 0.2]));
    }
    assert.ok(peaks[0] > 10 * peaks[1] && peaks[1] > 0, String(peaks));

    const u = await probe(page);
    await button(page, "Share").click();
    const link = await page.getByLabel("Link to this view").inputValue();
    near(await solveCase(t, page), u, 1e-5);
    await page.reload();
    near(await probe(page), u, 1e-9);
    near(await probe(await visit(t, link.split("#")[1])), u, 1e-9);
  });
}

test("each part of the tests opens from its case file, with its answer", async (t) => {
  const page = await visit(t);
  for (const part of await parts()) {
    await dropCase(page, part);
    if (part.eigenvalues) {
      await button(page, "Modes").click();
      await ready(page);
      const shown = await page.getByTestId("eigenvalues").textContent();
      near(parseFloat(shown.slice(2).replace("−", "-")) / part.eigenvalues[0], 1, 1e-4);
      continue;
    }
    const u = await probe(page);
    near(u / part.u[0], 1, 1e-4);
    assert.equal(await user.message(page), "", part.name);
    await button(page, "Share").click();
    near((await solveCase(t, page, part.command)) / u, 1, 1e-4);
    await page.keyboard.press("Escape");
  }
});

test("the equation of a built-in model is edited, and the learned G returns with its own", async (t) => {
  const page = await visit(t, "f=0&bc=all: insulated&bc=left: u = 0&bc=right: u = 1&probe=0,0");
  await ready(page);
  assert.equal(await page.getByTestId("terms").count(), 0);
  await button(page, "Edit the equation").click();
  await page.getByTestId("bx").fill("v");
  await user.enter(page.getByLabel("Value of v"), "3");
  near(await probe(page), 1 / (1 + Math.exp(3)), 1e-6);
  assert.match(await page.getByTestId("equation").textContent(), /b·∇u/);
  assert.ok(await button(page, "Accuracy").isDisabled());

  await page.getByTestId("a").fill("{ xx = 3, yy = 1 +");
  await page.locator("[data-testid=a][aria-invalid]").waitFor();
  assert.equal(await user.settled(page), "error");
  await page.getByTestId("a").fill("{ xx = 3, yy = 1 }");
  near(await probe(page), 1 / (1 + Math.E), 1e-6);
  await user.assertAccessible(page);

  await follow(page, "f=1&g=0&bx=2&probe=0,0&show=green");
  await ready(page);
  assert.equal(await engine(page), "elements");
  assert.ok((await drawnAt(page, [0.5, 0])) > 2.6 * (await drawnAt(page, [-0.5, 0])));
  await page.getByRole("button", { name: "Poisson" }).click();
  near(await probe(page), 0.294685, 1e-5);
  assert.equal(await engine(page), "green");
  await page.mouse.click(...(await user.place(page, [-1.01, 0.5])));
  await button(page, "Insulated").click();
  await ready(page);
  assert.equal(await engine(page), "elements");
  assert.ok((await drawnAt(page, [-0.98, 0])) > 0.1);
});

test("symmetry, periodic sides, radiation and absorbing edges are choices", async (t) => {
  const page = await visit(t, "domain=M0,0H1V2H0Z&f=4&bc=top, bottom: insulated&probe=0.5,1");
  await button(page, "Edit the equation").click();
  await button(page, "Axisymmetric").click();
  near(await probe(page), 0.75, 1e-6);
  const equation = () => page.getByTestId("equation").textContent();
  assert.match(await equation(), /turns about/);
  await giveEdge(page, "right", "Radiation", "2 u^4");
  near(await probe(page), 1.75, 1e-5);
  assert.match(await equation(), /u4.*on right/);

  await follow(page, "f=cos(pi x)&bc=top, bottom: insulated&reaction=1&probe=0,0");
  await ready(page);
  await giveEdge(page, "left", "Periodic");
  near(await probe(page), 1 / (1 + Math.PI ** 2), 1e-5);
  assert.match(await equation(), /periodic.*on left, right/);

  await follow(page, "study=wave&f=0&initial=exp(-20x^2)&bc=all: insulated&time=2&probe=0,0");
  near(await probe(page), 1, 2e-3);
  for (const side of ["left", "right"]) await giveEdge(page, side, "Absorbing");
  near(await probe(page), 0, 2e-3);
});

test("a drawing's a goes to elements once it has a slider or a jump, and back to a network", async (t) => {
  const page = await visit(t, "domain=M-1,-1H1V1H-1Z&f=1&probe=0,0");
  await page.getByTestId("a").fill("k");
  await user.enter(page.getByLabel("Value of k"), "4");
  near(await probe(page), 0.294685 / 4, 1e-5);
  await page.getByTestId("a").fill("if(x < 0, 1, 3)");
  near(await probe(page), 0.294685 / 2, 1e-5);
  assert.ok(await page.getByTestId("download-model").isDisabled());
  await page.getByTestId("a").fill("2");
  near(await probe(page), 0.294685 / 2, 1e-4);
  assert.ok(await page.getByTestId("download-model").isEnabled());
});

test("the picture follows a vertex and a material while they are held", async (t) => {
  const link = "domain=M-1,-1H1V1H-1Z&f=1&material=m&material.path=M-.6,-.2h.4v.4h-.4Z&material.a=50";
  const page = await visit(t, link);
  await ready(page);
  await edit(page);
  const at = await placer(page);
  const hold = async (from, to) => {
    await page.mouse.move(...at(from));
    await page.mouse.down();
    await page.mouse.move(...at(to), { steps: 4 });
  };
  const rise = async (x) => Math.abs((await drawnAt(page, [x + 0.1, 0.1])) - (await drawnAt(page, [x - 0.1, 0.1])));
  assert.ok((await rise(0.6)) > 0.03);
  await hold([-0.4, 0], [0.6, 0]);
  assert.ok((await rise(0.6)) < 0.005);
  await page.mouse.up();
  await hold([-1, 1], [-1.2, 1.2]);
  assert.ok((await drawnAt(page, [-1.05, 1])) > 0);
  assert.deepEqual(await linked(page, "domain"), ["M-1,-1H1V1H-1Z"]);
  await page.mouse.up();
  assert.ok((await drawnAt(page, [-1.05, 1])) > 0);
});

test("a slit takes a condition, and a drawing keeps its parts on the shelf", async (t) => {
  const page = await visit(t, "f=0&g=0&probe=0,0.5");
  await ready(page);
  await edit(page);
  await button(page, "Slit").click();
  const at = await placer(page);
  await stroke(page, [at([-1, 0]), at([1, 0])].map(([x, y], k) => [(x * 3 + at([1 - 2 * k, 0])[0]) / 4, y]));
  await button(page, "Done").click();
  await ready(page);
  await giveEdge(page, "slit1", "Value", "2");
  const u = await probe(page);
  assert.ok(u > 0.8 && u < 1, String(u));
  near(await total(page, "energy"), -2 * (await total(page, "flux slit1")), 1e-2);

  await button(page, "Disc").click();
  await ready(page);
  assert.deepEqual(await linked(page, "slit"), []);
  await page.reload();
  await page.getByRole("button", { name: /^Drawing/ }).click();
  await page.locator("[data-name=slit1]").waitFor();
  near(await probe(page), u, 1e-9);
});

test("a link to a stored drawing does not overwrite its terms, and Back undoes them", async (t) => {
  const old = "domain=M0,0H2V1H0Z&name=Wall&f=1&g=0&probe=1,0.5&bx=1";
  const page = await visit(t, old);
  await ready(page);
  const rows = page.locator(".files li");
  const type = async (text) => {
    await user.enter(page.getByTestId("bx"), text);
    await ready(page);
    await page.waitForTimeout(600);
  };
  const reopen = async (index) => {
    await button(page, "Disc").click();
    await ready(page);
    await rows.nth(index).getByRole("button").first().click();
    await ready(page);
    return (await linked(page, "bx"))[0];
  };
  await type("5");
  await follow(page, old);
  await type("9");
  assert.match(await user.message(page), /now “Wall 2”/);
  assert.deepEqual([await reopen(1), await reopen(0)], ["5", "9"]);

  await type("7");
  await page.goBack();
  await ready(page);
  assert.equal(await reopen(0), "9");
  assert.equal(await rows.count(), 2);
});

test("paint is a source that a link carries and the terminal reads", async (t) => {
  const page = await visit(t, "f=0&g=0&probe=0.4,0", user.PHONE);
  await ready(page);
  await button(page, "Edit the equation").click();
  await button(page, "Paint a source").click();
  await page.locator("[data-testid=brush]:focus").waitFor();
  const swipe = await fingers(page);
  const line = (x) => Promise.all([-0.5, 0, 0.5].map((y) => user.place(page, [x, y])));
  await swipe(await line(0.4));
  await button(page, "Sink").click();
  await swipe(await line(-0.4));
  await button(page, "Done").click();
  const u = await probe(page);
  assert.ok(u > 0);
  near((await drawnAt(page, [-0.4, 0])) / u, -1, 0.05);
  await page.reload();
  near(await probe(page), u, 1e-6 * u);
  await button(page, "Share").click();
  assert.equal(await page.getByTestId("omission").count(), 0);
  near(await solveCase(t, page, "solve", 2), u, 1e-3 * u);
});

test("a table that is too large for a link is g, survives a reload, and is asked for elsewhere", async (t) => {
  const steps = Array.from({ length: 41 }, (_, k) => k / 20 - 1);
  const text = `x,y,value\n${steps.flatMap((x) => steps.map((y) => [x, y, 3 + x * y])).join("\n")}`;
  const page = await visit(t, "f=0&g=7&probe=0.5,0.4");
  await ready(page);
  await user.drop(page.getByTestId("g"), "rim.csv", text);
  await page.getByTestId("terms").waitFor();
  near(await probe(page), 3.2, 1e-4);
  assert.match(await page.getByTestId("aside").textContent(), /g = 7/);
  await page.reload();
  near(await probe(page), 3.2, 1e-4);
  await button(page, "Share").click();
  assert.match(await page.getByTestId("omission").textContent(), /rim\.csv/);

  const link = await page.getByLabel("Link to this view").inputValue();
  const other = await visit(t, link.split("#")[1]);
  assert.equal(await user.settled(other), "error");
  assert.match(await user.message(other), /rim\.csv.*drop it/);
  await user.upload(other, "rim.csv", Buffer.from(text));
  await other.locator("[data-state=ready]").waitFor();
  near(await probe(other), 3.2, 1e-4);
  await button(other, "As f").click();
  assert.equal(await other.getByTestId("f").inputValue(), "rim(x, y)");
  const image = await other.evaluate(() => {
    const canvas = document.createElement("canvas");
    Object.assign(canvas.getContext("2d"), { fillStyle: "#333" }).fillRect(0, 0, 999, 999);
    return canvas.toDataURL().split(",")[1];
  });
  await user.upload(other, "Grey.png", Buffer.from(image, "base64"));
  near(await probe(other), 0.2 * 0.19913, 1e-4);
  await other.getByLabel("Remove grey").click();
  assert.equal(await other.getByTestId("f").inputValue(), "");
});
