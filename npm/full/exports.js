// Listed one by one, since the glue also has the calls that regions.js and voronoi.js build on.
export {
  arcContains, arcCrossing, arcsMeet, compareDistances, inCircle, initSync, orientation,
  snap, snapBatch, snapVector, snapVectorBatch, toLatLon, Triangulation,
} from "./ratsphere.js";
export { area, difference, faults, intersection, locate, pieces, repair, union, xor } from "./regions.js";
export { voronoi } from "./voronoi.js";
export {
  buffer, clip, contains, coveredBy, covers, crosses, distance, dwithin, equals, intersects, nearest, overlaps, query, relate,
  simplify, touches, within,
} from "./shapes.js";
export { covering, fromKeys, keys } from "./keys.js";
