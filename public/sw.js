// Keeps one whole release for use offline. The build fills in the next two lines.

const RELEASE = "__RELEASE__";
const FILES = ["__FILES__"];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
// Copies of the site under other paths of this host share its caches.
const FAMILY = `gfnet ${scope} `;
const CACHE = FAMILY + RELEASE;

async function install() {
  const cache = await caches.open(CACHE);
  // All or nothing, and past the HTTP cache, so that two releases never mix.
  await cache.addAll(FILES.map((file) => new Request(file, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @param {string} file
 */
async function answer(request, file) {
  const kept = await caches.match(scope + file, { cacheName: CACHE, ignoreVary: true });
  // A host may redirect index.html to its folder, and a navigation refuses such an answer.
  if (kept) return kept.redirected ? new Response(kept.body, kept) : kept;
  return fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  const file = url.split(/[?#]/)[0].slice(scope.length) || "index.html";
  if (method === "GET" && url.startsWith(scope) && FILES.includes(file)) {
    event.respondWith(answer(event.request, file));
  }
});
