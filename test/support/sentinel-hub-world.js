// A server in this process, with synthetic imagery and features in a bucket named "work".
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '../../src/node/index.js';
import { openDatabase } from '../../src/node/server/database.js';
import { Tokens } from '../../src/node/server/tokens.js';
import { GeoPackage } from '../../src/reports/geopackage.js';
import { scratchFolder } from './cli.js';
import { EPSG, saveRaster } from './imagery.js';
import { hubClient } from './sentinel-hub.js';
import { sample } from './server.js';

const COLUMNS = { id: 'INTEGER', identifier: 'TEXT', width: 'INTEGER', height: 'INTEGER', resolution: 'REAL' };

export async function withTokens(data, work) {
  const database = await openDatabase(data);
  try {
    return work(new Tokens(database));
  } finally {
    database.close();
  }
}

/** The scene is 64 cells square, and its band `v` is 1 + column + 100 × row. */
export async function makeWorld(cleanUp) {
  const folder = scratchFolder(cleanUp);
  const [data, work] = [join(folder, 'data'), join(folder, 'work')];
  saveRaster(join(work, 'scene/v.tif'), (column, row) => 1 + column + 100 * row, { width: 64 });
  const tokens = await withTokens(data, (all) => ({ ann: all.create('ann').token, bob: all.create('bob').token }));
  const server = {};
  return {
    ...{ folder, data, work, tokens, server },
    ann: hubClient(server, tokens.ann),
    bob: hubClient(server, tokens.bob),
    /** Starts the server, after closing the one before. */
    async start(options) {
      await server.close?.();
      const usual = { port: 0, data, layers: sample('stack.json'), workers: 1, buckets: { work }, onLog() {} };
      Object.assign(server, await serve({ ...usual, restartDelay: 0, chunkRetries: [0.01], ...options }));
    },
    /** Each table is a list of `{geometry, ...columns}`, with the columns of its first. */
    async saveFeatures(name, ...tables) {
      const file = await GeoPackage.create();
      for (const [number, features] of tables.entries()) {
        const names = Object.keys(COLUMNS).filter((column) => column in features[0]);
        const columns = names.map((column) => ({ name: column, type: COLUMNS[column] }));
        const table = file.addTable({ name: `table_${number}`, columns, system: { epsg: EPSG, name: 'UTM' } });
        for (const feature of features)
          table.insert(
            feature.geometry,
            names.map((column) => feature[column]),
          );
      }
      writeFileSync(join(work, name), file.bytes());
      file.close();
    },
  };
}

/** Every file under a folder, by its path there. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path))]));
}
