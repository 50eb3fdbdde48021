// Delineates and screens a 50 km shed on synthetic 10 m layers, beside GDAL polygonizing the same mask.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../../support/cli.js';
import { python } from '../../support/python.js';
import { dataFolder, measure, race } from '../measure.js';

const DATED = { dates: { encoding: 'year', offset: 2000 }, covers: ['2001-01-01', '2025-12-31'] };
const LAYERS = [
  { id: 'forest', role: 'forest' },
  { id: 'loss', role: 'loss', ...DATED },
  { id: 'cocoa', role: 'commodity', commodity: 'cocoa', range: [0, 100] },
  { id: 'persistent', role: 'persistent_forest' },
];
const SHED = ['shed', 'mill.geojson', '--layers', 'stack.json', '--commodity', 'cocoa', '--radii', '50000'];

function prepare(cwd) {
  if (existsSync(join(cwd, 'mask.tif'))) return;
  const layers = LAYERS.map((layer) => ({ ...layer, source: `${layer.id}.tif` }));
  writeFileSync(join(cwd, 'stack.json'), JSON.stringify({ synthetic: true, layers }));
  writeFileSync(join(cwd, 'mill.geojson'), JSON.stringify({ type: 'Point', coordinates: [-6, 6] }));
  execFileSync(process.execPath, [CLI, ...SHED, '--sheds-only', '--out', 'shed.geojson'], { cwd });
  execFileSync(python(), [new URL('../shed-layers.py', import.meta.url).pathname], { cwd });
}

export async function run(report) {
  const cwd = dataFolder('shed');
  prepare(cwd);
  const [own, gdal] = await race(
    [
      () => measure(process.execPath, [CLI, ...SHED, '--out', 'plots.ndjson', '--sheds', 'sheds.geojson'], { cwd }),
      () => {
        // The mask's other cells are nodata, so GDAL traces only the chosen ones, into a binary format.
        rmSync(join(cwd, 'gdal.fgb'), { force: true });
        return measure('gdal_polygonize.py', ['-q', 'mask.tif', '-f', 'FlatGeobuf', 'gdal.fgb'], { cwd });
      },
    ],
    2,
  );
  const plots = JSON.parse(readFileSync(join(cwd, 'sheds.geojson'), 'utf8')).features[0].properties.plot_count;
  const patches = Number(/Feature Count: (\d+)/.exec(execFileSync('ogrinfo', ['-so', '-al', 'gdal.fgb'], { cwd }))[1]);
  if (plots !== patches) throw new Error(`Plotproof found ${plots} plots and GDAL ${patches}`);
  report(`Plotproof, ${plots} plots delineated and screened`, own.seconds, 's');
  report('gdal_polygonize on the finished mask', gdal.seconds, 's');
  report('time, as a multiple of GDAL’s', own.seconds / gdal.seconds, '×', { atMost: 3 });
  report('peak memory', own.megabytes, 'MB', { atMost: 1000 });
}
