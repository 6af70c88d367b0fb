import { readFileSync } from "node:fs";
import { initSync } from "./ratsphere.js";

initSync({ module: readFileSync(new URL("./ratsphere_bg.wasm", import.meta.url)) });

export * from "./manual.js";
export { default } from "./ratsphere.js";
