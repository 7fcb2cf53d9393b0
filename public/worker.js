// Runs the solver in a worker. The first message is the page's own compiled module. A plain string
// tells the page that the solver has failed.

import init, { receive } from "./app.js";

/** @type {Promise<unknown> | undefined} */
let started;

/** @param {unknown} cause */
const fail = (cause) => postMessage(String(cause));

addEventListener("message", ({ data }) => {
  if (started) started.then(() => receive(data)).catch(fail);
  else started = init({ module_or_path: data });
});
addEventListener("unhandledrejection", ({ reason }) => fail(reason));
