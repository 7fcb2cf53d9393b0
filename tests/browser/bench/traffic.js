// Counts the launches and the bytes that the page asks of WebGPU. They are the same on any adapter,
// so the software one serves.

import assert from "node:assert/strict";
import { PATIENCE, launch } from "../support/browser.js";
import { SOFTWARE_ADAPTER, poseAsCard, serveSpied, traffic } from "../support/gpu.js";
import { ready } from "../support/page.js";

const size = (bytes) =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(0)} MB`;

const [site, browser] = await Promise.all([serveSpied(poseAsCard), launch(SOFTWARE_ADAPTER)]);
try {
  console.log("\n| WebGPU | Launches | Sent | Read-backs | Read |\n|---|---|---|---|---|");
  for (const model of ["square-poisson", "lshape-reaction"]) {
    const page = await browser.newPage({ serviceWorkers: "block" });
    page.setDefaultTimeout(PATIENCE);
    const report = async (what) => {
      await ready(page);
      const { launches, bytesUp, reads } = await traffic(page);
      const read = size(reads.reduce((sum, bytes) => sum + bytes, 0));
      console.log(`| ${what} | ${launches} | ${size(bytesUp)} | ${reads.length} | ${read} |`);
      const backend = await page.getByTestId("status").getAttribute("data-backend");
      assert.equal(backend, "webgpu", "the CPU has taken over");
    };
    await page.goto(`${site.url}#model=${model}&f=1&backend=webgpu`);
    await report(`Opening \`${model}\``);
    await page.getByTestId("f").fill("cos(y)");
    await report("A new f");
    await page.close();
  }
} finally {
  site.close();
  await browser.close();
}
