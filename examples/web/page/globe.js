// @ts-check
// An orthographic globe on a canvas.
import { graticule } from "./graticule.js";
import { pathOf } from "./polygons.js";
import { blend, degrees, dot, RADIANS } from "./vectors.js";

/** @typedef {import("./vectors.js").Vector} Vector */
/** @typedef {import("./polygons.js").Polygon} Polygon */
/** @typedef {{ coordinates: Float64Array, edges: Uint32Array, constrained: Uint32Array, vertices: Uint32Array, crossings: Uint32Array }} Scene */
/** @typedef {{ showsTriangles: boolean, marked: number[], cells: Polygon[], filled: Polygon[], faults: Vector[] }} Layers */

const FAULT_RADIUS = 9;
const CELL_COLOURS = ["#dbe9fb", "#fdf0d5", "#e9e0f7", "#fbe1e1", "#d9f2f0", "#eef2d3", "#f8e2f1"];

export class Globe {
  lat = 35;
  lon = 10;
  zoom = 1;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  get radius() {
    return 0.47 * Math.min(this.canvas.clientWidth, this.canvas.clientHeight) * this.zoom;
  }

  /** @returns {Vector[]} Right, up, and towards the viewer. */
  get axes() {
    const [sinLat, cosLat, sinLon, cosLon] = [this.lat, this.lon].flatMap((a) => [Math.sin(a * RADIANS), Math.cos(a * RADIANS)]);
    return [[-sinLon, cosLon, 0], [-sinLat * cosLon, -sinLat * sinLon, cosLat], [cosLat * cosLon, cosLat * sinLon, sinLat]];
  }

  /** @type {(right: number, down: number) => void} Turns by a drag in pixels. */
  turn(right, down) {
    this.lon -= right / this.radius / RADIANS / Math.max(Math.cos(this.lat * RADIANS), 0.3);
    this.lat = Math.max(-90, Math.min(90, this.lat + down / this.radius / RADIANS));
  }

  /** @param {number} factor */
  magnify(factor) {
    this.zoom = Math.max(0.5, Math.min(1e8, this.zoom * factor));
  }

  /** @param {Float64Array} coordinates Centres them, and zooms until they fill the view. */
  fit(coordinates) {
    /** @type {Vector} */
    const sum = [0, 0, 0];
    coordinates.forEach((value, i) => (sum[i % 3] += value));
    [this.lat, this.lon] = degrees(sum);
    const centre = this.axes[2];
    let reach = 0;
    for (let i = 0; i < coordinates.length; i += 3) {
      reach = Math.max(reach, Math.hypot(coordinates[i] - centre[0], coordinates[i + 1] - centre[1], coordinates[i + 2] - centre[2]));
    }
    this.zoom = 1;
    if (reach > 0 && reach < 1) this.magnify(1 / reach);
  }

  /** @type {(x: number, y: number) => [number, number] | undefined} The place at a pixel. */
  placeAt(x, y) {
    const right = (x - this.canvas.clientWidth / 2) / this.radius;
    const up = (this.canvas.clientHeight / 2 - y) / this.radius;
    const towards = Math.sqrt(1 - right * right - up * up);
    const [a, b, c] = this.axes;
    const [i, j, k] = [0, 1, 2].map((n) => right * a[n] + up * b[n] + towards * c[n]);
    return Number.isNaN(towards) ? undefined : degrees([i, j, k]);
  }

  /** @type {(scene: Scene, vertex: number, axes?: Vector[]) => Vector} */
  rotated({ coordinates }, vertex, [a, b, c] = this.axes) {
    /** @type {Vector} */
    const point = [coordinates[3 * vertex], coordinates[3 * vertex + 1], coordinates[3 * vertex + 2]];
    return [dot(a, point), dot(b, point), dot(c, point)];
  }

  /** @type {(scene: Scene, vertex: number, x: number, y: number) => number} */
  pixelsFrom(scene, vertex, x, y) {
    const [right, up, towards] = this.rotated(scene, vertex);
    const { clientWidth, clientHeight } = this.canvas;
    return towards < 0 ? Infinity : Math.hypot(clientWidth / 2 + right * this.radius - x, clientHeight / 2 - up * this.radius - y);
  }

  /** @type {(scene: Scene, layers: Layers) => void} */
  draw(scene, { showsTriangles, marked, cells, filled, faults }) {
    const { canvas, radius, axes } = this;
    const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.setTransform(ratio, 0, 0, -ratio, canvas.width / 2, canvas.height / 2);
    const reach = Math.hypot(width, height) / 2;
    pen.arc(0, 0, Math.min(radius, reach + 2), 0, 2 * Math.PI);
    [pen.fillStyle, pen.strokeStyle] = ["#f3f6fb", "#9aa0a8"];
    pen.fill();
    pen.stroke();

    const lines = new Path2D();
    for (const line of graticule(this.lat, this.lon, reach / radius)) {
      let wasVisible = false;
      for (const point of line) {
        const [right, up, towards] = axes.map((axis) => radius * dot(axis, point));
        lines[wasVisible && towards > 0 ? "lineTo" : "moveTo"](right, up);
        wasVisible = towards > 0;
      }
    }
    [pen.strokeStyle, pen.lineWidth] = ["#cdd8e6", 2];
    pen.stroke(lines);

    const isDense = scene.vertices.length > 2000;
    pen.save();
    pen.clip();
    /** @type {(polygons: Polygon[], inside: string, outline: string) => void} */
    const fill = (polygons, inside, outline) => {
      const path = pathOf(polygons, axes, radius, reach);
      [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [inside, outline, isDense ? 0.5 : 1.25];
      pen.fill(path);
      pen.stroke(path);
    };
    CELL_COLOURS.forEach((colour, i) => fill(cells.filter((_, cell) => cell % CELL_COLOURS.length === i), colour, "#3f78c9"));
    fill(filled, "#3aa76d80", "#17663c");
    pen.restore();

    /** @type {(from: Vector, to: Vector) => void} Halves an arc until it is straight or out of view. */
    const trace = (from, to) => {
      const length = radius * Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
      if (radius * Math.hypot(from[0], from[1]) > reach + length) return;
      if (length * length < 2 * radius && length < 4 * reach) {
        pen.moveTo(radius * from[0], radius * from[1]);
        return pen.lineTo(radius * to[0], radius * to[1]);
      }
      const middle = blend(from, 1, to, 1);
      trace(from, middle);
      trace(middle, to);
    };
    /** @type {(ends: Uint32Array, colour: string, thickness: number) => void} */
    const arcs = (ends, colour, thickness) => {
      pen.beginPath();
      for (let i = 0; i < ends.length; i += 2) {
        const [near, far] = [this.rotated(scene, ends[i], axes), this.rotated(scene, ends[i + 1], axes)].sort((a, b) => b[2] - a[2]);
        if (near[2] > 0) trace(near, far[2] < 0 ? blend(near, -far[2], far, near[2]) : far);
      }
      [pen.strokeStyle, pen.lineWidth] = [colour, thickness];
      pen.stroke();
    };
    /** @type {(vertices: Iterable<number>, colour: string, size: number) => void} */
    const dots = (vertices, colour, size) => {
      pen.beginPath();
      for (const vertex of vertices) {
        const [right, up, towards] = this.rotated(scene, vertex, axes);
        if (towards < 0 || radius * Math.hypot(right, up) > reach) continue;
        pen.moveTo(radius * right + size, radius * up);
        pen.arc(radius * right, radius * up, size, 0, 2 * Math.PI);
      }
      pen.fillStyle = colour;
      pen.fill();
    };
    if (showsTriangles) arcs(scene.edges, "#a3a9b1", isDense ? 0.5 : 1);
    arcs(scene.constrained, "#000", isDense ? 1 : 2);
    dots(scene.vertices, "#40444a", isDense ? 1 : 2.5);
    dots(scene.crossings, "#e01010", scene.crossings.length > 500 ? 1.5 : 4);
    dots(marked, "#1464f0", 5.5);

    pen.beginPath();
    for (const fault of faults) {
      const [right, up, towards] = axes.map((axis) => radius * dot(axis, fault));
      if (towards < 0 || Math.hypot(right, up) > reach) continue;
      pen.moveTo(right + FAULT_RADIUS, up);
      pen.arc(right, up, FAULT_RADIUS, 0, 2 * Math.PI);
    }
    [pen.strokeStyle, pen.lineWidth] = ["#f26a00", 2.5];
    pen.stroke();
  }
}
