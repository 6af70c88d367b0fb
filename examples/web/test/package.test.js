import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import * as sphere from "ratsphere";
import * as small from "ratsphere/snap";

const native = (args, input) => execFileSync(process.env.RATSPHERE, args.split(" "), { input, maxBuffer: 1 << 28 }).toString();
const rows = (values, width) => Array.from({ length: values.length / width }, (_, i) => `${values.slice(width * i, width * (i + 1)).join(" ")}\n`).join("");
const fields = (text) => text.trim().split("\n").map((line) => line.split(" "));
const at = (lat, lon) => sphere.snap(lat, lon).point;

// Multiples of 2^-20 print exactly, so the command reads the very same numbers.
const places = fields(native("generate --count 3000 --seed 5")).map((place) => place.map((angle) => Math.round(angle * 2 ** 20) / 2 ** 20));
places.push([90, 3], [45, 0], [0, 45], [-45, 180], [12, 765]);
const text = (list) => list.map((place) => `${place.map((angle) => angle.toFixed(20)).join(" ")}\n`).join("");

test("batches have the native bits", () => {
  assert.equal(rows(sphere.snapBatch(new Float64Array(places.flat())), 4), native("snap --from geo --to homogeneous", text(places)));
  const vectors = places.map(([a, b]) => [a, b, 45]);
  assert.equal(rows(sphere.snapVectorBatch(vectors.flat(), 20), 4), native("snap --from cartesian --to homogeneous -e 20", text(vectors)));
});

test("every strategy has the native bits", () => {
  const some = places.slice(-60);
  const same = (options, flags) => {
    const expected = native(`snap --from geo --to homogeneous ${flags}`, text(some));
    assert.equal(rows(some.flatMap(([lat, lon]) => sphere.snap(lat, lon, options).point), 4), expected, flags);
  };
  for (const strategy of ["cf", "jp", "lll", "smallest", "auto"]) {
    for (const precision of [31, 113]) same({ strategy, precision }, `--strategy ${strategy} -e ${precision}`);
  }
  same({ strategy: "search", precision: 16 }, "--strategy search -e 16");
  same({ maxBits: 63 }, "--max-bits 63");
  const found = sphere.snapVector([3n, "4", 12], { strategy: "smallest" });
  assert.deepEqual([found.point, found.isOptimal], [[3n, 4n, 12n, 13n], true]);
});

test("ratsphere/snap has the full package's bits and messages", () => {
  const outcome = (call, module) => {
    try {
      return call(module);
    } catch (error) {
      assert.equal(error.constructor, Error);
      return error.message;
    }
  };
  const same = (call) => assert.deepEqual(outcome(call, small), outcome(call, sphere), `${call}`);
  const vectors = [[64, 1023], [1, 1, 1], [-2, 2, 1], [5e-324, 1e308, -1], ["1/3", "-2e-40", 7n, 0.1], [0, 0], [1], [1, NaN], ["1/0", 1]];
  for (const precision of [4, 20, 31, 32, 113, 600, 3]) {
    for (const [lat, lon] of [...places.slice(-40), ["48.7758", "-1e3"], [`0.${"3".repeat(90)}`, 10n ** 30n], [91, 0], ["x", 0]]) {
      same(({ snap }) => snap(lat, lon, { precision }));
    }
    for (const vector of vectors) same(({ snapVector }) => snapVector(vector, { precision }));
    same(({ snapBatch }) => snapBatch(places.flat(), precision));
    same(({ snapVectorBatch }) => snapVectorBatch([...places.flatMap(([a, b]) => [a, b, 45]), 64, 1023, 0, 5e-324, 1e308, -1], precision));
  }
  for (const degrees of [[1, 2, 95, 0], [1, 2, 3], [Infinity, 0]]) same(({ snapBatch }) => snapBatch(degrees));
  same(({ snapVectorBatch }) => snapVectorBatch([1, 2, 3, 0, 0, 0]));
  const points = [[0, 0], [0, 30], [0, 90], [90, 0], [-20, 30], [10, 50]].map(([lat, lon]) => at(lat, lon));
  for (let i = 0; i < 6 ** 4; i++) {
    const [a, b, c, d] = [1, 6, 36, 216].map((unit) => points[Math.floor(i / unit) % 6]);
    same((m) => [m.orientation(a, b, c), m.inCircle(a, b, c, d), m.compareDistances([a, b], [c, d]), m.arcContains([a, b], c), m.arcsMeet([a, b], [c, d])]);
  }
  for (const options of [{ strategy: "cf" }, { maxBits: 31 }]) assert.throws(() => small.snap(1, 2, options), /full package/);
});

test("long decimals have the native bits", () => {
  const [lat, lon] = [`-12.${"3456789".repeat(9)}`, `0.${"0".repeat(40)}17e43`];
  assert.equal(rows(small.snap(lat, lon, { precision: 300, strategy: "fx" }).point, 4), rows(sphere.snap(lat, lon, { precision: 300 }).point, 4));
  assert.equal(rows(sphere.snap(lat, lon, { precision: 300, strategy: "jp" }).point, 4), native("snap --from geo --to homogeneous --strategy jp -e 300", `${lat} ${lon}\n`));
});

test("predicates are exact", () => {
  const [x, y, z] = [at(0, 0), at(0, 90), at(90, 0)];
  assert.deepEqual([sphere.orientation(x, y, z), sphere.orientation(y, x, z), sphere.orientation(x, y, [3n, -4n, 0n, 5n])], [1, -1, 0]);
  assert.deepEqual([sphere.inCircle(x, y, z, [1n, 2n, 2n, 3n]), sphere.inCircle(x, y, z, [-1n, 2n, 2n, 3n])], [1, 0]);
  assert.deepEqual([sphere.compareDistances([x, y], [y, z]), sphere.arcContains([x, y], [3n, 4n, 0n, 5n])], [0, true]);
  const [equator, meridian] = [[at(0, -9), at(0, 20)], [at(-5, 0), at(7, 0)]];
  assert.equal(sphere.arcsMeet(equator, meridian), "cross");
  assert.deepEqual([...sphere.toLatLon(sphere.arcCrossing(equator, meridian))], [0, 0]);
});

test("triangulations are the native ones, from arrays and from GeoJSON", () => {
  const segments = Array.from({ length: 60 }, (_, i) => [i, i + 1]);
  const expected = native("triangulate", `${places.length}\n${segments.length}\n${text(places)}${rows(segments.flat(), 2)}`);
  const positions = (list) => `[${list.map(([lat, lon]) => `[${lon.toFixed(20)},${lat.toFixed(20)}]`)}]`;
  const geoJson = `{"type":"MultiPoint","coordinates":${positions(places)}} {"type":"LineString","coordinates":${positions(places.slice(0, 61))}}`;
  for (const mesh of [sphere.Triangulation.fromArrays(places.flat(), new Uint32Array(segments.flat())), sphere.Triangulation.fromGeoJson(geoJson)]) {
    const sections = { vertices: [mesh.points(), 4], faces: [mesh.faces(), 3], constraints: [mesh.constrainedEdges(), 2] };
    const written = Object.entries(sections).map(([name, [values, width]]) => `${name} ${values.length / width}\n${rows(values, width)}`);
    assert.equal(`ratsphere-mesh 1\n${written.join("")}`, expected);
    assert.ok(mesh.crossings().length > 100);
  }
});

test("bad input throws its cause and leaves the module usable", () => {
  const mesh = sphere.Triangulation.fromGeoJson({ type: "LineString", coordinates: [[0, 0], [1, 0], [1, 1]] });
  for (const [call, cause] of [
    [() => sphere.snap(91, 0), /swapped/],
    [() => sphere.snap(NaN, 0), /NaN/],
    [() => sphere.snap("1e999999999", 0), /exponent/],
    [() => sphere.snap(null, 0), /expected a number/],
    [() => sphere.snap(1, 2, { precision: 2 ** 32 + 31 }), /whole number/],
    [() => sphere.snap(1, 2, { strategy: "best" }), /strategy/],
    [() => sphere.snap(1, 2, 31), /options/],
    [() => sphere.snapVector([0, 0]), /zero vector/],
    [() => sphere.snapBatch([1, 2, 3]), /multiple of 2/],
    [() => sphere.snapBatch([1, 2, 95, 0]), /input 1/],
    [() => sphere.snapBatch([[1, 2]]), /flat array/],
    [() => sphere.snapBatch([1, 2], 32), /up to 31/],
    [() => sphere.toLatLon([1n, 1n, 1n, 1n]), /not exactly on/],
    [() => sphere.Triangulation.fromArrays([0, 0, 0, 180], [0, 1]), /segment 0: .*opposite/],
    [() => sphere.Triangulation.fromArrays([0, 0], [0, -1]), /whole number/],
    [() => sphere.Triangulation.fromGeoJson('{"type":\n"Point"'), /line 2/],
    [() => sphere.Triangulation.fromGeoJson(undefined), /GeoJSON/],
    [() => sphere.Triangulation.fromCsv("lat,lon\n1,x"), /line 2/],
    [() => mesh.remove(0), /constraint/],
    [() => mesh.insertConstraint(0, 2 ** 32 - 1), /no such vertex/],
    [() => mesh.removeConstraint(7), /no such constraint/],
  ]) {
    assert.throws(call, (error) => error.constructor === Error && cause.test(error.message), `${call}`);
  }
  const vertex = mesh.insert(at(5, 5));
  assert.equal(mesh.nearestVertex(at(4, 4)), vertex);
  mesh.validate();
});
