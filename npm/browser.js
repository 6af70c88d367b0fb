import init from "./ratsphere.js";

await init();

export * from "./ratsphere.js";
export default init;
