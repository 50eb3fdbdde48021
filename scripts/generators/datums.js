// Lists the datums of the EPSG index by name, each with the code of a system in degrees that is based on it.
import { readFileSync, writeFileSync } from 'node:fs';

export const inputs = ['node_modules/epsg-index/package.json'];

export function generate() {
  const codes = {};
  for (const { code, wkt } of Object.values(JSON.parse(readFileSync('node_modules/epsg-index/all.json', 'utf8')))) {
    const name = /^GEOGCS\[.*?DATUM\["([^"]+)"/.exec(wkt ?? '')?.[1];
    if (name) codes[name] ??= Number(code);
  }
  writeFileSync('generated/datums.txt', JSON.stringify(codes));
}
