// @ts-check
// What a visitor's file is, and JSON that keeps its digits.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Names by which a header tells which column is the latitude. */
const LATITUDE = /lat|breit|широт|纬|緯|위도|\by\b|_y\b/i;

/** @param {string} text Throws unless it could be CSV or GeoJSON. */
export function checkText(text) {
  if (text.trim() === "") throw new Error("the file is empty or cannot be read");
  if (text.slice(0, 4096).includes("\0")) throw new Error("this is no text; choose a CSV or a GeoJSON file");
}

/** @param {string} text Throws if the table has a header that does not tell its columns. */
export function checkHeader(text) {
  const lines = text.split(/\r\n?|\n/, 50).filter((line) => line.trim() !== "" && !line.startsWith("#"));
  const firstRow = lines.findIndex((line) => /(^|[\s,;|"])[-+]?\d/.test(line));
  const headings = firstRow < 0 ? lines : lines.slice(0, firstRow);
  if (headings.length > 0 && !headings.some((line) => LATITUDE.test(line))) {
    throw new Error("which columns are the latitude and the longitude? Name them lat and lon in the first line");
  }
}

/** @param {string} message The readers' advice about the command's flags does not help here. */
export const withoutFlags = (message) => message.split("; ").filter((part, index) => index === 0 || !/(^|\s)--[a-z]/.test(part)).join("; ");

/**
 * GeoJSON text with new geometries for its features, and all else with the digits that it had.
 * @param {string} text
 * @param {any} repaired The repair of that text.
 */
export function withGeometries(text, repaired) {
  // Each number passes through as a string, after a mark that no text of the file has.
  const mark = `number-${crypto.getRandomValues(new Uint32Array(4)).join("-")}:`;
  const source = JSON.parse(text.replace(TOKEN, (token) => (token.startsWith('"') ? token : `"${mark}${token}"`)));
  /** @type {(own: any, fixed: any) => any} */
  const merged = (own, fixed) => {
    if (own.type !== "Feature" && own.type !== "FeatureCollection") return fixed;
    const kept = { ...own, bbox: fixed.bbox && own.bbox };
    if (own.type === "Feature") return { ...kept, geometry: fixed.geometry };
    return { ...kept, features: own.features.map((/** @type {any} */ feature, /** @type {number} */ index) => merged(feature, fixed.features[index])) };
  };
  return JSON.stringify(merged(source, repaired)).replace(new RegExp(`"${mark}([^"]*)"`, "g"), "$1");
}
