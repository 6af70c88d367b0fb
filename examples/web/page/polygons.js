// @ts-check
// Polygons of the sphere as paths on the globe. The far side is unfolded into a band around the
// disc, so that no ring needs cutting at the horizon: clipping to the disc does that.
import { blend, dot, vectorOf } from "./vectors.js";

/** @typedef {import("./vectors.js").Vector} Vector */
/** @typedef {Vector[][]} Polygon Closed rings with the inside on their left. With none it is the whole sphere. */

/** A negative area beyond this, in steradians, is no rounding error. */
const AREA_NOISE = 1e-12;

/** @type {(geometry: any) => Polygon[]} From a geometry in d3's winding. Points and lines give none. */
export function polygonsOf(geometry) {
  if (geometry?.type === "GeometryCollection") return geometry.geometries.flatMap(polygonsOf);
  if (geometry?.type === "Sphere") return [[]];
  /** @type {number[][][][]} */
  const polygons = geometry?.type === "Polygon" ? [geometry.coordinates] : geometry?.type === "MultiPolygon" ? geometry.coordinates : [];
  return polygons.map((rings) => rings.map((ring) => ring.map(vectorOf).reverse()));
}

/** @type {(point: Vector) => [number, number]} */
function unfolded([right, up, towards]) {
  const stretch = towards >= 0 ? 1 : (1 - towards) / (Math.hypot(right, up) || 1);
  return [right * stretch, up * stretch];
}

/** @type {(from: Vector, to: Vector) => number} The signed area between an edge and the view's centre. */
const areaFromCentre = (from, to) => 2 * Math.atan2(from[0] * to[1] - from[1] * to[0], 1 + from[2] + to[2] + dot(from, to));

/**
 * A path whose winding number is not zero inside the polygons.
 * @type {(polygons: Polygon[], axes: Vector[], radius: number, reach: number) => Path2D}
 */
export function pathOf(polygons, [a, b, c], radius, reach) {
  const path = new Path2D();
  let area = 0;
  /** @type {(from: Vector, to: Vector, depth: number) => void} Halves an arc until it is straight or out of view. */
  const follow = (from, to, depth) => {
    const [start, end] = [unfolded(from), unfolded(to)];
    const length = radius * Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    const isHidden = Math.max(from[2], to[2]) < 0 || radius * Math.hypot(from[0], from[1]) > reach + length;
    const isStraight = length * length < 2 * radius && length < 4 * reach && (from[2] * to[2] >= 0 || length < 4);
    const isShort = Math.hypot(end[0] - start[0], end[1] - start[1]) < (isHidden ? 0.2 * Math.max(0.2, -from[2]) : 0.2);
    if (depth === 40 || (isShort && (isHidden || isStraight))) {
      area += areaFromCentre(from, to);
      return path.lineTo(radius * end[0], radius * end[1]);
    }
    const middle = blend(from, 1, to, 1);
    follow(from, middle, depth + 1);
    follow(middle, to, depth + 1);
  };
  for (const rings of polygons) {
    area = 0;
    for (const ring of rings) {
      const points = ring.map((point) => /** @type {Vector} */ ([dot(a, point), dot(b, point), dot(c, point)]));
      const [right, up] = unfolded(points[0]);
      path.moveTo(radius * right, radius * up);
      for (let i = 1; i < points.length; i++) follow(points[i - 1], points[i], 0);
    }
    // A polygon that holds the point opposite the centre reaches all around the band.
    if (rings.length === 0 || area < -AREA_NOISE) path.rect(-2 * reach, -2 * reach, 4 * reach, 4 * reach);
  }
  return path;
}
