// Normalizes and validates synthetic smallholder plots, beside ogr2ogr converting the same file to GeoJSON.
import { closeSync, existsSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../../support/cli.js';
import { seeded, star } from '../../support/plot-shapes.js';
import { dataFolder, measure, race } from '../measure.js';

const PLOTS = 100_000;
const PLOTS_IN_VILLAGE = 500;

/** Plots of about 2 ha and 6 to 40 corners, around villages in Côte d'Ivoire and Ghana. Some overlap. */
function* plots(count) {
  const random = seeded(1);
  const spread = () => 6000 * (random() + random() + random() - 1.5);
  const villages = Array.from({ length: count / PLOTS_IN_VILLAGE }, () => [-7 + 7 * random(), 5.8 + 3.5 * random()]);
  for (let i = 0; i < count; i++) {
    const village = villages[Math.floor(random() * villages.length)];
    const outline = star(random, spread(), spread(), 50 + 60 * random(), 6 + Math.floor(34 * random()), village);
    const properties = {
      plot_id: `P${i}`,
      producer: `Synthetic farm ${i}`,
      commodity: 'Cocoa beans',
      quantity_kg: Math.round(2000 * random()),
      harvest_date: `2025-${10 + (i % 3)}-${10 + (i % 19)}`,
    };
    yield { properties, outline };
  }
}

const FORMATS = {
  geojson: {
    head: '{"type":"FeatureCollection","features":[',
    row: ({ properties, outline }, first) =>
      `${first ? '' : ','}\n${JSON.stringify({ type: 'Feature', properties, geometry: { type: 'Polygon', coordinates: [outline] } })}`,
    tail: '\n]}\n',
  },
  csv: {
    head: 'plot_id,producer,commodity,quantity_kg,harvest_date,WKT\n',
    row: ({ properties, outline }) =>
      `${Object.values(properties).join(',')},"POLYGON ((${outline.map((position) => position.join(' ')).join(',')}))"\n`,
    tail: '',
  },
};

function workload(folder, extension, count) {
  const path = join(folder, `plots-${count}.${extension}`);
  if (existsSync(path)) return path;
  const { head, row, tail } = FORMATS[extension];
  const file = openSync(`${path}.partial`, 'w');
  writeSync(file, head);
  let written = 0;
  for (const plot of plots(count)) writeSync(file, row(plot, written++ === 0));
  writeSync(file, tail);
  closeSync(file);
  renameSync(`${path}.partial`, path);
  return path;
}

export async function run(report) {
  const folder = dataFolder('validate');
  const out = join(folder, 'out.geojson');
  const writing = (command, args) => async () => {
    try {
      return await measure(command, args);
    } finally {
      rmSync(out, { force: true });
    }
  };
  const validating = (path) => writing(process.execPath, [CLI, 'validate', path, '--out', out]);
  for (const extension of Object.keys(FORMATS)) {
    const path = workload(folder, extension, PLOTS);
    // By default GDAL writes 15 decimals and keeps the WKT column too, which would flatter Plotproof.
    const lean = ['-lco', 'COORDINATE_PRECISION=6', ...(extension === 'csv' ? ['-oo', 'KEEP_GEOM_COLUMNS=NO'] : [])];
    const [ours, peer, tenfold] = await race(
      [validating(path), writing('ogr2ogr', [...lean, out, path]), validating(workload(folder, extension, 10 * PLOTS))],
      2,
    );
    report(`${extension}: validate, 100,000 plots`, ours.seconds, 's');
    report(`${extension}: ogr2ogr, 100,000 plots`, peer.seconds, 's');
    report(`${extension}: time against ogr2ogr`, ours.seconds / peer.seconds, '×', { atMost: 3 });
    report(`${extension}: peak memory`, ours.megabytes, 'MB', { atMost: 1000 });
    report(`${extension}: time for ten times the plots`, tenfold.seconds / ours.seconds, '×', { atMost: 12 });
    report(`${extension}: peak memory for 1,000,000 plots`, tenfold.megabytes, 'MB');
  }
}
