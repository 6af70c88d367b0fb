// Voronoi cells. geojson.d.ts documents the call.
import { readOptions, warned } from "./options.js";
import { voronoi_cells } from "./ratsphere.js";
import { naming, readPoints } from "./read.js";
import { layerOf } from "./regions.js";
import { changed, geometriesOf } from "./write.js";

export function voronoi(points, options) {
  const settings = readOptions(options, "clip");
  const { positions, features: sites } = readPoints(points);
  const clip = options?.clip == null ? undefined : naming("clip", () => layerOf(options.clip, settings));
  const [shapes, cellOf] = warned(settings, voronoi_cells(positions, clip, settings));
  const [cells, features] = [geometriesOf(shapes, settings), new Array(cellOf.length)];
  for (let i = 0; i < features.length; i++) {
    const geometry = cells[cellOf[i]];
    features[i] = sites.length > 0 ? changed(sites[i], { geometry }) : { type: "Feature", properties: {}, geometry };
  }
  return { type: "FeatureCollection", features };
}
