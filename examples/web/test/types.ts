// Compiles only if the package's types say what they should.
import { arcsMeet, orientation, snap, snapBatch, Triangulation, type Snapped } from "ratsphere";

const found: Snapped = snap("48.7758", 9.1829, { strategy: "smallest" });
const batch: BigInt64Array = snapBatch(new Float64Array([1, 2]));
const turn: number = orientation(found.point, batch, [0n, 0n, 1n, 1n]);
const meeting: "apart" | "cross" | "touch" | "overlap" = arcsMeet([found.point, batch], [batch, batch]);
const faces: Uint32Array = Triangulation.fromArrays([0, 0, 0, 1, 1, 0]).faces();

// @ts-expect-error: no such strategy.
snap(0, 0, { strategy: "best" });
// @ts-expect-error: a point has bigints.
new Triangulation().insert([1, 0, 0, 1]);
