// Runs the solver's module in a worker. A plain string tells the page that it has failed.

import init, { receive } from "./worker_core.js";

const started = init();

/** @param {unknown} cause */
const fail = (cause) => postMessage(String(cause));

addEventListener("message", ({ data }) => started.then(() => receive(data)).catch(fail));
addEventListener("unhandledrejection", ({ reason }) => fail(reason));
