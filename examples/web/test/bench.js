// Triangles and cells of 100,000 uniform points, against d3-geo-voronoi in the same run.
import { geoDelaunay, geoVoronoi } from "d3-geo-voronoi";
import { Triangulation, voronoi } from "ratsphere";

const lonLat = Array.from({ length: 100_000 }, () => [360 * Math.random() - 180, (Math.asin(2 * Math.random() - 1) * 180) / Math.PI]);
const latLon = new Float64Array(lonLat.flatMap(([lon, lat]) => [lat, lon]));

/** @type {(work: () => unknown, runs?: number) => number} The best of some runs. */
const milliseconds = (work, runs = 5) =>
  Math.min(...Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  }));

function report(name, ours, peer, theirs) {
  console.log(`${name}: ${ours.toFixed(0)} ms, ${peer} ${theirs.toFixed(0)} ms, ratio ${(ours / theirs).toFixed(3)}`);
}

const triangles = milliseconds(() => {
  const mesh = Triangulation.fromArrays(latLon);
  mesh.faces();
  mesh.free();
});
report("triangles (target 0.5)", triangles, "geoDelaunay", milliseconds(() => geoDelaunay(lonLat)));

const cells = milliseconds(() => voronoi(lonLat, { winding: "d3" }));
const polygons = milliseconds(() => geoVoronoi(lonLat).polygons());
report("cells in d3's winding (target 0.1)", cells, "polygons", polygons);
report("cells cut and subdivided for a flat map", milliseconds(() => voronoi(lonLat), 2), "polygons", polygons);
