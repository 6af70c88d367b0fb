// @ts-check
// Directions as unit vectors.

/** @typedef {[number, number, number]} Vector */

export const RADIANS = Math.PI / 180;

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, weight: number, b: Vector, otherWeight: number) => Vector} */
export function blend(a, weight, b, otherWeight) {
  const [x, y, z] = a.map((value, i) => value * weight + b[i] * otherWeight);
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

/** @type {(vector: Vector) => [number, number]} Latitude and longitude. */
export const degrees = ([x, y, z]) => [Math.atan2(z, Math.hypot(x, y)) / RADIANS, Math.atan2(y, x) / RADIANS];

/** @type {(position: number[]) => Vector} From GeoJSON's longitude and latitude. */
export function vectorOf([lon, lat]) {
  const across = Math.cos(lat * RADIANS);
  return [across * Math.cos(lon * RADIANS), across * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}
