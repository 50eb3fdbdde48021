import { readFileSync, writeFileSync } from 'node:fs';

export const FORMULA = '=HYPERLINK("http://example.invalid")';
export const MARKUP = '<img src=x onerror=document.title=1>';

const wkt = (ring) => `POLYGON((${ring.map((position) => position.join(' ')).join(',')}))`;

/**
 * Writes plots of the synthetic sample as a French Excel saves them: Windows-1252, semicolons, decimal commas, a title
 * and a total. One outline crosses itself, one row has no place, and the suppliers are under a header that tells nothing.
 */
export function writeMessyCsv(path) {
  const { features } = JSON.parse(readFileSync('generated/sample/plots.geojson', 'utf8'));
  const outlines = features.flatMap(({ geometry }) => (geometry.type === 'Polygon' ? [geometry.coordinates[0]] : []));
  const names = ['Coopérative fictive', `"${FORMULA.replaceAll('"', '""')}"`, MARKUP];
  const row = (id, name, place) => `${id};${name};Côte d'Ivoire;cacao;1250,5;${place}`;
  const rows = outlines.map((ring, i) =>
    row(String(i + 1).padStart(4, '0'), names[i] ?? `Ferme fictive ${i}`, wkt(ring)),
  );
  const [x, y] = outlines[0][0];
  const at = (east, north) => [(x - 0.004 + east).toFixed(6), (y - 0.003 + north).toFixed(6)];
  rows.push(row('NOEUD', 'Ferme fictive', wkt([at(0, 0), at(0.002, 0.001), at(0.002, 0), at(0, 0.001), at(0, 0)])));
  rows.push(row('SANS-LIEU', 'Ferme fictive', 'à relever'));
  const header = 'Code parcelle;Colonne B;Pays;Culture;Quantité (kg);Contour';
  writeFileSync(
    path,
    ['Parcelles synthétiques 2026;;;;;', ';;;;;', header, ...rows, 'Total;;;;1,0;'].join('\r\n'),
    'latin1',
  );
  return { count: rows.length, coordinates: outlines.flat(2) };
}
