
/** A geometry, a feature or a collection of features, or the JSON text of one. d3's Sphere is a geometry too. */
export type GeoJson = { readonly type: string } | { readonly type: string; readonly [member: string]: unknown } | string;

/** Positions `[longitude, latitude]`, or GeoJSON of Points and MultiPoints. */
export type Points = GeoJson | readonly (readonly number[])[];

export interface RegionOptions {
  /** Whether the input's edges are great-circle arcs, the default, or straight in longitude and latitude. */
  edges?: "arc" | "flat";
  /** How closely flat edges and written arcs are followed, in metres on Earth. The defaults are 1 and 10. */
  tolerance?: number;
  /** Whether the direction of the input's rings tells their inside, as `winding` has it. By default it does not matter. */
  oriented?: boolean;
  /**
   * "rfc7946", the default, is for flat maps: the inside on the left, cut at the antimeridian, long
   * arcs subdivided. "d3" is for d3-geo: the inside on the right, uncut, edges left as arcs.
   */
  winding?: "rfc7946" | "d3";
  /** Gets each warning about input that may have been misread. By default it goes to `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

/** How one input is read. */
export type InputRules = Pick<RegionOptions, "edges" | "tolerance" | "oriented" | "winding">;

/** The options of a call with two inputs. */
export interface PairOptions extends RegionOptions {
  /** The rules of the first input and of the second, where they differ. The result is written by the first. */
  rules?: readonly [InputRules, InputRules] | readonly InputRules[];
}

export interface Warning {
  /**
   * Of "swath", "wide_box", "long_parallel", "full_turn", "uncut", "clockwise", "beyond_pole",
   * "parts_left_out", "collapsed", "flat_area" and "over_half". Later releases may add others.
   */
  kind: string;
  /** It counts the features, and names the first and the option that reads them otherwise. */
  message: string;
}

export interface VoronoiOptions extends RegionOptions {
  /** Polygons to which the cells are cut. */
  clip?: GeoJson;
}

/** The empty region is a MultiPolygon with no polygon. The whole sphere is a Sphere for d3, and else the map's frame. */
export type RegionGeometry<Options extends RegionOptions = {}> =
  | { type: "Polygon"; coordinates: number[][][] }
  | { type: "MultiPolygon"; coordinates: number[][][][] }
  | ("winding" extends keyof Options ? ("d3" extends Options["winding"] ? { type: "Sphere" } : never) : never)
  | (Options extends { rules: readonly (infer Own)[] } ? (Own extends { winding: "d3" } ? { type: "Sphere" } : never) : never);

export interface RegionCollection<Options extends RegionOptions = {}, Properties = Record<string, any> | null> {
  type: "FeatureCollection";
  features: { type: "Feature"; id?: string | number; properties: Properties; geometry: RegionGeometry<Options> }[];
}

export interface Faults {
  /** The feature's number, from 0. */
  feature: number;
  /**
   * Of "crossings", "touches", "doubled_edges", "repeated_points", "short_rings", "stray_holes",
   * "overlapping_polygons" and "full_turns". Later releases may add others.
   */
  names: string[];
  /** Where edges cross, touch or run along each other. Other faults have no position. */
  positions: number[][];
}

/** A repair can make several polygons of one, or one of several. A collection of only polygons becomes those. */
export type RepairedGeometry<Geometry, Options extends RegionOptions = {}> = Geometry extends { type: "Polygon" | "MultiPolygon" | "Sphere" }
  ? RegionGeometry<Options>
  : Geometry extends { type: "GeometryCollection"; geometries: readonly (infer Part)[] }
    ? { type: "GeometryCollection"; geometries: (Part | RegionGeometry<Options>)[] } | RegionGeometry<Options>
    : Geometry;

export type RepairedFeature<Feature, Options extends RegionOptions = {}> = {
  [Member in keyof Feature]: Member extends "geometry" ? RepairedGeometry<Feature[Member], Options> : Feature[Member];
};

/** Makes each feature's polygons valid. Properties, points and lines stay as they are. */
export function repair<Input extends GeoJson, Options extends RegionOptions = {}>(
  source: Input,
  options?: Options,
): Input extends { type: "Polygon" | "MultiPolygon" | "Sphere" }
  ? RegionGeometry<Options>
  : Input extends { type: "Feature" }
    ? RepairedFeature<Input, Options>
    : Input extends { type: "FeatureCollection"; features: readonly (infer Feature)[] }
      ? { [Member in keyof Input]: Member extends "features" ? RepairedFeature<Feature, Options>[] : Input[Member] }
      : Input extends { type: "FeatureCollection" }
        ? Input
        : any;

/** What `repair` finds wrong, for each feature that has a fault. */
export function faults(source: GeoJson, options?: RegionOptions): Faults[];

/** What is in any feature of one input or of two. */
export function union<Options extends PairOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What is in both inputs, or in every feature of one. */
export function intersection<Options extends PairOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What is in the first input and not in the second. */
export function difference<Options extends PairOptions = {}>(first: GeoJson, second: GeoJson, options?: Options): RegionGeometry<Options>;

/** What is in just one of two inputs, or in an odd number of the features of one. */
export function xor<Options extends PairOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What each feature of one input shares with each of another, with their numbers and the area in steradians. */
export function pieces<Options extends PairOptions = {}>(
  first: GeoJson,
  second: GeoJson,
  options?: Options,
): RegionCollection<Options, { first: number; second: number; area: number }>;

/** The area of the features' union in steradians. Times 6371008.8² it is in square metres on Earth. */
export function area(source: GeoJson, options?: RegionOptions): number;

/** For each point, the numbers of the features that hold it, if only on their boundary. */
export function locate(points: Points, polygons: GeoJson, options?: PairOptions): number[][];

/**
 * The Voronoi cell of each point, in order and with its feature's properties. Equal points get
 * equal cells. Cells may share positions and geometries, so copy one before changing it.
 */
export function voronoi<Options extends VoronoiOptions = {}>(points: Points, options?: Options): RegionCollection<Options>;

/** The same kind of GeoJSON as the input, with other geometries. */
export type Reshaped<Input> = Input extends { type: "FeatureCollection" }
  ? { type: "FeatureCollection"; features: { type: "Feature"; id?: string | number; properties: any; geometry: any }[] }
  : Input extends { type: "Feature" }
    ? { type: "Feature"; id?: string | number; properties: any; geometry: any }
    : any;

export type Predicate = "intersects" | "covers" | "coveredBy" | "contains" | "containsProperly" | "within" | "touches" | "crosses" | "overlaps" | "equals";

/**
 * All that is within so many metres of each feature, or with `dissolve` one geometry for them all. A negative
 * distance shrinks polygons. The outline is within `tolerance` of the distance, which is 0.1% of it by default.
 */
export function buffer<Options extends RegionOptions = {}>(source: GeoJson, distance: number, options: Options & { dissolve: true }): RegionGeometry<Options>;
export function buffer<Input extends GeoJson>(source: Input, distance: number, options?: RegionOptions & { dissolve?: false }): Reshaped<Input>;
export function buffer<Input extends GeoJson, Options extends RegionOptions & { dissolve?: boolean } = {}>(
  source: Input,
  distance: number,
  options?: Options,
): Reshaped<Input> | RegionGeometry<Options>;

/** The features with fewer vertices. None moves by more than so many metres, and shared borders stay shared. */
export function simplify<Input extends GeoJson>(source: Input, distance: number, options?: RegionOptions): Reshaped<Input>;

/** What of each feature is in the mask's polygons, or else `outside` them. If that is nothing, it is an empty MultiPolygon. */
export function clip<Input extends GeoJson>(source: Input, mask: GeoJson, options?: PairOptions & { outside?: boolean }): Reshaped<Input>;

/** For each feature of the first input, the numbers of those of the second that meet a predicate, or are within so many metres. */
export function query(
  first: GeoJson,
  second: GeoJson,
  options?: PairOptions & { predicate?: Predicate | "dwithin"; distance?: number },
): number[][];

/** For each feature of the first input, up to `k` of the second, nearest first, with their metres. `k` is 1 by default. */
export function nearest(
  first: GeoJson,
  second: GeoJson,
  options?: PairOptions & { k?: number; maxDistance?: number },
): { feature: number; distance: number }[][];

/** The least metres between two inputs, or NaN if one is empty. Here and in the predicates, an input is the union of its features. */
export function distance(first: GeoJson, second: GeoJson, options?: PairOptions): number;

/** Whether they are at most so many metres apart. */
export function dwithin(first: GeoJson, second: GeoJson, distance: number, options?: PairOptions): boolean;

/** The DE-9IM matrix, as nine letters. */
export function relate(first: GeoJson, second: GeoJson, options?: PairOptions): string;

/** Whether they have a point in common. */
export function intersects(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether the first has every point of the second. */
export function covers(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether the second covers the first. */
export function coveredBy(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether the first covers the second, which is not just on its boundary. */
export function contains(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether the second contains the first. */
export function within(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether they intersect, but their interiors do not. */
export function touches(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether a line runs both inside and outside a polygon, or two lines cross in points. */
export function crosses(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether they share a part of their own dimension, and neither covers the other. */
export function overlaps(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** Whether they are the same set of points. */
export function equals(first: GeoJson, second: GeoJson, options?: PairOptions): boolean;

/** The 8-byte keys of `[lat, lon, lat, lon, …]`. Each is the point that `snapBatch` gives, and they sort by locality. */
export function keys(degrees: ArrayLike<number>): BigUint64Array;

/** The exact points of keys, as four integers each: three numerators and their denominator. */
export function fromKeys(keys: BigUint64Array | readonly bigint[]): BigInt64Array;

/**
 * Sorted ranges, each a first and a last key, that hold the key of every place in the features or within `distance`
 * metres of them. They hold other keys too. `maxRanges` is 64 by default, and at most 65,536.
 */
export function covering(source: GeoJson, options?: RegionOptions & { maxRanges?: number; distance?: number }): [bigint, bigint][];
