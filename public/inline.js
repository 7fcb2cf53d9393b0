// Runs the page where it has no origin, and so may fetch no file, import no module and start no
// worker from its site. Plain scripts still load, so inline/ has a copy of each file as one.

/** @typedef {(name: string) => Promise<string>} Read Gives a file in base 64. */

/**
 * Has `fetch` answer from those copies, and imports the module `main` from them. Workers get this
 * function as text, so it uses nothing outside itself.
 * @param {Read} read
 * @param {string} main
 */
async function install(read, main) {
  const BASE = "gfnet:/";
  /** @param {string} name */
  const bytes = async (name) => {
    const text = atob(await read(name));
    return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  };
  globalThis.fetch = async (address) => {
    const body = await bytes(String(address).replace(BASE, ""));
    return new Response(body, { headers: { "Content-Type": "application/wasm" } });
  };

  /** @type {Record<string, string>} */
  const addresses = {};
  /** @param {string} name */
  const link = async (name) => {
    let text = new TextDecoder().decode(await bytes(name));
    // It and app.js import each other, which modules that are made from text cannot.
    if (name === "parts.js") {
      text = text.replace(/^import .*/m, "const initSync = () => globalThis.gfnetApp.initSync();");
    }
    text = text
      .replaceAll("import.meta.url", JSON.stringify(BASE))
      .replace(/from "\.\/([\w.]+)"/g, (_, other) => `from "${addresses[other]}"`);
    addresses[name] = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  };
  for (const name of ["parts.js", "app.js", "lzma.js", main]) await link(name);
  Reflect.set(globalThis, "gfnetApp", await import(addresses["app.js"]));
  return import(addresses[main]);
}

/**
 * A worker's script. Its first message is a port to ask the page for files; the others wait until
 * worker.js listens.
 * @param {typeof install} install
 */
function work(install) {
  /** @type {unknown[]} */
  const early = [];
  onmessage = async ({ ports: [page] }) => {
    onmessage = ({ data }) => early.push(data);
    /** @type {Read} */
    const read = (name) =>
      new Promise((resolve, reject) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }) => (typeof data === "string" ? resolve : reject)(data);
        page.postMessage(name, [port2]);
      });
    await install(read, "worker.js").catch((error) => postMessage(String(error)));
    onmessage = null;
    for (const data of early) dispatchEvent(new MessageEvent("message", { data }));
  };
}

/** @type {Read} */
function read(name) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = `inline/${name}.js`;
    // The copy puts its contents on its own element.
    script.onload = () => resolve(Reflect.get(script, "contents"));
    script.onerror = () => reject(new Error(`${name} cannot be read from a file or a sandboxed frame`));
    document.head.append(script);
    script.remove();
  });
}

Reflect.set(window, "gfnetInline", async () => {
  const source = new Blob([`(${work})(${install})`], { type: "text/javascript" });
  const address = URL.createObjectURL(source);
  window.Worker = class extends Worker {
    /**
     * @param {string | URL} _
     * @param {WorkerOptions} [options]
     */
    constructor(_, options) {
      super(address, { name: options?.name });
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = async ({ data, ports: [asker] }) =>
        asker.postMessage(await read(data).catch((error) => error));
      this.postMessage(null, [port2]);
    }
  };
  return (await install(read, "start.js")).start();
});
