// @ts-check
// Meridians and parallels, as many as suit the view.
import { RADIANS, vectorOf } from "./vectors.js";

const PARTS = 90;
const STEPS = [30, 10, ...Array.from({ length: 9 }, (_, power) => [5, 2, 1].map((digit) => digit / 10 ** power)).flat()];

/** @type {(low: number, high: number) => number[]} Four or more round numbers between these. */
function multiples(low, high) {
  const step = STEPS.find((size) => 4 * size <= high - low) ?? 30;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** @type {(low: number, high: number) => number[]} */
const divided = (low, high) => Array.from({ length: PARTS + 1 }, (_, part) => low + ((high - low) * part) / PARTS);

/**
 * The lines about a place, as far as an angle whose sine is `reach`.
 * @type {(lat: number, lon: number, reach: number) => import("./vectors.js").Vector[][]}
 */
export function graticule(lat, lon, reach) {
  const angle = reach < 1 ? Math.asin(reach) / RADIANS : 180;
  const half = Math.abs(lat) + angle >= 90 ? 180 : Math.asin(reach / Math.cos(lat * RADIANS)) / RADIANS;
  const [south, north, west, east] = [Math.max(lat - angle, -90), Math.min(lat + angle, 90), lon - half, lon + half];
  return [
    ...multiples(south, north).map((parallel) => divided(west, east).map((along) => vectorOf([along, parallel]))),
    ...multiples(west, east).map((meridian) => divided(south, north).map((along) => vectorOf([meridian, along]))),
  ];
}
