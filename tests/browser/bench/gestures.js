// Functions that run in the page, to make gestures and to time their pictures.

/** Runs before the page's own scripts: notes each picture as it reaches the canvas. */
export function instrument() {
  const watch = (window.watch = { long: [], training: [], drawn: () => {} });
  const { drawImage } = CanvasRenderingContext2D.prototype;
  let last;
  CanvasRenderingContext2D.prototype.drawImage = function (...args) {
    drawImage.apply(this, args);
    watch.first ??= performance.now();
    // The same picture is drawn again when only the marks on its edges change.
    queueMicrotask(() => {
      const values = this.canvas.field?.values;
      if (values !== last) watch.drawn();
      last = values;
    });
  };
  new MutationObserver(() => {
    if (document.querySelector("[data-state=ready]")) watch.ready ??= performance.now();
    if (document.querySelector("[data-state=training]")) watch.training[0] ??= performance.now();
    else if (watch.training.length === 1) watch.training[1] = performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
  new PerformanceObserver((tasks) => {
    watch.long.push(
      ...tasks.getEntries().map((task) => ({ start: task.startTime, time: task.duration })),
    );
  }).observe({ type: "longtask" });
}

/** The sorted milliseconds from each of `count` inputs to its picture. */
export async function latencies([gesture, count]) {
  const boxes = { type: "[data-testid=f]", slide: ".slider [type=range]" };
  const box = document.querySelector(boxes[gesture] ?? "[data-testid=bc]");
  const along = (share) => Number(box.min) + share * (box.max - box.min);
  const times = [];
  for (let step = 0; step < count; step++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    await new Promise((drawn) => {
      window.watch.drawn = drawn;
      box.value = {
        type: `${step + 2} + 60 sin(3x) sin(3y + x)`,
        slide: along((step % 37) / 37),
        kind: "outer.1: flux = u",
        data: `outer.1: flux = 2 (u - ${step + 2})`,
        h: `outer.1: flux = ${step + 2} (u - 1)`,
        split: "all where x > 0.1: flux = u",
      }[gesture];
      box.dispatchEvent(new Event("input", { bubbles: true }));
    });
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

/** Pictures a second, while the source moves at each of `count` frames. */
export async function dragRate(count) {
  const [probe, start] = [document.querySelector(".probe"), performance.now()];
  let pictures = 0;
  window.watch.drawn = () => pictures++;
  for (let step = 0; step < count; step++) {
    const key = ["ArrowUp", "ArrowLeft", "ArrowDown", "ArrowRight"][(step >> 4) % 4];
    probe.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  return (1000 * pictures) / (performance.now() - start);
}
