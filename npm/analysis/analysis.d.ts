
/** A position is a vertex's number in its feature, counted from 0, plus a share of the next edge's length. */
export interface Visit {
  /** The number of the zone's feature. */
  zone: number;
  start: number;
  end: number;
}

/** For each feature of `lines`, its stretches in the zones, in order. A zone includes its border. */
export function visits(lines: GeoJson, zones: GeoJson, options?: PairOptions): Visit[][];

/** A feature for each set of polygons that together, and with no others, hold some area. It has their numbers. */
export function selfOverlay<Options extends RegionOptions = {}>(source: GeoJson, options?: Options): RegionCollection<Options, { features: number[] }>;

/** A feature for each number of polygons that hold some area, with all that just so many hold. */
export function overlapCounts<Options extends RegionOptions = {}>(source: GeoJson, options?: Options): RegionCollection<Options, { count: number }>;

/** The polygons with each overlap given to one of them, and without enclosed gaps that are under so many metres wide. */
export function coverageClean<Input extends GeoJson>(source: Input, gapWidth?: number, options?: RegionOptions): Reshaped<Input>;

/**
 * For each point, line or polygon, the places that are nearest to it, within `clip` if that is given. No place goes to
 * a feature that is further than the nearest by over `tolerance` metres, which by default is from 0.1 to 10.
 */
export function voronoiPolygons<Input extends GeoJson>(source: Input, options?: PairOptions & { clip?: GeoJson }): Reshaped<Input>;

export interface BufferStyle {
  /** With "flat", a line's buffer stops at a right angle at its ends, and points vanish. */
  capStyle?: "round" | "flat";
  /** Lines get flat ends, and are buffered only on their left, or on their right if the distance is negative. */
  singleSided?: boolean;
}

export function buffer<Options extends RegionOptions & BufferStyle = {}>(source: GeoJson, distance: number, options: Options & { dissolve: true }): RegionGeometry<Options>;
export function buffer<Input extends GeoJson>(source: Input, distance: number, options?: RegionOptions & BufferStyle & { dissolve?: false }): Reshaped<Input>;

/** The rings of each feature as lines, and the ends of its lines as points. */
export function boundary<Input extends GeoJson>(source: Input, options?: RegionOptions): Reshaped<Input>;

/** A point that is well inside each feature, such as for its label. */
export function pointOnSurface<Input extends GeoJson>(source: Input, options?: RegionOptions): Reshaped<Input>;

/** The features with each edge that is longer than so many metres parted into equal steps. */
export function segmentize<Input extends GeoJson>(source: Input, length: number, options?: RegionOptions): Reshaped<Input>;

/** What of each feature's lines is between two distances in metres. A negative one counts from their end. */
export function substring<Input extends GeoJson>(source: Input, start: number, end: number, options?: RegionOptions): Reshaped<Input>;

/** For each feature of `others`, the metres along one feature's lines to their nearest place, or NaN if either is empty. */
export function lineLocatePoint(line: GeoJson, others: GeoJson, options?: PairOptions): number[];

/** The degrees clockwise from north in which the way between two positions starts, or NaN if they are one place. */
export function azimuth(from: readonly number[], to: readonly number[]): number;

/** The position `[longitude, latitude]` at so many metres from another, along the great circle that starts at an azimuth. */
export function destination(from: readonly number[], azimuth: number, distance: number): number[];
