// Cuts the EPSG index down to its proj strings.
import { readFileSync, writeFileSync } from 'node:fs';

export const inputs = ['node_modules/epsg-index/package.json'];

export function generate() {
  const index = JSON.parse(readFileSync('node_modules/epsg-index/all.json', 'utf8'));
  const lines = Object.values(index)
    .filter((system) => system.proj4)
    .map((system) => `${system.code} ${system.proj4.replace(/ \+(no_defs|type=crs)/g, '').trim()}`);
  writeFileSync('generated/epsg.txt', `\n${lines.join('\n')}\n`);
}
