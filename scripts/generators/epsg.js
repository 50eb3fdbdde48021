// Cuts the EPSG index down to its proj strings.
import { readFileSync, writeFileSync } from 'node:fs';

export const inputs = ['node_modules/epsg-index/package.json', 'node_modules/proj4/package.json'];

const GRIDS = / \+nadgrids=("[^"]*"|[^@ ]\S*)/;

/** Datum grids do not ship, so a system that names one, or no shift at all, takes proj4's Helmert shift for its datum. */
function withShift({ proj4: definition, wkt }, datums) {
  const plain = definition.replace(/ \+(no_defs|type=crs)/g, '').trim();
  const base = /UNIT\["(?:degree|grad)"[^\]]*\]\],AUTHORITY\["EPSG","(\d+)"/.exec(wkt ?? '')?.[1];
  const shift = datums[`EPSG_${base}`]?.towgs84;
  // Where the index has proj4's translations it may have their rotations in the wrong sign or unit.
  const own = /\+towgs84=(\S+)/.exec(plain)?.[1];
  const isNear = (value, axis) => Math.abs(value - shift.split(',')[axis]) < 1;
  if (shift?.split(',').length === 7 && own?.split(',', 3).every(isNear)) return plain.replace(own, shift);
  if (/\+(towgs84|datum|nadgrids=@null|ellps=GRS80|ellps=WGS84)/.test(plain) && !GRIDS.test(plain)) return plain;
  if (shift) return `${plain.replace(GRIDS, '')} +towgs84=${shift}`;
  return GRIDS.test(plain) ? null : plain;
}

export async function generate() {
  const index = JSON.parse(readFileSync('node_modules/epsg-index/all.json', 'utf8'));
  const datumModule = readFileSync('node_modules/proj4/lib/constants/Datum.js', 'base64');
  const { default: datums } = await import(`data:text/javascript;base64,${datumModule}`);
  const lines = Object.values(index).flatMap((system) => {
    const definition = system.proj4 && !system.proj4.includes('+proj=geocent') && withShift(system, datums);
    return definition ? [`${system.code} ${definition}`] : [];
  });
  writeFileSync('generated/epsg.txt', `\n${lines.join('\n')}\n`);
}
