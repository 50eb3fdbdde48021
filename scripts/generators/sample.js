// Writes the synthetic sample: plots, rasters and their layer stack.
import { mkdirSync, writeFileSync } from 'node:fs';
import { runnerImport } from 'vite';

export const inputs = ['scripts/sample', 'src/raster/write'];

const FOLDER = 'generated/sample';

export async function generate() {
  const [{ farms }, { layers }] = await Promise.all([import('../sample/farms.js'), import('../sample/layers.js')]);
  const { writeGeoTiff } = (await runnerImport('./src/raster/write/geotiff.ts')).module;
  const { geometryArea } = (await runnerImport('./src/geo/area.ts')).module;
  mkdirSync(FOLDER, { recursive: true });
  for (const { layer, raster } of layers) {
    writeFileSync(`${FOLDER}/${layer.id}.tif`, writeGeoTiff({ ...raster(), overviews: 'nearest' }));
  }
  const { facilities, vectors } = await import('../sample/vectors.js');
  for (const [file, features] of [...Object.values(vectors), ['facilities.geojson', facilities]]) {
    writeFileSync(`${FOLDER}/${file}`, `${JSON.stringify({ type: 'FeatureCollection', features })}\n`);
  }
  const stack = {
    name: 'Synthetic cocoa landscape',
    synthetic: true,
    layers: layers.map(({ layer }) => ({
      ...layer,
      source: `${layer.id}.tif`,
      credit: 'Synthetic data made by Plotproof',
    })),
    vectors: Object.fromEntries(Object.entries(vectors).map(([name, [source]]) => [name, { source }])),
  };
  writeFileSync(`${FOLDER}/stack.json`, `${JSON.stringify(stack, null, 2)}\n`);
  writeFileSync(`${FOLDER}/plots.geojson`, `${JSON.stringify(farms(geometryArea))}\n`);
}
