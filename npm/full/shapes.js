// @ts-check
// Predicates, distances, joins, clips, buffers and simplification. geojson.d.ts documents each call.
import { readOptions, readOptionsOfTwo, warned } from "./options.js";
import {
  buffer_features, clip_features, measure_distance, nearest_features, query_features, relate_features, simplify_features,
  test_distance, test_features,
} from "./ratsphere.js";
import { featuresOf, naming, parsed, readPolygons } from "./read.js";
import { changed, geometriesOf } from "./write.js";

/** @typedef {Record<string, unknown> | null | undefined} Options */
/** @typedef {ReturnType<typeof readOptions>} Settings */

/** @type {(source: unknown, settings: Settings) => object} */
export const shapesOf = (source, settings) => readPolygons(featuresOf(parsed(source)), settings, { takesAll: true });

/** @type {(first: unknown, second: unknown, settings: Settings[]) => [object, object]} */
export const bothOf = (first, second, settings) => [
  naming("the first input", () => shapesOf(first, settings[0])),
  naming("the second input", () => shapesOf(second, settings[1])),
];

/** @type {(value: unknown, name: string) => number} */
export function metres(value, name) {
  if (typeof value !== "number" || Number.isNaN(value)) throw new Error(`expected a number of metres for ${name}`);
  return value;
}

/** @type {(options: Options, name: string) => boolean} */
export function flag(options, name) {
  const value = options?.[name] ?? false;
  if (typeof value !== "boolean") throw new Error(`expected false or true for ${name}`);
  return value;
}

/**
 * @template Answer
 * @param {(first: object, second: object) => Answer} ask
 * @returns {(first: unknown, second: unknown, options?: Options) => Answer}
 */
const question = (ask) => (first, second, options) => {
  const settings = readOptionsOfTwo(options);
  return warned(settings[0], ask(...bothOf(first, second, settings)));
};

/** @param {string} name */
const predicate = (name) => question((first, second) => test_features(first, second, name));

export const relate = question(relate_features);
export const distance = question(measure_distance);
export const intersects = predicate("intersects");
export const covers = predicate("covers");
export const coveredBy = predicate("covered_by");
export const contains = predicate("contains");
export const within = predicate("within");
export const touches = predicate("touches");
export const crosses = predicate("crosses");
export const overlaps = predicate("overlaps");
export const equals = predicate("equals");

/** @type {(first: unknown, second: unknown, distance: number, options?: Options) => boolean} */
export function dwithin(first, second, distance, options) {
  const most = metres(distance, "the distance");
  return question((one, other) => test_distance(one, other, most))(first, second, options);
}

/** @type {(source: unknown) => unknown[][]} */
export const listForEach = (source) => featuresOf(source).map(() => []);

/** @type {(first: unknown, second: unknown, options?: Options) => unknown[][]} */
export function query(first, second, options) {
  const [source, settings] = [parsed(first), readOptionsOfTwo(options, "predicate", "distance")];
  const most = options?.distance == null ? undefined : metres(options.distance, "distance");
  const name = options?.predicate == null ? undefined : String(options.predicate).replace("coveredBy", "covered_by").replace("containsProperly", "contains_properly");
  const pairs = warned(settings[0], query_features(...bothOf(source, second, settings), name, most));
  const found = listForEach(source);
  for (let i = 0; i < pairs.length; i += 2) found[pairs[i]].push(pairs[i + 1]);
  return found;
}

/** @type {(first: unknown, second: unknown, options?: Options) => unknown[][]} */
export function nearest(first, second, options) {
  const [source, settings, count] = [parsed(first), readOptionsOfTwo(options, "k", "maxDistance"), options?.k ?? 1];
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1) throw new Error("expected a whole number from 1 for k");
  const most = metres(options?.maxDistance ?? Infinity, "maxDistance");
  const triples = warned(settings[0], nearest_features(...bothOf(source, second, settings), Math.min(count, 2 ** 31), most));
  const found = listForEach(source);
  for (let i = 0; i < triples.length; i += 3) found[triples[i]].push({ feature: triples[i + 1], distance: triples[i + 2] });
  return found;
}

/** @type {(source: any, shapes: any, settings: Settings) => unknown} The same kind of GeoJSON with new geometries. */
export function withShapes(source, shapes, settings) {
  /** @type {unknown[]} */
  const geometries = geometriesOf(warned(settings, shapes), settings);
  const features = featuresOf(source).map((/** @type {any} */ feature, /** @type {number} */ index) =>
    feature.geometry === null ? feature : changed(feature, { geometry: geometries[index] }));
  if (source.type === "FeatureCollection") return changed(source, { features });
  return source.type === "Feature" ? features[0] : features[0].geometry;
}

/** @type {(source: unknown, mask: unknown, options?: Options) => unknown} */
export function clip(source, mask, options) {
  const [geoJson, [settings, ofMask]] = [parsed(source), readOptionsOfTwo(options, "outside")];
  const polygons = naming("the mask", () => readPolygons(featuresOf(parsed(mask)), ofMask));
  return withShapes(geoJson, clip_features(shapesOf(geoJson, settings), polygons, flag(options, "outside")), settings);
}

/** @type {(source: unknown, distance: number, options?: Options) => unknown} */
export function buffer(source, distance, options) {
  const [geoJson, settings, dissolves] = [parsed(source), readOptions(options, "dissolve"), flag(options, "dissolve")];
  const shapes = buffer_features(shapesOf(geoJson, settings), metres(distance, "the distance"), settings.tolerance, dissolves);
  return dissolves ? geometriesOf(warned(settings, shapes), settings)[0] : withShapes(geoJson, shapes, settings);
}

/** @type {(source: unknown, distance: number, options?: Options) => unknown} */
export function simplify(source, distance, options) {
  const [geoJson, settings] = [parsed(source), readOptions(options)];
  const shapes = simplify_features(shapesOf(geoJson, settings), metres(distance, "the distance"), settings.tolerance);
  return withShapes(geoJson, shapes, settings);
}
