// Runs the solver in a worker, or a helper that trains or reads files. The first message is the
// page's own compiled module. A plain string tells the page that the worker has failed.

import init, { help, receive } from "./app.js";

const take = self.name === "helper" ? help : receive;

/** @type {Promise<unknown> | undefined} */
let started;

/** @param {unknown} cause */
const fail = (cause) => postMessage(String(cause));

addEventListener("message", ({ data }) => {
  if (started) started.then(() => take(data)).catch(fail);
  else started = init({ module_or_path: data });
});
addEventListener("unhandledrejection", ({ reason }) => fail(reason));
