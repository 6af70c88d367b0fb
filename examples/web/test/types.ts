import { Atlas } from "ratsphere/atlas";
// Compiles only if the package's types say what they should.
import { arcsMeet, orientation, snap, snapBatch, Triangulation, type Snapped } from "ratsphere";
import { area, faults, init, locate, pieces, repair, union, voronoi } from "ratsphere/manual";
import { buffer, covering, fromKeys, keys, nearest, query } from "ratsphere";
import * as small from "ratsphere/snap";
import type { Feature, FeatureCollection, MultiPolygon, Point, Polygon } from "geojson";

const found: Snapped = snap("48.7758", 9.1829, { strategy: "smallest" });
const batch: BigInt64Array = snapBatch(new Float64Array([1, 2]));
const turn: number = orientation(found.point, batch, [0n, 0n, 1n, 1n]);
const meeting: "apart" | "cross" | "touch" | "overlap" = arcsMeet([found.point, batch], [batch, batch]);
const faces: Uint32Array = Triangulation.fromArrays([0, 0, 0, 1, 1, 0]).faces();

// @ts-expect-error: no such strategy.
snap(0, 0, { strategy: "best" });
// @ts-expect-error: a point has bigints.
new Triangulation().insert([1, 0, 0, 1]);

declare const countries: FeatureCollection<Polygon | MultiPolygon>;
declare const towns: FeatureCollection<Point>;
await init(new URL("https://example.org/ratsphere.wasm"));
const repaired: FeatureCollection<Polygon | MultiPolygon> = repair(countries, { edges: "flat", tolerance: 5 });
const cells: FeatureCollection<Polygon | MultiPolygon> = voronoi(towns, { clip: countries });
const land: Polygon | MultiPolygon = union(countries);
const shared: number = pieces(countries, cells).features[0].properties.area + area({ type: "Polygon", coordinates: [] });
const holders: number[][] = locate([[9, 48]], countries);
const names: string[] = faults("{}")[0].names;

// @ts-expect-error: for d3 it can be a Sphere.
const drawn: Polygon | MultiPolygon = union(countries, null, { winding: "d3" });
// @ts-expect-error: no such winding.
repair(countries, { winding: "clockwise" });
// @ts-expect-error: the small entry has fixed point alone.
small.snap(0, 0, { strategy: "smallest" });

const zones: FeatureCollection = buffer(towns, 5000);
const zone: Polygon | MultiPolygon = buffer(towns, 5000, { dissolve: true });
const metres: number = nearest(towns, countries, { k: 2 })[0][0].distance;
// @ts-expect-error: no such predicate.
query(towns, countries, { predicate: "near" });

declare const lot: Feature<Polygon, { name: string }>;
declare const anything: FeatureCollection;
declare const dissolve: boolean;
const mended: Feature<Polygon | MultiPolygon, { name: string }> = repair(lot);
// @ts-expect-error: a repair can make several polygons of one.
const single: Feature<Polygon> = repair(lot);
const others: [FeatureCollection<Point>, FeatureCollection] = [repair(towns), repair(anything)];
const either: FeatureCollection | Polygon | MultiPolygon = buffer(towns, 5000, { dissolve });
const pairs: number[][] = query(towns, countries, { rules: [{ edges: "arc" }, { edges: "flat" }] });
const parts: Polygon | MultiPolygon = union(countries, countries, { rules: [{}, { oriented: true }] });
const ranges: [bigint, bigint][] = covering(countries, { maxRanges: 8, distance: 500 });
const stored: BigInt64Array = fromKeys(keys([48.7758, 9.1829]));
// @ts-expect-error: a number has too few digits for a key.
fromKeys([1]);

const atlas = new Atlas(new ArrayBuffer(0));
const labels: string[] = atlas.locate(48.8, 9.2).filter((holder) => !holder.isOnBorder).map((holder) => holder.label);
const toBorder: number | undefined = atlas.nearestBorder(48.8, 9.2)?.metres;
// @ts-expect-error: it needs the metres.
atlas.within(48.8, 9.2);
