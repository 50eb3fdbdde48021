// Writes which cells of half a degree hold any land, from Natural Earth: for each row, its runs of such cells.
import { readFileSync, writeFileSync } from 'node:fs';
import { feature } from 'topojson-client';

export const inputs = ['node_modules/world-atlas/land-50m.json'];

const [COLUMNS, ROWS] = [720, 360];

/** A ring in cells, without the jump that it makes at 180°. */
function inCells(ring) {
  let before = ring[0][0];
  return ring.map(([lon, lat]) => {
    before = lon - 360 * Math.round((lon - before) / 360);
    return [2 * (before + 180), 2 * (lat + 90)];
  });
}

export function generate() {
  const topology = JSON.parse(readFileSync(inputs[0], 'utf8'));
  const polygons = feature(topology, topology.objects.land).features.flatMap(({ geometry }) => geometry.coordinates);
  const rows = Array.from({ length: ROWS }, () => new Uint8Array(COLUMNS + 1));
  const mark = (x, y) => (rows[Math.floor(y)][(Math.floor(x) + 2 * COLUMNS) % COLUMNS] = 1);
  for (const ring of polygons.filter(([shell]) => shell[0][1] > -60).map(([shell]) => inCells(shell))) {
    const crossings = new Map();
    ring.slice(1).forEach(([x, y], at) => {
      const [fromX, fromY] = ring[at];
      mark(x, y);
      for (let middle = Math.ceil(Math.min(y, fromY) - 0.5) + 0.5; middle < Math.max(y, fromY); middle++) {
        crossings.set(middle, [...(crossings.get(middle) ?? []), x + ((middle - y) * (fromX - x)) / (fromY - y)]);
      }
    });
    for (const [y, xs] of crossings) {
      xs.sort((a, b) => a - b);
      for (let at = 0; at < xs.length; at += 2) for (let x = Math.floor(xs[at]); x < xs[at + 1]; x++) mark(x, y);
    }
  }
  const changes = rows.map((row) => [...row.keys()].filter((column) => row[column] !== (row[column - 1] ?? 0)));
  writeFileSync('generated/land.txt', JSON.stringify(changes));
}
