// All that the main entry has. A name that is listed here goes before the one from there.
export * from "./main-exports.js";
export {
  azimuth, boundary, buffer, coverageClean, destination, lineLocatePoint, overlapCounts, pointOnSurface, segmentize, selfOverlay,
  substring, visits, voronoiPolygons,
} from "./analysis.js";
