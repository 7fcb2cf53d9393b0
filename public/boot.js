// Starts the page, or says why it cannot. This is no module, since a page with no origin, as one
// from a file or in a sandboxed frame is, may load none.

(async () => {
  if (self.origin !== "null" && location.protocol !== "file:") {
    return (await import("./start.js")).start();
  }
  await new Promise((onload, onerror) => {
    const script = Object.assign(document.createElement("script"), { src: "inline.js", onload });
    script.onerror = () => onerror(new Error("inline.js did not load"));
    document.head.append(script);
  });
  return Reflect.get(window, "gfnetInline")();
})().catch((/** @type {unknown} */ error) => {
  const note = document.createElement("p");
  note.id = "starting";
  note.textContent = `GF-Net could not start (${error}). Reload it; it needs WebAssembly with SIMD, and every file of its site.`;
  document.body.replaceChildren(note);
});
