// Counts the launches and the bytes that the page asks of WebGPU. They are the same on any adapter,
// so the software one serves.

import { PATIENCE, launch } from "../support/browser.js";
import { SOFTWARE_ADAPTER, poseAsCard, serveSpied, traffic } from "../support/gpu.js";
import { ready } from "../support/page.js";

const size = (bytes) =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(0)} MB`;

const [site, browser] = await Promise.all([serveSpied(poseAsCard), launch(SOFTWARE_ADAPTER)]);
try {
  const page = await browser.newPage({ serviceWorkers: "block" });
  page.setDefaultTimeout(PATIENCE);
  await page.goto(`${site.url}#f=1`);
  await page.locator("[data-testid=status][data-backend=webgpu][data-state=ready]").waitFor();
  await traffic(page);
  console.log(
    "\n| WebGPU, `square-poisson` | Launches | Sent | Read-backs | Read |\n|---|---|---|---|---|",
  );
  for (const [what, f] of [
    ["The first edit, with the kernel", "sin(x)"],
    ["Each later edit", "cos(y)"],
  ]) {
    await page.getByTestId("f").fill(f);
    await ready(page);
    const { launches, bytesUp, reads } = await traffic(page);
    const read = reads.reduce((sum, bytes) => sum + bytes, 0);
    console.log(`| ${what} | ${launches} | ${size(bytesUp)} | ${reads.length} | ${size(read)} |`);
  }
} finally {
  site.close();
  await browser.close();
}
