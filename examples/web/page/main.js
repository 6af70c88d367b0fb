// @ts-check
// Wires the controls to the triangulation. Text reaches the page only through `textContent`.
import { checkHeader, checkText, withoutFlags } from "./files.js";
import { watchPointers } from "./gestures.js";
import { Globe } from "./globe.js";
import { fraction, inspect } from "./inspector.js";
import { polygonsOf } from "./polygons.js";
import { snap, toLatLon, Triangulation, voronoi } from "./ratsphere/browser.js";
import { download, repairOf, showRepair } from "./repairs.js";
import { degrees } from "./vectors.js";

/** How near to a vertex a click must be to mean it, in pixels. */
const PICK_RADIUS = 10;

/** The zoom at which a fault is shown: about 60 km across. */
const FAULT_ZOOM = 200;

/** @type {(id: string) => any} */
const element = (id) => document.getElementById(id);

const globe = new Globe(element("globe"));
let mesh = startingMesh();
let scene = sceneOf(mesh);
/** @type {number | undefined} The first end of the constraint being drawn. */
let anchor;
/** @type {import("./polygons.js").Polygon[]} */
let cells = [];
/** @type {import("./repairs.js").Repair | undefined} */
let repaired;
let isDrawPending = false;

/** @returns {Triangulation} A spiral of points, and a few constraints that cross. */
function startingMesh() {
  const spiral = Array.from({ length: 120 }, (_, i) => [(Math.asin((i + 0.5) / 60 - 1) * 180) / Math.PI, i * 137.508]);
  return Triangulation.fromArrays([60, -40, 5, 45, 0, -15, 62, 55, 25, -30, 30, 62, ...spiral.flat()], [0, 1, 2, 3, 4, 5]);
}

/** @type {(mesh: Triangulation) => import("./globe.js").Scene} */
function sceneOf(mesh) {
  const [coordinates, edges, constrained] = [mesh.coordinates(), mesh.edges(), mesh.constrainedEdges()];
  return { coordinates, edges, constrained, vertices: mesh.vertices(), crossings: mesh.crossings() };
}

/** @param {import("./globe.js").Scene} scene */
function cellsOf({ coordinates, vertices }) {
  const position = (/** @type {number} */ v) => degrees([coordinates[3 * v], coordinates[3 * v + 1], coordinates[3 * v + 2]]).reverse();
  return voronoi(Array.from(vertices, position), { winding: "d3" }).features.flatMap(({ geometry }) => polygonsOf(geometry));
}

function draw() {
  if (isDrawPending) return;
  isDrawPending = true;
  requestAnimationFrame(() => {
    isDrawPending = false;
    const [lon, digits] = [globe.lon - 360 * Math.round(globe.lon / 360), Math.max(0, Math.ceil(Math.log10(globe.zoom)))];
    const [north, east] = [`${Math.abs(globe.lat).toFixed(digits)}° ${globe.lat < 0 ? "S" : "N"}`, `${Math.abs(lon).toFixed(digits)}° ${lon < 0 ? "W" : "E"}`];
    element("view").textContent = `${north}, ${east} at ${Number(globe.zoom.toPrecision(3))}×. Drag, scroll or pinch.`;
    const [showsTriangles, marked] = [element("triangles").checked, anchor === undefined ? [] : [anchor]];
    globe.draw(scene, { showsTriangles, marked, cells, filled: repaired?.polygons ?? [], faults: repaired?.places ?? [] });
  });
}

/** @param {() => string | void} action Shows what it returns, or why it failed. */
function attempt(action) {
  const status = element("status");
  try {
    [status.textContent, status.className] = [action() ?? "", ""];
  } catch (error) {
    [status.textContent, status.className] = [/** @type {Error} */ (error).message, "problem"];
  }
  scene = sceneOf(mesh);
  cells = element("cells").checked ? cellsOf(scene) : [];
  const counts = { vertices: scene.vertices.length, faces: mesh.faces().length / 3, constraints: mesh.constraints().length, crossings: scene.crossings.length };
  element("counts").textContent = Object.entries(counts).map(([name, count]) => `${name}: ${count}`).join(" · ");
  draw();
}

/** @param {number[]} position */
function goTo([lon, lat]) {
  Object.assign(globe, { lat, lon, zoom: Math.max(globe.zoom, FAULT_ZOOM) });
  draw();
}

/** @type {(next: Triangulation, nextRepair?: import("./repairs.js").Repair) => void} */
function replaceMesh(next, nextRepair) {
  mesh.free();
  element("vertex").textContent = "";
  // The triangles would hide a repair.
  if (!repaired !== !nextRepair) element("triangles").checked = !nextRepair;
  [mesh, anchor, repaired] = [next, undefined, nextRepair];
  showRepair(element("repair"), repaired, goTo);
}

/** @type {(name: string, text: string) => void} */
function loadGeoJson(name, text) {
  const nextRepair = repairOf(name, text);
  let next;
  try {
    next = Triangulation.fromGeoJson(text);
  } catch (error) {
    // A repair takes some rings that a triangulation refuses, such as an edge from pole to pole.
    if (!nextRepair) throw error;
  }
  replaceMesh(nextRepair ? (next ?? new Triangulation()) : withPlaces(next), nextRepair);
}

/** @type {(next: Triangulation | undefined) => Triangulation} */
function withPlaces(next) {
  if (next?.vertices().length) return next;
  next?.free();
  throw new Error("the file has no places");
}

/** @param {number | undefined} vertex Shows its own fractions, which need not be the snap of its degrees. */
function showVertex(vertex) {
  if (vertex === undefined) return void (element("vertex").textContent = "");
  const point = mesh.points().slice(4 * vertex, 4 * vertex + 4);
  const lines = ["x", "y", "z"].map((axis, i) => `${axis} = ${fraction(point[i], point[3])}`);
  element("vertex").textContent = [`This ${scene.crossings.includes(vertex) ? "crossing" : "point"} is exactly at`, ...lines].join("\n");
}

function showFractions() {
  const precision = element("precision");
  if (!precision.validity.valid) throw new Error("The precision must be a whole number from 4 to 256.");
  inspect(element("strategies"), element("lat").value, element("lon").value, precision.valueAsNumber);
}

/** @param {number} vertex Takes with it the constraints that end there, or that cross there. */
function removeVertex(vertex) {
  const isCrossing = scene.crossings.includes(vertex);
  const chains = [...mesh.constraints()].map((id) => ({ id, chain: mesh.chain(id) }));
  const using = chains.filter(({ chain }) => (isCrossing ? chain.includes(vertex) : chain[0] === vertex || chain.at(-1) === vertex));
  using.forEach(({ id }) => mesh.removeConstraint(id));
  if (!isCrossing) mesh.remove(vertex);
}

/** @type {(x: number, y: number) => string | void} */
function click(x, y) {
  let place = globe.placeAt(x, y);
  if (!place) return;
  const { point } = snap(place[0].toFixed(7), place[1].toFixed(7));
  const nearest = mesh.nearestVertex(point);
  const picked = nearest !== undefined && globe.pixelsFrom(scene, nearest, x, y) <= PICK_RADIUS ? nearest : undefined;
  const tool = element("tools").querySelector(":checked").value;
  if (tool === "remove") return picked === undefined ? "Click a point to remove it." : removeVertex(picked);
  const exact = picked === undefined ? point : mesh.points().slice(4 * picked, 4 * picked + 4);
  [element("lat").value, element("lon").value] = [...toLatLon(exact)].map((angle) => angle.toFixed(7));
  showFractions();
  showVertex(picked);
  if (tool === "inspect") return;
  const [start, vertex] = [anchor, mesh.insert(exact)];
  anchor = tool === "constrain" && start === undefined ? vertex : undefined;
  if (anchor !== undefined) return "Click the other end.";
  if (start !== undefined && start !== vertex) mesh.insertConstraint(start, vertex);
}

/** @param {File | undefined} file */
async function load(file) {
  if (!file) return;
  const bytes = new Uint8Array(await file.arrayBuffer().catch(() => new ArrayBuffer(0)));
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  attempt(() => {
    let text;
    try {
      text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      text = new TextDecoder("windows-1252").decode(bytes);
    }
    try {
      checkText(text);
      if (/^[\s\x1e]*[{[]/.test(text)) loadGeoJson(file.name, text);
      else {
        checkHeader(text);
        replaceMesh(withPlaces(Triangulation.fromCsv(text)));
      }
    } catch (error) {
      throw new Error(`${file.name}: ${withoutFlags(/** @type {Error} */ (error).message)}`);
    }
    globe.fit(mesh.coordinates());
    return `Loaded ${file.name}.`;
  });
}

/** @param {number} factor */
function magnify(factor) {
  globe.magnify(factor);
  draw();
}

const { canvas } = globe;
watchPointers(canvas, {
  drag(right, down) {
    globe.turn(right, down);
    draw();
  },
  pinch: magnify,
  click: (x, y) => attempt(() => click(x, y)),
});
element("closer").addEventListener("click", () => magnify(2));
element("farther").addEventListener("click", () => magnify(0.5));
for (const id of ["whole", "clear"]) element(id).addEventListener("click", () => magnify(1 / globe.zoom));
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  globe.magnify(Math.exp(-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 400 : 12)));
  draw();
}, { passive: false });
canvas.addEventListener("keydown", ({ key }) => {
  const [right, down] = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[key] ?? [0, 0];
  globe.turn(right, down);
  globe.magnify({ "+": 1.5, "-": 1 / 1.5 }[key] ?? 1);
  draw();
});
addEventListener("resize", draw);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  load(event.dataTransfer?.files[0]);
});
element("file").addEventListener("change", () => {
  load(element("file").files[0]);
  // Otherwise choosing the same file again would be no change.
  element("file").value = "";
});
element("clear").addEventListener("click", () => attempt(() => replaceMesh(new Triangulation())));
element("download").addEventListener("click", () => attempt(() => repaired && download(repaired)));
element("layers").addEventListener("change", () => attempt(() => {}));
element("tools").addEventListener("change", () => attempt(() => void (anchor = undefined)));
element("place").addEventListener("input", () => attempt(showFractions));
attempt(showFractions);
