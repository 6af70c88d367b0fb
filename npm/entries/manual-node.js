// The same in Node, whose `fetch` reads no files.
import { readFile } from "node:fs/promises";
import { init as initFrom } from "./manual.js";

export * from "./exports.js";
export { default } from "./ratsphere.js";

export async function init(source = new URL("./ratsphere_bg.wasm", import.meta.url)) {
  const isLocation = typeof source === "string" || source instanceof URL;
  const isFile = isLocation && !/^(https?|data|blob):/.test(source);
  await initFrom(isFile ? await readFile(/^file:/.test(source) ? new URL(source) : source) : source);
}
