// Makes docs/screenshot.png and the gallery's pictures from the built site.

import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PATIENCE, fragment, launch } from "./support/browser.js";
import { button, follow, ready } from "./support/page.js";
import { ROOT, serve } from "./support/site.js";

const SCENE = {
  model: "lshape-poisson",
  f: "60 sin(k x) cos(3y)",
  g: "(x - y)/2",
  bc: ["top: insulated", "right: flux = 2u"],
  slider: "k,4,0,8",
  probe: "-0.42,0.3",
  cut: "-1,-0.2,1,-0.2",
};

/** The map without the axes. */
function thumbnail(canvas) {
  const small = Object.assign(document.createElement("canvas"), { width: 192, height: 192 });
  const context = small.getContext("2d");
  const { width, height, place, values } = canvas.field;
  context.imageSmoothingQuality = "high";
  const size = [width, height].map((side) => (192 * side) / Math.max(width, height));
  const box = [...size.map((side) => (192 - side) / 2), ...size];
  context.drawImage(canvas, ...place.map((length) => length * devicePixelRatio), ...box);
  // Outside the domain it is clear, so that it suits both themes.
  const mask = Object.assign(document.createElement("canvas"), { width, height });
  const image = new ImageData(width, height);
  values.forEach((value, i) => (image.data[4 * i + 3] = Number.isNaN(value) ? 0 : 255));
  mask.getContext("2d").putImageData(image, 0, 0);
  context.globalCompositeOperation = "destination-in";
  context.drawImage(mask, ...box);
  return small.toDataURL("image/webp", 0.8).split(",")[1];
}

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const viewport = { width: 1320, height: 740 };
  const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5, reducedMotion: "reduce" });
  page.setDefaultTimeout(PATIENCE);
  await page.goto(site.url + fragment(SCENE));
  await ready(page);
  await page.locator("[data-testid=totals][aria-busy=false]").waitFor();
  await page.screenshot({ path: join(ROOT, "docs/screenshot.png") });

  await mkdir(join(ROOT, "public/gallery"), { recursive: true });
  await button(page, "Examples").click();
  const examples = page.locator("[data-example]");
  await examples.first().waitFor();
  for (const word of await examples.evaluateAll((all) => all.map((e) => e.dataset.example))) {
    await page.locator(`[data-example=${word}]`).click();
    const link = await page.evaluate(() => location.hash.slice(1).replace(/&cut=[^&]*/, ""));
    await follow(page, `${link}&view=map&layers=contours`);
    await ready(page);
    const picture = await page.getByTestId("plot").evaluate(thumbnail);
    await writeFile(join(ROOT, `public/gallery/${word}.webp`), picture, "base64");
    await button(page, "Examples").click();
  }
} finally {
  site.close();
  await browser.close();
}
