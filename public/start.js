// Starts the page, and then has it kept for use offline.

import init from "./app.js";
import initLzma, { unpack } from "./lzma.js";

const MODULE = "app.bin";
/** Milliseconds between looks for a new release that has been left waiting. */
const LOOK_EVERY = 2000;

async function download() {
  const [response] = await Promise.all([fetch(MODULE), initLzma()]);
  if (!response.ok) throw new Error(`the host answered ${response.status} for ${MODULE}`);
  const module = unpack(new Uint8Array(await response.arrayBuffer()));
  if (!module) throw new Error(`${MODULE} is damaged`);
  return module;
}

/** Fetches the built-in model that the link seems to name, beside the module. The page takes it if it asks for that address. */
function guessModel() {
  const link = new URLSearchParams(location.hash.slice(1));
  const name = link.get("model") ?? "square-poisson";
  if (["file", "domain", "lesson"].some((key) => link.has(key)) || !/^[a-z-]+$/.test(name)) return;
  const address = `models/${name}.bin`;
  const bytes = fetch(address, { mode: "same-origin" }).then((response) =>
    response.ok ? response.arrayBuffer() : undefined,
  );
  Reflect.set(window, address, bytes.catch(() => {}));
}

/** Resolves once the page has drawn a picture, or has said why it cannot. */
function settled() {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelector("[data-state=ready], [data-state=error]")) {
        observer.disconnect();
        resolve(undefined);
      }
    });
    observer.observe(document.body, {
      subtree: true,
      childList: true,
      attributeFilter: ["data-state"],
    });
  });
}

async function keepOffline() {
  const { serviceWorker } = navigator;
  if (serviceWorker.controller) {
    // A new release has taken over. The address holds the state, so a reload loses nothing.
    serviceWorker.addEventListener("controllerchange", () => location.reload());
    const loaded = settled();
    const registration = await serviceWorker.register("sw.js");
    // Chromium leaves a new release waiting if a request reaches the old service worker as it stops.
    // It tries once more when asked, so the page asks only after its own requests have ended.
    const remind = () => registration.waiting?.postMessage("skip waiting");
    loaded.then(() => setInterval(remind, LOOK_EVERY));
    await registration.update();
  } else {
    // The first visit's downloads would compete with the first picture.
    await settled();
    await serviceWorker.register("sw.js");
  }
}

export function start() {
  // The solver's worker starts while the module loads. The page takes it over; if it has failed by
  // then, the page starts another, and so hears of the failure.
  const worker = new Worker("worker.js", { type: "module" });
  worker.onerror = () => Reflect.deleteProperty(window, "gfnetWorker");
  Reflect.set(window, "gfnetWorker", worker);
  // Without a service worker (plain http, a sandboxed frame, no network) all else still works.
  keepOffline().catch(() => {});
  const module = download();
  guessModel();
  return init({ module_or_path: module });
}
