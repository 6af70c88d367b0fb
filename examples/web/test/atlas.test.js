import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { geoContains, geoDistance } from "d3-geo";
import { Atlas } from "ratsphere/atlas";

const GEOMETRIES = [
  { type: "Polygon", coordinates: [[[179, 0], [180, 2], [-179, 0], [179, 0]]] },
  { type: "Polygon", coordinates: [[[178, -1], [178, 1], [180, 1], [180, -1], [178, -1]]] },
  { type: "Point", coordinates: [-178, 3] },
];
const NAMES = ["Île", "square", "port"];
const features = GEOMETRIES.map((geometry, i) => ({ type: "Feature", properties: { name: NAMES[i] }, geometry }));
const build = (...flags) => execFileSync(process.env.RATSPHERE, ["atlas", "-o", "-", ...flags], { input: JSON.stringify({ type: "FeatureCollection", features }), stdio: "pipe" });
const BYTES = build("--label", "name");

test("an atlas finds what d3 finds", () => {
  const atlas = new Atlas(BYTES);
  let hits = 0;
  for (let i = 0; i < 2000; i++) {
    const [lon, lat] = [180 + 3 * Math.sin(i + 0.5), 1 + 3 * Math.cos(7 * i)];
    const expected = [0, 1].filter((feature) => geoContains(GEOMETRIES[feature], [lon, lat]));
    assert.deepEqual(atlas.locate(lat, lon), expected.map((feature) => ({ feature, label: NAMES[feature], isOnBorder: false })));
    hits += expected.length;
  }
  assert.ok(hits > 100);
  assert.deepEqual(atlas.locate(0, 179).map((holder) => holder.isOnBorder), [true, false]);
});

test("distances reach points, and borders from inside", () => {
  const atlas = new Atlas(new Uint8Array(BYTES).buffer);
  const metres = geoDistance([-178, 3.5], [-178, 3]) * 6371008.8;
  const nearest = atlas.nearestBorder(3.5, -178);
  assert.ok(nearest.label === "port" && Math.abs(nearest.metres - metres) < 0.01);
  assert.deepEqual([atlas.within(3.5, -178, metres - 0.01), atlas.within(3.5, -178, metres + 0.01)], [[], [{ feature: 2, label: "port" }]]);
  assert.deepEqual([111, 112].map((reach) => atlas.isNearBorder(0.001, -179.5, reach)), [false, true]);
  assert.deepEqual([atlas.length, Math.round(1000 * atlas.mostShift), atlas.verify()], [3, 47, undefined]);
  assert.deepEqual(JSON.parse(new Atlas(build()).label(0)), { properties: { name: "Île" } });
});

test("bad arguments and damaged bytes are refused", () => {
  const atlas = new Atlas(BYTES);
  assert.throws(() => new Atlas("world.atlas"), /expected a Uint8Array/);
  assert.throws(() => new Atlas(new TextEncoder().encode("<!doctype html>")), /not an atlas/);
  assert.throws(() => new Atlas(BYTES.subarray(0, 100)), /cut short/);
  assert.throws(() => new Atlas(Uint8Array.from(BYTES, (byte, i) => byte ^ (i === 90))).verify(), /damaged/);
  assert.throws(() => atlas.locate("1", 2), /a number for the latitude/);
  assert.throws(() => atlas.locate(91, 2), /swapped/);
  assert.throws(() => atlas.within(1, 2), /a number for the metres/);
  assert.throws(() => atlas.isNearBorder(1, 2, -1), /distance/);
  for (const wrong of [3, -1, 0.5, 2 ** 32]) assert.throws(() => atlas.label(wrong), /no feature/);
});
