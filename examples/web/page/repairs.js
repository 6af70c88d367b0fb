// @ts-check
// The repair of a GeoJSON file, and the panel that lists its faults.
import { withGeometries } from "./files.js";
import { polygonsOf } from "./polygons.js";
import { faults, repair } from "./ratsphere/browser.js";
import { vectorOf } from "./vectors.js";

/** More rows than these help nobody, and slow the page. */
const MAX_ROWS = 200;

/** @typedef {NonNullable<ReturnType<typeof repairOf>>} Repair */

/** @type {(geoJson: any) => any[]} */
const featuresOf = (geoJson) => geoJson.features ?? [geoJson.type === "Feature" ? geoJson : { geometry: geoJson }];

/**
 * There is none unless the text is a single JSON value with polygons.
 * @param {string} fileName
 * @param {string} text
 */
export function repairOf(fileName, text) {
  if (!/"(Multi)?Polygon"/.test(text)) return undefined;
  let source;
  try {
    source = JSON.parse(text);
  } catch {
    return undefined;
  }
  const found = faults(source);
  const polygons = featuresOf(repair(source, { winding: "d3" })).flatMap(({ geometry }) => polygonsOf(geometry));
  return { fileName, text, source, faults: found, polygons, places: found.flatMap(({ positions }) => positions.map(vectorOf)) };
}

/** @param {Repair} repaired */
export function download({ fileName, text, source }) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([withGeometries(text, repair(source))], { type: "application/geo+json" }));
  link.download = `${fileName.replace(/\.[^.]*$/, "")}-repaired.geojson`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @type {(panel: HTMLElement, repaired: Repair | undefined, goTo: (position: number[]) => void) => void} */
export function showRepair(panel, repaired, goTo) {
  panel.hidden = !repaired;
  if (!repaired) return;
  const [summary, list] = [panel.getElementsByTagName("span")[0], panel.getElementsByTagName("ul")[0]];
  const features = featuresOf(repaired.source);
  const shown = repaired.faults.slice(0, MAX_ROWS);
  summary.textContent = `Features with faults: ${repaired.faults.length} of ${features.length}.`;
  if (shown.length < repaired.faults.length) summary.append(` The first ${MAX_ROWS} are listed.`);
  list.replaceChildren();
  for (const { feature, names, positions } of shown) {
    const { name, NAME } = features[feature].properties ?? {};
    const row = list.appendChild(document.createElement("li"));
    row.textContent = `${name ?? NAME ?? `Feature ${feature}`}: ${names.join(", ").replaceAll("_", " ")} `;
    if (positions.length === 0) continue;
    let next = 0;
    const button = row.appendChild(document.createElement("button"));
    button.textContent = positions.length === 1 ? "Show" : `Show next of ${positions.length}`;
    button.addEventListener("click", () => goTo(positions[next++ % positions.length]));
  }
}
