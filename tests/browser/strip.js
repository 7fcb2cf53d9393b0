// Makes docs/drawing.png from the built site: a domain being drawn, learned and explored.

import { join } from "node:path";
import { PATIENCE, fragment, launch } from "./support/browser.js";
import { blob, edit, placer, stroke } from "./support/editor.js";
import { button, drag, ready } from "./support/page.js";
import { ROOT, serve } from "./support/site.js";

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
  page.setDefaultTimeout(PATIENCE);
  const frames = [];
  const shoot = async (caption) => {
    const picture = await page.locator(".stage").screenshot();
    frames.push(
      `<figure><img src="data:image/png;base64,${picture.toString("base64")}">${caption}</figure>`,
    );
  };
  await page.goto(site.url + fragment({ f: "1" }));
  await ready(page);
  await edit(page);
  const at = await placer(page);
  const trail = blob(1).map(at);
  await button(page, "Freehand").click();
  await page.mouse.move(...trail[0]);
  await page.mouse.down();
  for (const [step, place] of trail.entries()) {
    await page.mouse.move(...place);
    if (step === 50) await shoot("1. Draw a shape");
  }
  await page.mouse.up();
  await button(page, "Ellipse").click();
  await button(page, "Subtract").click();
  await stroke(
    page,
    [
      [0.2, 0.2],
      [0.6, -0.2],
    ].map(at),
  );
  await page.getByTestId("training").getByRole("img").nth(1).waitFor();
  await shoot("2. Cut a hole, and it is solved as it learns");

  await button(page, "Done").click();
  await button(page, "Green’s function").click();
  await button(page, "Field lines").click();
  await ready(page);
  await drag(page, page.getByRole("button", { name: /^Probe/ }), 15, -70);
  await ready(page);
  await shoot("3. Drag the source of its Green’s function");

  const style =
    "display:flex;width:max-content;margin:0;font:600 19px sans-serif;text-align:center";
  const rules =
    "figure{margin:6px}img{display:block;margin-bottom:8px;border:1px solid #ccd;border-radius:10px}";
  await page.setContent(
    `<!doctype html><style>${rules}</style><body style="${style}">${frames.join("")}`,
  );
  await page.locator("body").screenshot({ path: join(ROOT, "docs/drawing.png") });
} finally {
  site.close();
  await browser.close();
}
