// From the flat arrays that src/wasm/shapes.rs describes to GeoJSON.

export function positionsOf(flat) {
  const positions = new Array(flat.length / 2);
  for (let i = 0; i < positions.length; i++) positions[i] = [flat[2 * i], flat[2 * i + 1]];
  return positions;
}

export function geometriesOf([flat, counts], { isForD3 }) {
  const [positions, geometries] = [positionsOf(flat), []];
  let next = 0;
  const several = (read) => {
    const items = new Array(counts[next++]);
    for (let i = 0; i < items.length; i++) items[i] = read();
    return items;
  };
  const ring = () => {
    const length = counts[next++];
    const closed = new Array(length + 1);
    closed[0] = closed[length] = positions[counts[next++]];
    for (let i = 1; i < length; i++) closed[isForD3 ? length - i : i] = positions[counts[next++]];
    return closed;
  };
  const polygon = () => several(ring);
  while (next < counts.length) {
    if (counts[next] === 1) {
      next++;
      const coordinates = polygon();
      geometries.push(coordinates.length === 0 ? { type: "Sphere" } : { type: "Polygon", coordinates });
    } else {
      geometries.push({ type: "MultiPolygon", coordinates: several(polygon) });
    }
  }
  return geometries;
}

/** A copy with other members, and without the bounding box that they would make wrong. */
export function changed({ bbox, ...rest }, members) {
  return { ...rest, ...members };
}
