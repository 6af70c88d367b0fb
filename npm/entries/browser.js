import { init } from "./manual.js";

await init();

export * from "./manual.js";
export { default } from "./ratsphere.js";
