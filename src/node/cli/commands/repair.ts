import type { Command } from 'commander';
import type { PlotChange, RepairedFeature } from '../../../plots/repair/types.js';
import { writeCollection } from '../collection.js';
import { addNormalizeOptions, normalizeOptions, type NormalizeFlags } from '../normalize-options.js';
import { say } from '../terminal.js';

async function run(files: string[], flags: NormalizeFlags & { keepHoles?: boolean }): Promise<void> {
  const { startRepair } = await import('../../../plots/repair/repair.js');
  const changes: PlotChange[] = [];
  const options = { ...normalizeOptions(flags), keepHoles: flags.keepHoles };
  const repairing = await startRepair(files, options, (change) => changes.push(change));
  let [total, faulty] = [0, 0];
  async function* listed(): AsyncGenerator<RepairedFeature[]> {
    for await (const batch of repairing.batches) {
      for (const { plotid, repairs, issues } of batch.map((feature) => feature.properties)) {
        for (const { message, area_before: before, area_after: after } of repairs) {
          say(`plot ${plotid}: ${message} (${before.toFixed(4)} ha before, ${after.toFixed(4)} ha after)`);
        }
        for (const { message } of issues) say(`plot ${plotid}: not repaired: ${message}`);
        if (issues.length > 0) faulty++;
      }
      total += batch.length;
      yield batch;
    }
  }
  await writeCollection(listed(), () => ({ changes, metadata: repairing.metadata() }), flags.out);
  say(`${total} checked: ${changes.length} changed, ${faulty} still with errors`);
}

export function register(program: Command): void {
  addNormalizeOptions(program.command('repair').description('Mend the geometry of plots, and list each change'))
    .option('--keep-holes', 'leave holes, which the EU Information System refuses, as they are')
    .action(run);
}
