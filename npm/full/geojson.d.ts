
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

export interface Warning {
  /**
   * Of "swath", "wide_box", "long_parallel", "full_turn", "uncut", "clockwise", "beyond_pole" and
   * "parts_left_out". Later releases may add others.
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
  | ("winding" extends keyof Options ? ("d3" extends Options["winding"] ? { type: "Sphere" } : never) : never);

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

/** Makes each feature's polygons valid. Properties, points and lines stay as they are. */
export function repair<Input extends GeoJson, Options extends RegionOptions = {}>(
  source: Input,
  options?: Options,
): Input extends { type: "Polygon" | "MultiPolygon" | "Sphere" }
  ? RegionGeometry<Options>
  : Input extends { type: "Feature" | "FeatureCollection" }
    ? Input
    : any;

/** What `repair` finds wrong, for each feature that has a fault. */
export function faults(source: GeoJson, options?: RegionOptions): Faults[];

/** What is in any feature of one input or of two. */
export function union<Options extends RegionOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What is in both inputs, or in every feature of one. */
export function intersection<Options extends RegionOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What is in the first input and not in the second. */
export function difference<Options extends RegionOptions = {}>(first: GeoJson, second: GeoJson, options?: Options): RegionGeometry<Options>;

/** What is in just one of two inputs, or in an odd number of the features of one. */
export function xor<Options extends RegionOptions = {}>(first: GeoJson, second?: GeoJson | null, options?: Options): RegionGeometry<Options>;

/** What each feature of one input shares with each of another, with their numbers and the area in steradians. */
export function pieces<Options extends RegionOptions = {}>(
  first: GeoJson,
  second: GeoJson,
  options?: Options,
): RegionCollection<Options, { first: number; second: number; area: number }>;

/** The area of the features' union in steradians. Times 6371008.8² it is in square metres on Earth. */
export function area(source: GeoJson, options?: RegionOptions): number;

/** For each point, the numbers of the features that hold it, if only on their boundary. */
export function locate(points: Points, polygons: GeoJson, options?: RegionOptions): number[][];

/**
 * The Voronoi cell of each point, in order and with its feature's properties. Equal points get
 * equal cells. Cells may share positions and geometries, so copy one before changing it.
 */
export function voronoi<Options extends VoronoiOptions = {}>(points: Points, options?: Options): RegionCollection<Options>;
