import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { geoContains, geoDistance } from "d3-geo";
import { covering, fromKeys, keys, snapBatch } from "ratsphere";

const PLACES = Array.from({ length: 3000 }, (_, i) => [180 + 3 * Math.sin(i), 1 + 3 * Math.cos(7 * i)]);
const DEGREES = PLACES.flatMap(([lon, lat]) => [lat, lon]);
const ISLAND = { type: "Polygon", coordinates: [[[179, 0], [180, 2], [-179, 0], [179, 0]]] };

test("keys are the command's, and give the snaps back", () => {
  const input = PLACES.map(([lon, lat]) => `${lat.toFixed(3)} ${lon.toFixed(3)}\n`).join("");
  const rounded = input.trim().split(/\s/).map(Number);
  const printed = execFileSync(process.env.RATSPHERE, ["snap", "--from", "geo", "--to", "key"], { input }).toString();
  assert.deepEqual([...keys(rounded)], printed.trim().split("\n").map(BigInt));
  assert.deepEqual(fromKeys(keys(DEGREES)), snapBatch(DEGREES));
  assert.deepEqual(fromKeys([...keys(DEGREES)]), snapBatch(DEGREES));
});

test("a covering holds what d3 finds inside or near, and little else", () => {
  const all = keys(DEGREES);
  for (const [ranges, isIn] of [
    [covering(ISLAND), (place) => geoContains(ISLAND, place)],
    [covering({ type: "Point", coordinates: [180, 1] }, { distance: 200e3, maxRanges: 32 }), (place) => geoDistance(place, [180, 1]) * 6371008.8 < 200e3],
  ]) {
    const isCovered = (_, i) => ranges.some(([first, last]) => first <= all[i] && all[i] <= last);
    const [inside, covered] = [PLACES.filter(isIn), PLACES.filter(isCovered)];
    assert.ok(ranges.length <= 64 && inside.length > 50 && inside.every((place) => covered.includes(place)));
    assert.ok(covered.length < 1.4 * inside.length);
  }
});

test("what is no key is refused", () => {
  for (const wrong of [[1], [-1n], [2n ** 64n], new BigInt64Array(1), 5n, new Array(1)]) assert.throws(() => fromKeys(wrong), /expected a BigUint64Array/);
  assert.throws(() => fromKeys([0n, 2n ** 64n - 1n]), /input 1: not a key/);
  assert.throws(() => keys([0, 0, 91, 0]), /input 1: the latitude/);
  assert.throws(() => covering(ISLAND, { maxRanges: 0 }), /maxRanges/);
  assert.throws(() => covering(ISLAND, { maxRanges: 2 ** 32 + 1 }), /65536/);
  assert.throws(() => covering(ISLAND, { distance: -1 }), /distance/);
});
