// Triangulating 100,000 uniform points, against d3-geo-voronoi in the same run.
import { geoDelaunay } from "d3-geo-voronoi";
import { Triangulation } from "ratsphere";

const lonLat = Array.from({ length: 100_000 }, () => [360 * Math.random() - 180, (Math.asin(2 * Math.random() - 1) * 180) / Math.PI]);
const latLon = new Float64Array(lonLat.flatMap(([lon, lat]) => [lat, lon]));

/** @type {(work: () => unknown) => number} The best of five runs. */
const milliseconds = (work) =>
  Math.min(...Array.from({ length: 5 }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  }));

const ours = milliseconds(() => {
  const mesh = Triangulation.fromArrays(latLon);
  mesh.faces();
  mesh.free();
});
const theirs = milliseconds(() => geoDelaunay(lonLat));
console.log(`ours ${ours.toFixed(0)} ms, geoDelaunay ${theirs.toFixed(0)} ms, ratio ${(ours / theirs).toFixed(3)} (target 0.5)`);
