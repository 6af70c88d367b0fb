// @ts-check
// Tracks, tilings and flat-ended buffers. analysis.d.ts documents each call.
import { readOptions, readOptionsOfTwo, warned } from "./options.js";
import {
  buffer_with_flat_ends, clean_coverage, count_overlaps, cut_substrings, find_azimuth, find_boundaries, find_destination,
  find_points_on_surface, find_visits, locate_along, nearest_cells, overlay_itself, segmentize_features,
} from "./ratsphere.js";
import { featuresOf, naming, parsed, readPoints } from "./read.js";
import { layerOf } from "./regions.js";
import { bothOf, buffer as roundBuffer, flag, listForEach, metres, shapesOf, withShapes } from "./shapes.js";
import { geometriesOf } from "./write.js";

/** @typedef {import("./shapes.js").Options} Options */

/** @type {(lines: unknown, zones: unknown, options?: Options) => unknown[][]} */
export function visits(lines, zones, options) {
  const [source, settings] = [parsed(lines), readOptionsOfTwo(options)];
  const rows = warned(settings[0], find_visits(...bothOf(source, zones, settings)));
  const found = listForEach(source);
  for (let i = 0; i < rows.length; i += 4) found[rows[i]].push({ zone: rows[i + 1], start: rows[i + 2], end: rows[i + 3] });
  return found;
}

/** @type {(overlay: (layer: object) => any[], propertiesOf: (label: any) => object) => (source: unknown, options?: Options) => object} */
const tiling = (overlay, propertiesOf) => (source, options) => {
  const settings = readOptions(options);
  const [shapes, labels] = warned(settings, overlay(layerOf(source, settings)));
  const features = geometriesOf(shapes, settings).map((geometry, index) => ({ type: "Feature", properties: propertiesOf(labels[index]), geometry }));
  return { type: "FeatureCollection", features };
};

export const selfOverlay = tiling(overlay_itself, (numbers) => ({ features: Array.from(numbers) }));
export const overlapCounts = tiling(count_overlaps, (count) => ({ count }));

/** @type {(source: unknown, gapWidth?: number, options?: Options) => unknown} */
export function coverageClean(source, gapWidth, options) {
  const [geoJson, settings] = [parsed(source), readOptions(options)];
  return withShapes(geoJson, clean_coverage(layerOf(geoJson, settings), metres(gapWidth ?? 0, "the gap's width")), settings);
}

/** @type {(source: unknown, options?: Options) => unknown} */
export function voronoiPolygons(source, options) {
  const [geoJson, [settings, ofClip]] = [parsed(source), readOptionsOfTwo(options, "clip")];
  const mask = options?.clip == null ? undefined : naming("clip", () => layerOf(options.clip, ofClip));
  return withShapes(geoJson, nearest_cells(shapesOf(geoJson, settings), mask, settings.tolerance), settings);
}

/** @type {(source: unknown, distance: number, options?: Options) => unknown} */
export function buffer(source, distance, options) {
  const settings = readOptions(options, "dissolve", "capStyle", "singleSided");
  const { capStyle, singleSided, ...others } = options ?? {};
  if (capStyle != null && capStyle !== "round" && capStyle !== "flat") throw new Error("expected round or flat for capStyle");
  const [isSingleSided, dissolves] = [flag({ singleSided }, "singleSided"), flag(options, "dissolve")];
  if (capStyle !== "flat" && !isSingleSided) return roundBuffer(source, distance, others);
  const geoJson = parsed(source);
  const shapes = buffer_with_flat_ends(shapesOf(geoJson, settings), metres(distance, "the distance"), settings.tolerance, isSingleSided, dissolves);
  return dissolves ? geometriesOf(warned(settings, shapes), settings)[0] : withShapes(geoJson, shapes, settings);
}

/** @type {(source: unknown, options: Options, change: (shapes: object) => unknown) => unknown} */
function reshaped(source, options, change) {
  const [geoJson, settings] = [parsed(source), readOptions(options)];
  return withShapes(geoJson, change(shapesOf(geoJson, settings)), settings);
}

/** @type {(source: unknown, options?: Options) => unknown} */
export const boundary = (source, options) => reshaped(source, options, find_boundaries);

/** @type {(source: unknown, options?: Options) => unknown} */
export const pointOnSurface = (source, options) => reshaped(source, options, find_points_on_surface);

/** @type {(source: unknown, length: number, options?: Options) => unknown} */
export const segmentize = (source, length, options) =>
  reshaped(source, options, (shapes) => segmentize_features(shapes, metres(length, "the length")));

/** @type {(source: unknown, start: number, end: number, options?: Options) => unknown} */
export const substring = (source, start, end, options) =>
  reshaped(source, options, (shapes) => cut_substrings(shapes, metres(start, "the start"), metres(end, "the end")));

/** @type {(line: unknown, others: unknown, options?: Options) => number[]} */
export function lineLocatePoint(line, others, options) {
  const [source, settings] = [parsed(line), readOptionsOfTwo(options)];
  if (featuresOf(source).length !== 1) throw new Error("expected one feature or geometry for the line");
  return Array.from(warned(settings[0], locate_along(...bothOf(source, others, settings))));
}

/** @type {(from: number[], to: number[]) => number} */
export function azimuth(from, to) {
  const [lon, lat, toLon, toLat] = readPoints([from, to]).positions;
  return find_azimuth(lon, lat, toLon, toLat);
}

/** @type {(from: number[], azimuth: number, distance: number) => number[]} */
export function destination(from, azimuth, distance) {
  const [lon, lat] = readPoints([from]).positions;
  if (!Number.isFinite(azimuth)) throw new Error("expected a number of degrees for the azimuth");
  return Array.from(find_destination(lon, lat, azimuth, metres(distance, "the distance")));
}
