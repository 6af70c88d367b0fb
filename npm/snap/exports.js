export * from "./ratsphere.js";
