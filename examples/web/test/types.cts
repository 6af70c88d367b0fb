// The same types through `require`.
import sphere = require("ratsphere");
import small = require("ratsphere/snap");

const turn: number = sphere.orientation(small.snap(0, 0).point, small.snap(0, 1).point, sphere.snap(1, 0).point);

// @ts-expect-error: regions are in the full package.
small.repair;
