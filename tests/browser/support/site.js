// Serves the built site on loopback, under a sub-path and with no special headers.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const DIST = resolve(process.env.GFNET_DIST ?? join(ROOT, "dist"));

const PREFIX = "/courses/pde/";
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webp": "image/webp",
};

/**
 * `replaced` maps a file's name to what is served in its place; null makes it missing, and a number is a status. `sent` lists
 * the name, the body and the time of all that was served. With a list of the extensions that it `knows`, it
 * refuses all others.
 */
export async function serve({ knows } = {}) {
  const [replaced, sent] = [new Map(), []];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const name = pathname.slice(PREFIX.length) || "index.html";
    const stored = () => readFile(join(DIST, name)).catch(() => null);
    const body = replaced.has(name) ? replaced.get(name) : await stored();
    const isRefused = knows?.includes(extname(name)) === false || !pathname.startsWith(PREFIX);
    if (body === null || isRefused) return response.writeHead(404).end();
    if (typeof body === "number") return response.writeHead(body).end();
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    sent.push({ name, body, time: Date.now() });
    response.writeHead(200, { "Content-Type": type }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}${PREFIX}`, replaced, sent, close };
}
