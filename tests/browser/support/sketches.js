// The sketched problems, as links.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ROOT } from "./site.js";

function path(problem) {
  const outline = ([, kind, numbers]) => {
    if (kind === "polygon") return `M${JSON.parse(numbers).join("L")}Z`;
    const [x, y, r] = JSON.parse(numbers);
    return `M${x + r},${y}A${r},${r},0,0,1,${x - r},${y}A${r},${r},0,0,1,${x + r},${y}Z`;
  };
  return [...problem.matchAll(/(polygon|circle) = (\[\[.*?\]\]|\[.*?\])/g)].map(outline).join("");
}

/** Each has its name, its link, the reference's u at the link's probe, and the size of that u. */
export async function sketches() {
  const file = JSON.parse(await readFile(join(ROOT, "tests/problems/sketches.json"), "utf8"));
  return file.map(({ name, problem, points, cases: [{ f, g, u }] }) => {
    const [a, r] = ["a", "r"].map((key) => problem.match(new RegExp(`^${key} = "(.*)"`, "m"))[1]);
    const link = { domain: path(problem), a, r, f, g, probe: points[0].join() };
    return { name, link, u: u[0], size: Math.hypot(...u) / Math.sqrt(u.length) };
  });
}
