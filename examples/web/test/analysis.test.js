import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { geoArea, geoContains, geoDistance, geoLength } from "d3-geo";
import * as sphere from "ratsphere/analysis";

const RADIUS = 6_371_008.8;
const DEGREE = (RADIUS * Math.PI) / 180;
const D3 = { winding: "d3" };
const point = (lon, lat) => ({ type: "Point", coordinates: [lon, lat] });
const line = (...coordinates) => ({ type: "LineString", coordinates });
const polygon = (...ring) => ({ type: "Polygon", coordinates: [[...ring, ring[0]]] });
const diamond = (lon) => polygon([lon - 2, 0], [lon, 2], [lon + 2, 0], [lon, -2]);
const collection = (...geometries) => ({
  type: "FeatureCollection",
  features: geometries.map((geometry, id) => ({ type: "Feature", id, properties: { name: `f${id}` }, geometry })),
});
const near = (found, expected, error) => assert.ok(Math.abs(found - expected) <= error, `${found} is not ${expected}`);
const ZONES = collection(diamond(179), diamond(180), null);

test("a track that rests and turns back keeps its positions", () => {
  const track = line([176, 0], [180, 0], [180, 0], [172, 0]);
  const [found, none] = sphere.visits(collection(track, null), ZONES);
  const rounded = found.map(({ zone, start, end }) => [zone, Number(start.toFixed(5)), Number(end.toFixed(5))]);
  assert.deepEqual([rounded, none], [[[0, 0.25, 2.375], [1, 0.5, 2.25]], []]);
  assert.throws(() => sphere.visits(ZONES, ZONES), /feature 0: it is a polygon/);
});

test("pieces and counts add up to the areas that d3 measures", () => {
  const [pieces, counts] = [sphere.selfOverlay(ZONES, D3), sphere.overlapCounts(ZONES, D3)];
  assert.deepEqual(pieces.features.map(({ properties }) => properties.features), [[0], [0, 1], [1]]);
  near(counts.features.reduce((sum, own) => sum + own.properties.count * geoArea(own), 0), geoArea(ZONES), 1e-9);
  near(geoArea(sphere.coverageClean(ZONES, 0, D3)), geoArea(pieces), 1e-9);
});

test("each place is in the cell of the feature that d3 finds nearest", () => {
  const cells = sphere.voronoiPolygons(collection(point(0, 90), line([0, 0], [90, 0], [180, 0], [-90, 0], [0, 0])), D3).features;
  for (let lon = -180; lon < 180; lon += 7) {
    assert.ok(geoContains(cells[0], [lon, 45.001]) && geoContains(cells[1], [lon, 44.999]), `${lon}`);
  }
});

test("distances along lines and directions agree with d3", () => {
  const route = line([179, 0], [-178, 0]);
  near(sphere.lineLocatePoint(route, point(180, 1))[0], DEGREE, 0.01);
  near(geoLength(sphere.substring(route, -DEGREE, Infinity, D3)) * RADIUS, DEGREE, 0.01);
  assert.equal(sphere.segmentize(route, DEGREE, D3).coordinates.length, 4);
  const reached = sphere.destination([170, 80], sphere.azimuth([170, 80], [-20, 70]), geoDistance([170, 80], [-20, 70]) * RADIUS);
  near(geoDistance(reached, [-20, 70]), 0, 1e-9);
  const strip = sphere.buffer(route, DEGREE, { singleSided: true, ...D3 });
  near(geoArea(strip) / (((3 * Math.PI) / 180) * Math.sin(Math.PI / 180)), 1, 2e-3);
  assert.ok(geoContains(strip, [180, 0.5]));
  assert.throws(() => sphere.buffer(route, 1, { capStyle: "square" }), /round or flat/);
});

test("the results are the command's", () => {
  const [mixed, zones] = [collection(diamond(179), line([170, 5], [-170, 6]), point(0, 0)), collection(diamond(179), diamond(180))];
  const route = collection(line([170, 5], [-170, 6]));
  for (const [source, result, flags] of [
    [mixed, sphere.voronoiPolygons(mixed, { tolerance: 1000 }), "voronoi --tolerance 1000"],
    [route, sphere.buffer(route, 50_000, { capStyle: "flat" }), "buffer --distance 50km --cap-style flat"],
    [mixed, sphere.buffer(mixed, 50_000), "buffer --distance 50km"],
    [mixed, sphere.pointOnSurface(mixed), "point-on-surface"],
    [mixed, sphere.segmentize(mixed, 100_000), "segmentize --length 100km"],
    [zones, sphere.boundary(zones), "boundary"],
    [zones, sphere.coverageClean(zones, 5), "coverage-clean --gap-width 5"],
  ]) {
    assert.deepEqual(result, JSON.parse(execFileSync(process.env.RATSPHERE, flags.split(" "), { input: JSON.stringify(source) })), flags);
  }
});
