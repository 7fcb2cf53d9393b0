// One Chromium and one server for a file of tests, and a fresh profile for each test.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "./site.js";

/** The bound on every wait, in milliseconds. It is no claim about speed. A shorter one helps in debugging. */
export const PATIENCE = Number(process.env.GFNET_PATIENCE ?? 180_000);

/** The first program of these names on the PATH. */
export function onPath(...names) {
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function launch(args = []) {
  const executablePath =
    process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome");
  assert.ok(executablePath, "Chromium is not on PATH; install it, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args, timeout: PATIENCE });
}

/**
 * What the loader of the page's parts logs when a reload cancels its download. A download that
 * really fails is still a fault, since Chromium then logs an error of its own.
 */
const CANCELLED = /^TypeError: (Failed to fetch\s+at \S+\/parts\.js|.*body loading was aborted)/;

/**
 * Call once in a file, with any flags for Chromium. `visit(t, link, options)` then opens the page
 * for the test `t`, which fails if the page logs an error or calls another host. The options are
 * Playwright's for a context, and `expected`, a pattern for errors that the test provokes.
 */
export function useBrowser(args = []) {
  const shared = { visit };
  before(async () => ([shared.site, shared.browser] = await Promise.all([serve(), launch(args)])));
  after(async () => {
    shared.site?.close();
    await shared.browser?.close();
  });

  async function visit(t, link = "", { expected, site = shared.site, ...options } = {}) {
    const viewport = { width: 1280, height: 720 };
    const context = await shared.browser.newContext({ viewport, ...options });
    context.setDefaultTimeout(PATIENCE);
    const faults = [];
    const fault = (text) => CANCELLED.test(text) || expected?.test(text) || faults.push(text);
    context.on("console", (entry) => entry.type() === "error" && fault(entry.text()));
    context.on("weberror", (error) => fault(String(error.error())));
    context.on("request", (request) => {
      const address = request.url().replace(/^blob:/, "");
      // A sandboxed frame's own blobs have no origin.
      const isOwn = [new URL(site.url).origin, "null/"].some((own) => address.startsWith(own));
      if (!isOwn) fault(`request to ${address}`);
    });
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    const page = await context.newPage();
    await page.goto(site.url + fragment(link));
    return page;
  }
  return shared;
}

/** A link's fragment from its keys and values, or from its text. An array repeats its key. */
export function fragment(link) {
  if (typeof link === "string") return link && `#${link}`;
  const parts = Object.entries(link).flatMap(([key, values]) =>
    [values].flat().map((value) => `${key}=${encodeURIComponent(value)}`),
  );
  return `#${parts.join("&")}`;
}
