// @ts-check
// Exact points in 8 bytes, and the ranges of them that cover a shape. geojson.d.ts documents each call.
import { readOptions, warned } from "./options.js";
import { cover_features, keys_of_degrees, points_of_keys } from "./ratsphere.js";
import { metres, shapesOf } from "./shapes.js";

/** @type {(degrees: ArrayLike<number>) => BigUint64Array} */
export const keys = (degrees) => keys_of_degrees(degrees);

/** @type {(given: unknown) => BigInt64Array} */
export function fromKeys(given) {
  if (given instanceof BigUint64Array) return points_of_keys(given);
  // A typed array would wrap other integers without a word, and a number has lost digits.
  if (!Array.isArray(given) || !Array.from(given).every((key) => typeof key === "bigint" && key === BigInt.asUintN(64, key))) {
    throw new Error("expected a BigUint64Array, or an array of bigints from 0 to below 2^64");
  }
  return points_of_keys(BigUint64Array.from(given));
}

/** @type {(source: unknown, options?: Record<string, unknown> | null) => [bigint, bigint][]} */
export function covering(source, options) {
  const [settings, most] = [readOptions(options, "maxRanges", "distance"), options?.maxRanges ?? 64];
  if (typeof most !== "number" || !Number.isInteger(most) || most < 1) throw new Error("expected a whole number from 1 for maxRanges");
  const distance = metres(options?.distance ?? 0, "distance");
  const ends = warned(settings, cover_features(shapesOf(source, settings), distance, Math.min(most, 2 ** 31)));
  return Array.from({ length: ends.length / 2 }, (_, range) => [ends[2 * range], ends[2 * range + 1]]);
}
