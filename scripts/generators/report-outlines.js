// Country outlines for the report's maps, from Natural Earth: rings as steps in hundredths of a degree.
import { readFileSync, writeFileSync } from 'node:fs';
import { feature } from 'topojson-client';

export const inputs = ['node_modules/world-atlas/countries-50m.json'];

function steps(ring) {
  let last = [0, 0];
  return ring.flatMap((position, index) => {
    const next = position.map((degrees) => Math.round(degrees * 100));
    // A ring that crosses 180° runs on past it, so that no edge spans the map.
    if (index > 0) next[0] += 36_000 * Math.round((last[0] - next[0]) / 36_000);
    const step = [next[0] - last[0], next[1] - last[1]];
    last = next;
    return step;
  });
}

export function generate() {
  const topology = JSON.parse(readFileSync(inputs[0], 'utf8'));
  const rings = feature(topology, topology.objects.countries)
    .features.filter(({ properties }) => properties.name !== 'Antarctica')
    .flatMap(({ geometry }) => (geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat()));
  writeFileSync('generated/report-outlines.txt', JSON.stringify(rings.map(steps)));
}
