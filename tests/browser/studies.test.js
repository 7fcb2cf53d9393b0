// Modes, heat, waves, and u in f.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { PHONE, button, drawnError, follow, linked, message, near, probe, ready } = user;

const STILL = { reducedMotion: "reduce" };
const FIRST = Math.PI ** 2 / 2;
const MODE = "cos(pi x/2) cos(pi y/2)";
const mode = (x, y) => Math.cos((Math.PI * x) / 2) * Math.cos((Math.PI * y) / 2);

const number = async (locator, name = "data-value") => Number(await locator.getAttribute(name));
const shown = async (page) => Number(await page.getByTestId("moment").inputValue());
const passes = (page, step) =>
  page.waitForFunction((step) => document.querySelector("[data-testid=moment]")?.value > step, step);

/** Keeps each sound that the page starts, as `window.sounds`. */
function listen() {
  const { start } = AudioBufferSourceNode.prototype;
  window.sounds = [];
  AudioBufferSourceNode.prototype.start = function () {
    const second = this.buffer.getChannelData(0).slice(0, this.buffer.sampleRate);
    window.sounds.push(second.filter((sample, k) => sample >= 0 && second[k - 1] < 0).length);
    start.call(this);
  };
}

test("the modes are stepped through, with their eigenvalues and nodal lines, and heard", async (t) => {
  const page = await visit(t);
  await ready(page);
  await button(page, "Modes").click();
  await page.locator("[data-testid=eigenvalue][data-value]").waitFor();
  assert.ok((await drawnError(page, mode)) < 1e-3);
  assert.equal(await page.getByTestId("eigenvalues").getByRole("button").count(), 6);
  assert.match(await page.getByTestId("edge").first().textContent(), / u = 0$/);
  await button(page, "Next mode").click();
  await ready(page);
  near(await number(page.getByTestId("eigenvalue")), 2.5 * FIRST, 1e-3);
  assert.deepEqual([await linked(page, "study"), await linked(page, "mode")], [["modes"], ["2"]]);
  const darkest = await page.getByTestId("plot").evaluate((canvas) => {
    const [left, top, width, height] = canvas.field.place;
    const { data } = canvas.getContext("2d").getImageData(left + width / 2 - 3, top + height / 4, 6, 1);
    return Math.min(...data.filter((_, k) => k % 4 === 1));
  });
  assert.ok(darkest < 110, `${darkest} is no line`);

  await page.evaluate(listen);
  await button(page, "Hear it").click();
  near((await page.evaluate(() => window.sounds))[0], 196 * Math.sqrt(2.5), 1);
  await user.assertAccessible(page);
  await page.goBack();
  await page.goBack();
  near(await probe(page), 2.42515, 1e-4);
});

test("a link gives heat at its time, which plays, pauses and scrubs in one range", async (t) => {
  const page = await visit(t, { study: "heat", initial: MODE, time: "0.4", probe: "0,0" });
  const u = await probe(page);
  const error = await number(page.getByTestId("probe-value"), "data-error");
  near(u, Math.exp(-0.4 * FIRST), Math.min(3 * error, 1e-4));
  const range = async () => (await page.getByTestId("plot").getAttribute("aria-label")).match(/from .*\. /)[0];
  const first = await range();
  assert.equal(await page.getByTestId("history").getByRole("img").count(), 1);

  await page.getByTestId("moment").fill("100");
  assert.ok((await drawnError(page, (x, y) => Math.exp(-0.1 * FIRST) * mode(x, y))) < 1e-3);
  await button(page, "3D").click();
  await button(page, "Play").click();
  await passes(page, 120);
  await button(page, "Pause").click();
  const [paused, [moment]] = [await probe(page), await linked(page, "moment")];
  near(paused, Math.exp(-moment * FIRST), 1e-4);
  await button(page, "Map").click();
  await ready(page);
  assert.equal(await range(), first);
  await user.assertAccessible(page);

  await button(page, "Share").click();
  const saved = await user.download(t, page, () => page.getByRole("button", { name: /^CSV/ }).click());
  const values = (await readFile(saved, "utf8")).trim().split("\n").slice(1);
  near(Math.max(...values.map((row) => Number(row.split(",")[2]))), paused, 1e-3);
});

test("a click strikes the drum, which plays to its end and has a sound", async (t) => {
  const page = await visit(t, { study: "wave", f: "0", time: "1", probe: "0.5,0" });
  await ready(page);
  assert.ok(await button(page, "Hear it").isDisabled());
  await page.mouse.click(...(await user.place(page, [-0.3, 0.2])));
  await button(page, "Pause").waitFor();
  assert.match((await linked(page, "velocity"))[0], /exp\(-15 \(\(x \+ 0.3\)\^2 \+ \(y - 0.2\)\^2/);
  await button(page, "Play").waitFor();
  await ready(page);
  assert.deepEqual([await shown(page), await linked(page, "probe")], [400, ["0.5,0"]]);
  const [start, end] = await page.getByTestId("energy").locator("dd").all();
  near((await number(end)) / (await number(start)), 1, 1e-6);
  await page.evaluate(listen);
  await button(page, "Hear it").click();
  assert.ok((await page.evaluate(() => window.sounds))[0] >= 196);
});

test("with reduced motion nothing plays unasked, and a tap on a phone adds hot spots", async (t) => {
  const page = await visit(t, { study: "heat", f: "0", play: "1", probe: "0,-0.7" }, { ...PHONE, ...STILL });
  await ready(page);
  assert.equal(await shown(page), 400);
  await page.touchscreen.tap(...(await user.place(page, [0.3, 0.4])));
  await page.waitForFunction(() => location.hash.includes("initial"));
  await button(page, "Add a hot spot at ξ").tap();
  near(await probe(page), 1, 1e-3);
  assert.equal((await linked(page, "initial"))[0].split("exp").length, 3);
  assert.equal(await shown(page), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  await button(page, "Play").tap();
  await passes(page, 10);
  await follow(page, { study: "heat", initial: MODE, time: "0.4", moment: "0.2", probe: "0,0" });
  await button(page, "Play").waitFor();
  near(await probe(page), Math.exp(-0.2 * FIRST), 1e-4);
});

test("t and u stay sliders in a link with no study, and a u that is typed is the solution", async (t) => {
  const page = await visit(t, { f: "t u", slider: ["t,2,0,5", "u,3,0,5"], probe: "0,0" });
  near(await probe(page), 6 * 0.2946854, 1e-5);
  await page.getByTestId("f").fill("t u/2");
  near(await probe(page), 3 * 0.2946854, 1e-5);
  await follow(page, { f: "1", probe: "0,0" });
  await page.getByTestId("f").fill("1.5 exp(u)");
  near(await probe(page), 0.797109, 1e-4);
  assert.equal(await page.locator(".slider").count(), 0);
  await page.getByTestId("initial").fill(`2.5 ${MODE}`);
  near(await probe(page), 2.24, 1e-3);
  await page.getByTestId("f").fill("1.75 exp(u)");
  assert.equal(await user.settled(page), "error");
  assert.match(await message(page), /No solution was found/);
});

test("a point source heats from the start, and stays in sight", async (t) => {
  const link = { model: "disc-poisson", study: "heat", f: "0", source: "0,0,1", time: "5", probe: "0.5,0" };
  const page = await visit(t, link);
  near(await probe(page), Math.log(2) / (2 * Math.PI), 1e-4);
  await button(page, "Remove source 1").click();
  near(await probe(page), 0, 0);
});
