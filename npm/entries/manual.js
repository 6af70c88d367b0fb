// The entry that loads nothing until `init` is called.
import load from "./ratsphere.js";

export * from "./exports.js";
export { default } from "./ratsphere.js";

export async function init(source) {
  await load({ module_or_path: source });
}
