import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["public/{boot,inline,start}.js"], languageOptions: { globals: globals.browser } },
  { files: ["public/{adapter,worker}.js"], languageOptions: { globals: globals.worker } },
  { files: ["public/sw.js"], languageOptions: { globals: globals.serviceworker } },
  // Tests run in Node, and hand some of their functions to the browser.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
