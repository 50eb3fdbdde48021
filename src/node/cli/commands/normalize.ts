import type { Command } from 'commander';
import { toJson } from '../../../reports/tables/json.js';
import { collectionJson, sayReportedRows, writeCollection } from '../collection.js';
import { addNormalizeOptions, normalizeOptions, type NormalizeFlags } from '../normalize-options.js';
import { writeOutput } from '../output.js';

async function run(files: string[], flags: NormalizeFlags): Promise<void> {
  const { startNormalize } = await import('../../../plots/normalize/normalize.js');
  const normalizing = startNormalize(files, normalizeOptions(flags));
  async function* response(): AsyncGenerator<string> {
    let opening = '{"normalized_geojson":';
    for await (const piece of collectionJson(normalizing.batches, () => ({ properties: normalizing.summary() }))) {
      yield opening + piece;
      opening = '';
    }
    yield `,\n"metadata":${toJson(normalizing.metadata())}}\n`;
  }
  // A file is one that other programs can open, so there the collection is not wrapped.
  const members = (): object => ({ properties: normalizing.summary(), metadata: normalizing.metadata() });
  await (flags.out === undefined ? writeOutput(response()) : writeCollection(normalizing.batches, members, flags.out));
  sayReportedRows(normalizing.metadata());
}

export function register(program: Command): void {
  const command = program
    .command('normalize')
    .description("Turn a supplier's file into GeoJSON with standard properties");
  addNormalizeOptions(command).action(run);
}
