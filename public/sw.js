// Keeps one whole release for use offline. The build fills in the next two lines.

const RELEASE = "__RELEASE__";
const FILES = ["__FILES__"];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
// Copies of the site under other paths of this host share its caches.
const FAMILY = `gfnet ${scope} `;
const CACHE = FAMILY + RELEASE;
/** The reader of PyTorch's files is large and seldom needed, so it is kept only from its first use. */
const ON_DEMAND = "split_weights.wasm";
/** In the page of every release. */
const MARK = 'name="application-name" content="GF-Net"';
/** Milliseconds after which a distant host is taken to be out of reach. */
const PATIENCE = 2000;
const IS_LOCAL = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);

async function install() {
  const cache = await caches.open(CACHE);
  // All or nothing, and past the HTTP cache, so that two releases never mix.
  const files = FILES.filter((file) => file !== ON_DEMAND);
  await cache.addAll(files.map((file) => new Request(file, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** Gives way if something else is now served here, as the next project on a local port is. */
async function checkHost() {
  const signal = IS_LOCAL ? null : AbortSignal.timeout(PATIENCE);
  const response = await fetch(`${scope}index.html`, { cache: "no-store", signal });
  // A host that is failing, busy or barring the way says nothing of what it serves.
  const isAnswer = response.ok || [404, 410].includes(response.status) || (IS_LOCAL && response.status >= 500);
  if (!isAnswer || (await response.text()).includes(MARK)) return;
  await Promise.all([caches.delete(CACHE), worker.registration.unregister()]);
}

/** Refuses it if the host has moved on to another release, whose part would not fit this page. */
async function fetchOnDemand() {
  const fresh = (/** @type {string} */ file) => fetch(scope + file, { cache: "no-cache" });
  const [part, script] = await Promise.all([fresh(ON_DEMAND), fresh("sw.js")]);
  if (!(await script.text()).includes(RELEASE)) return Response.error();
  if (part.ok) await (await caches.open(CACHE)).put(scope + ON_DEMAND, part.clone());
  return part;
}

/**
 * @param {Request} request
 * @param {string} file
 */
async function answer(request, file) {
  // With no host at all, the page works offline.
  if (request.mode === "navigate") await checkHost().catch(() => {});
  const kept = await caches.match(scope + file, { cacheName: CACHE, ignoreVary: true });
  // A host may redirect index.html to its folder, and a navigation refuses such an answer.
  if (kept) return kept.redirected ? new Response(kept.body, kept) : kept;
  return file === ON_DEMAND ? fetchOnDemand() : fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const { url, method, mode } = event.request;
  const name = url.split(/[?#]/)[0].slice(scope.length) || "index.html";
  // A link may name a built-in model by its usual extension.
  const file = name.replace(/^(models\/.*)\.gfnet$/, "$1.bin");
  if (method === "GET" && url.startsWith(scope) && (mode === "navigate" || FILES.includes(file))) {
    event.respondWith(answer(event.request, file));
  }
});
