// What a user does in the editor, with a real mouse or finger.

import { button } from "./page.js";

/** Opens the editor, and returns once it can be drawn in. */
export async function edit(page) {
  await page.getByTestId("draw").click();
  await page.locator("[data-testid=sketch]:focus").waitFor();
}

/** The map from a point of the plane to its place on the screen, read off the cursor's label. */
export async function placer(page) {
  const sketch = page.getByTestId("sketch");
  const { x, y, width, height } = await sketch.boundingBox();
  const snap = button(page, "Snap");
  const snaps = (await snap.getAttribute("aria-pressed")) === "true";
  if (snaps) await snap.click();
  const read = async (place) => {
    await page.mouse.move(...place);
    const text = await sketch.locator("output").textContent();
    return text.replaceAll("−", "-").slice(1, -1).split(",").map(Number);
  };
  const [from, to] = [0.3, 0.6].map((share) =>
    [x + share * width, y + share * height].map(Math.round),
  );
  const [low, high] = [await read(from), await read(to)];
  if (snaps) await snap.click();
  return (point) =>
    point.map((along, k) => from[k] + ((along - low[k]) / (high[k] - low[k])) * (to[k] - from[k]));
}

export async function stroke(page, places, steps = 4) {
  await page.mouse.move(...places[0]);
  await page.mouse.down();
  for (const place of places.slice(1)) await page.mouse.move(...place, { steps });
  await page.mouse.up();
}

/** `swipe(...trails)` puts down a finger for each trail, and moves them all together. */
export async function fingers(page) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, places) =>
    session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: places.map(([x, y], id) => ({ x, y, id })),
    });
  return async (...trails) => {
    for (const [step] of trails[0].entries()) {
      await touch(
        step === 0 ? "touchStart" : "touchMove",
        trails.map((trail) => trail[step]),
      );
    }
    await touch("touchEnd", []);
  };
}

/** A wavy closed trail about the origin, which overshoots its start. */
export function blob(radius) {
  return Array.from({ length: 64 }, (_, k) => {
    const angle = (k * Math.PI) / 30;
    const r = radius * (1 + 0.2 * Math.cos(3 * angle) + 0.08 * Math.sin(2 * angle));
    return [r * Math.cos(angle), r * Math.sin(angle)];
  });
}
