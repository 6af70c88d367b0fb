import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const require = createRequire(import.meta.url);

const SNAP = ["arcContains", "arcsMeet", "compareDistances", "default", "inCircle", "init", "initSync", "orientation", "snap", "snapBatch", "snapVector", "snapVectorBatch"];
const FULL = [...SNAP, "Triangulation", "arcCrossing", "area", "difference", "faults", "intersection", "locate", "pieces", "repair", "toLatLon", "union", "voronoi", "xor",
  "buffer", "clip", "contains", "coveredBy", "covers", "crosses", "distance", "dwithin", "equals", "intersects", "nearest", "overlaps", "query", "relate", "simplify", "touches", "within",
  "covering", "fromKeys", "keys"];

const ANALYSIS = [...FULL, "azimuth", "boundary", "coverageClean", "destination", "lineLocatePoint", "overlapCounts", "pointOnSurface", "segmentize", "selfOverlay",
  "substring", "visits", "voronoiPolygons"];

const ATLAS = ["Atlas", "default", "init", "initSync"];

const SNAPPING = ["m.snapVector([0, -2, 0]).point.join()", "0,-1,0,1"];
const OPENING = [`new m.Atlas(Buffer.from("${readFileSync(process.env.GOLDEN_ATLAS, "base64")}", "base64")).label(0)`, "land-80-180"];

for (const [entry, names, kibibytes, [call, printed]] of [["ratsphere", FULL, 450, SNAPPING], ["ratsphere/analysis", ANALYSIS, 520, SNAPPING], ["ratsphere/snap", SNAP, 40, SNAPPING], ["ratsphere/atlas", ATLAS, 48, OPENING]]) {
  test(`${entry} is at most ${kibibytes} KiB gzipped`, async () => {
    const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: "esm", write: false });
    const size = gzipSync(outputFiles[0].contents).length + gzipSync(readFileSync(require.resolve(`${entry}/ratsphere.wasm`))).length;
    console.log(`${entry}, the module and all JavaScript, not minified: ${(size / 1024).toFixed(1)} KiB gzipped`);
    assert.ok(size <= kibibytes * 1024);
  });

  test(`${entry} exports just what the manual lists`, async () => {
    for (const module of [await import(entry), await import(`${entry}/manual`), require(entry), require(`${entry}/manual`)]) {
      assert.deepEqual(Object.keys(module).sort(), [...names].sort());
    }
  });

  test(`${entry} loads in each way in a new process`, () => {
    const run = (type, code) => execFileSync(process.env.OTHER_NODE ?? process.execPath, [`--input-type=${type}`, "-e", code]).toString();
    const print = `console.log(${call});`;
    const file = JSON.stringify(require.resolve(`${entry}/ratsphere.wasm`));
    const manual = `import * as m from "${entry}/manual"; import { readFileSync } from "node:fs";`;
    for (const [type, code] of [
      ["commonjs", `const m = require("${entry}");`],
      ["module", `import * as m from "${entry}";`],
      ["module", `import load, * as m from "${entry}"; await load(); await m.init();`],
      ["module", `${manual} await m.init();`],
      ["module", `${manual} await m.init(${file});`],
      ["module", `${manual} await m.init(new Uint8Array(4)).catch(() => m.init(readFileSync(${file})));`],
      ["module", `${manual} m.initSync({ module: readFileSync(${file}) });`],
    ]) {
      assert.equal(run(type, code + print), `${printed}\n`, code);
    }
    assert.match(run("module", `${manual} try { ${call}; } catch (error) { console.log(error.message); }`), /await init\(\) first/);
  });
}

test("package.json is exported", () => assert.equal(require("ratsphere/package.json").name, "ratsphere"));
