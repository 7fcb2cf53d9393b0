// The real parts of the tests, and case files into the page and out of it.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { drop, gfnet, scratch } from "./page.js";
import { ROOT } from "./site.js";

export async function parts() {
  return JSON.parse(await readFile(join(ROOT, "tests/problems/parts.json"), "utf8"));
}

/** Returns once the page has taken it for its problem. */
export async function dropCase(page, { name, problem }) {
  await drop(page.getByTestId("plot"), `${name}.toml`, problem);
  await page.waitForFunction((name) => location.hash.includes(`&name=${name}&`), name);
}

/** Saves the case and its data, `count` files in all, from the open Share, and gives the terminal's u at the probe. */
export async function solveCase(t, page, command = "solve", count = 1) {
  const [folder, files] = [await scratch(t), []];
  const saved = page.waitForEvent("download", (file) => files.push(file) === count);
  await page.getByRole("button", { name: /^Case file/ }).click();
  await saved;
  const paths = files.map((file) => join(folder, file.suggestedFilename()));
  await Promise.all(files.map((file, k) => file.saveAs(paths[k])));
return JSON.parse(await gfnet(command, paths[0], "--json")).points[0].u;
}
