import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../../support/cli.js';
import { python } from '../../support/python.js';
import { hasShared, shared } from '../../support/shared.js';
import { dataFolder, measure } from '../measure.js';

export const folder = dataFolder('engine');
export const inFolder = (name) => join(folder, name);

export const WORKLOADS = [
  { name: 'smallholders', plots: 'smallholders.geojson', raster: 'lossyear-tiled.tif' },
  { name: 'strips', plots: 'smallholders.geojson', raster: 'lossyear-strips.tif' },
  { name: 'estates', plots: 'estates.geojson', raster: 'biomass-tiled.tif' },
];

/** Makes the workloads if need be. False, with a note, where their generator is absent. */
export function prepareWorkloads() {
  if (existsSync(inFolder('estates.geojson'))) return true;
  if (hasShared) execFileSync(python(), [shared('bench', 'make_workloads.py'), folder]);
  else console.log('  skipped: the reference data is not beside this checkout');
  return hasShared;
}

export function savePlots(name, rings) {
  const features = rings.map((ring) => ({
    type: 'Feature',
    properties: {},
    geometry: { type: 'Polygon', coordinates: [ring] },
  }));
  writeFileSync(inFolder(name), JSON.stringify({ type: 'FeatureCollection', features }));
  return name;
}

export const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]; // prettier-ignore

export function plotproof(...args) {
  return measure(process.execPath, [CLI, ...args], { cwd: folder });
}

/** The job of the workloads: count, sum and mean of each plot, as CSV. */
export function zonal({ plots, raster }, workers = 2, out = 'plotproof.csv') {
  return plotproof('zonal', plots, raster, '--stats', 'count,sum,mean', '--workers', String(workers), '--out', out);
}
