// @ts-check
// Loads the page's code, and says so if that fails.
const status = /** @type {HTMLElement} */ (document.getElementById("status"));

import(new URL("main.js", import.meta.url).href).catch((error) => {
  status.className = "problem";
  status.textContent = `The page could not load its WebAssembly module (${error.message}). Reload it, in a browser from 2023 or later.`;
});
