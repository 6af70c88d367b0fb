// @ts-check
// The table of one place's exact fractions under each strategy.
import { snap } from "./ratsphere/browser.js";

const EARTH_RADIUS_METRES = 6_371_000;

/** @type {import("./ratsphere/ratsphere.js").Strategy[]} */
const STRATEGIES = ["fx", "cf", "jp", "lll", "search", "smallest"];

/** Beyond this precision the exhaustive search would make the page stutter. */
const SEARCH_LIMIT = 24;

/** @type {(a: bigint, b: bigint) => bigint} */
const divisor = (a, b) => (b === 0n ? (a < 0n ? -a : a) : divisor(b, a % b));

/** @type {(above: bigint, below: bigint) => string} */
export function fraction(above, below) {
  const shared = divisor(above, below);
  return shared === below ? `${above / shared}` : `${above / shared}/${below / shared}`;
}

/** @type {(point: bigint[], reference: bigint[], bits: number) => number} */
function distance(point, reference, bits) {
  const gaps = [0, 1, 2].map((i) => ((point[i] * reference[3] - reference[i] * point[3]) << BigInt(bits)) / (point[3] * reference[3]));
  return Math.hypot(...gaps.map(Number)) / 2 ** bits;
}

/** @type {(table: HTMLTableSectionElement, lat: string, lon: string, precision: number) => void} */
export function inspect(table, lat, lon, precision) {
  table.replaceChildren();
  const reference = snap(lat, lon, { precision: precision + 40 }).point;
  for (const strategy of STRATEGIES) {
    let cells = [strategy, `too slow beyond precision ${SEARCH_LIMIT}`, "", ""];
    if (strategy !== "search" || precision <= SEARCH_LIMIT) {
      const { point } = snap(lat, lon, { precision, strategy });
      const fractions = point.slice(0, 3).map((numerator) => fraction(numerator, point[3]));
      const metres = distance(point, reference, precision + 40) * EARTH_RADIUS_METRES;
      cells = [strategy, fractions.join("\n"), `${point[3].toString(2).length}`, `${metres.toPrecision(2)} m`];
    }
    const row = table.insertRow();
    for (const text of cells) row.insertCell().textContent = text;
  }
}
