// Every result knows its problem, and shows the digits that it has.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { useBrowser } from "./support/browser.js";
import { edit } from "./support/editor.js";
import * as user from "./support/page.js";

const { visit } = useBrowser();
const { button, follow, near, probe, ready, settled } = user;

const STILL = { reducedMotion: "reduce" };
const value = (page) => page.getByTestId("probe-value");
const totals = (page) => page.locator("[data-testid=totals][aria-busy=false]:has(dd)");
const number = (text) => Number(text.replace("−", "-").replace(/×10⁻(.)/, (_, power) => `e-${"⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(power)}`));
const isDim = (locator) => locator.evaluate((element) => new Promise((done) => {
  const look = () => (getComputedStyle(element).opacity < 0.5 ? done() : requestAnimationFrame(look));
  look();
}));

/** Presses a button, and gives what is in sight as soon as the page has taken it, before any answer. */
function atOnce(page, label) {
  return page.evaluate((label) => {
    const find = (text) => [...document.querySelectorAll("button")].find((own) => own.textContent === text);
    const seen = new Promise((done) => {
      new MutationObserver(() => queueMicrotask(() => done({
        value: document.querySelector("[data-testid=probe-value]").textContent,
        charts: document.querySelectorAll(".readout .chart").length,
        canHear: find("Hear it")?.disabled === false,
      }))).observe(document.querySelector("[data-testid=status]"), { attributes: true });
    });
    find(label).click();
    return seen;
  }, label);
}

test("no number, chart or sound outlives its study or its strike", async (t) => {
  const page = await visit(t, { f: "1", probe: "0.3,0" }, STILL);
  await ready(page);
  const nothing = { value: "–", charts: 0, canHear: false };
  assert.deepEqual(await atOnce(page, "Heat"), nothing);
  await ready(page);
  await page.getByTestId("history").getByRole("img").waitFor();
  assert.deepEqual(await atOnce(page, "Wave"), nothing);
  await ready(page);
  assert.ok(await button(page, "Hear it").isEnabled());
  assert.equal((await atOnce(page, "Strike at ξ")).canHear, false);
});

test("a mistake dims the last answer and solves nothing else, and a blank editor shows none", async (t) => {
  const page = await visit(t, { f: "0", bc: "left: u = 100", probe: "0,0" });
  near(await probe(page), 25, 1e-3);
  await page.locator("[data-name=left]").click();
  await page.getByTestId("edge-data").fill("100 +");
  assert.equal(await settled(page), "error");
  await Promise.all([page.locator(".probe-value"), page.getByTestId("plot"), page.getByTestId("totals")].map(isDim));
  near(Number(await value(page).getAttribute("data-value")), 25, 1e-3);
  await button(page, "Share").click();
  assert.ok(await page.getByRole("button", { name: /^CSV/ }).isDisabled());

  await follow(page, { f: "sin(" });
  await page.reload();
  await page.locator("[data-testid=edge]").first().waitFor();
  assert.equal(await value(page).textContent(), "–");
  await page.getByTestId("f").fill("1");
  await totals(page).waitFor();
  await edit(page);
  await totals(page).waitFor({ state: "detached" });
  assert.deepEqual([await value(page).textContent(), await page.locator(".totals dd").count()], ["–", 0]);
});

test("a number ends at the place of its error, and its parts add up", async (t) => {
  const page = await visit(t, { model: "lshape-poisson", f: "30", g: "400 + x" });
  await totals(page).waitFor();
  const [text, margin] = [await value(page).textContent(), await page.locator(".probe-value .margin").textContent()];
  assert.equal(text.split(".")[1].length, -Math.floor(Math.log10(number(margin.slice(2))) + 1e-9));
  const parts = await page.locator(".probe-value + .parts > :not([hidden]) dd").allTextContents();
  near(number(parts[0]) + number(parts[1]), number(text), 1e-11);
  const [all, ...edges] = (await page.locator("[data-total^=flux]").allTextContents()).map(number);
  assert.equal(edges.length, 6);
  near(edges.reduce((sum, flux) => sum + flux), all, 1e-11);

  await follow(page, { f: "k", bc: "top: u = 5", slider: "k,8.854e-12,0,8.854e-12" });
  await page.locator("[data-total='flux top']").getByText("−∞").waitFor();
  for (const label of ["Value of k", "Greatest k"]) {
    assert.equal(await page.getByLabel(label).evaluate((box) => box.scrollWidth - box.clientWidth), 0);
  }
  await follow(page, { model: "disc-poisson", study: "modes" });
  await ready(page);
  const eigenvalues = await page.locator("[data-testid=eigenvalues] span").allTextContents();
  assert.ok(eigenvalues[0].startsWith("5.78318") && eigenvalues[3] === eigenvalues[4], `${eigenvalues}`);
});

test("a file is named for its study, and can be saved while time plays", async (t) => {
  const page = await visit(t, { study: "modes", mode: "3" });
  const save = async (kind) => {
    const path = await user.download(t, page, () => page.getByRole("button", { name: kind }).click());
    return [path.split("square-poisson-")[1], await readFile(path, "utf8")];
  };
  await ready(page);
  await button(page, "Share").click();
  assert.equal((await save(/^SVG/))[0], "mode-3.svg");
  assert.match((await save(/^Eigenvalues/)).join(), /^eigenvalues.csv,mode,eigenvalue,error\n1,4.934/);
  await user.enter(page.getByLabel("Width of the figure"), "50");
  assert.ok(await page.getByRole("button", { name: /^PNG/ }).isDisabled());
  await page.keyboard.press("Escape");

  await follow(page, { study: "heat", initial: "cos(pi x/2) cos(pi y/2)", time: "0.4", probe: "0,0" });
  await ready(page);
  await button(page, "Wave").click();
  await button(page, "Pause").waitFor();
  await button(page, "Share").click();
  const [name, table] = await save(/^CSV/);
  const time = Number(name.match(/^wave-t(.*).csv$/)[1]);
  const peak = Math.max(...table.trim().split("\n").slice(1).map((row) => Number(row.split(",")[2])));
  assert.ok(time < 0.4);
  near(peak, Math.cos((Math.PI * time) / Math.SQRT2), 3e-3);
  assert.match((await save(/^History/)).join(), /^wave-history.csv,t,u\n0,1/);
});
