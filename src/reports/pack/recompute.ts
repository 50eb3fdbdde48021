import { PlotproofError } from '../../core/errors.js';
import { isObject, quote } from '../../plots/text/fold.js';
import { startCheck } from '../../screening/check.js';
import type { CheckFeature, CheckProperties } from '../../screening/result.js';
import { asScreened } from './as-screened.js';
import { MANIFEST, RESULTS, type Manifest } from './manifest.js';
import type { Difference, VerifyOptions } from './types.js';

/** Sums may be taken in another order on another machine. A billionth of a hectare is a tenth of a square centimetre. */
const TOLERANCE = 1e-9;

export interface Recomputed {
  compared: number;
  differences: Difference[];
  /** The layers that could not be read this time. Plots that need them are not compared. */
  unread: Set<string>;
}

type Mismatch = [path: string, saved: unknown, found: unknown];

function* mismatches(saved: unknown, found: unknown, path: string): Generator<Mismatch> {
  if (typeof saved === 'object' && typeof found === 'object' && saved && found) {
    const [before, now] = [saved, found] as Record<string, unknown>[];
    for (const key of new Set([...Object.keys(saved), ...Object.keys(found)])) {
      yield* mismatches(before[key], now[key], `${path}.${key}`);
    }
  } else if (typeof saved === 'number' && typeof found === 'number') {
    if (!(Math.abs(saved - found) <= TOLERANCE * Math.max(1, Math.abs(saved)))) yield [path, saved, found];
  } else if ((saved ?? null) !== (found ?? null)) {
    yield [path, saved, found];
  }
}

/** What the caller added to a result is not computed, and another version may word things differently. */
function differencesIn(saved: CheckProperties, found: CheckProperties, isSameVersion: boolean): Difference[] {
  // The message on a plot that could not be measured may name its row in the input.
  const keepsWording = isSameVersion && !found.error;
  const isWording = (path: string): boolean => /^(reason|null_reasons\..*|error\.message)$/.test(path);
  const shown = (value: unknown): string => (isObject(value) ? 'a value' : JSON.stringify(value ?? null));
  return (Object.keys(found) as (keyof CheckProperties)[])
    .filter((key) => key !== 'metadata' && (isSameVersion || key in saved))
    .flatMap((key) => [...mismatches(saved[key], found[key], key)])
    .filter(([path]) => keepsWording || !isWording(path))
    .map(([field, before, now]) => ({
      file: RESULTS,
      plotid: saved.plotid,
      field,
      message: `is ${shown(before)} in the pack, and comes out as ${shown(now)}`,
    }));
}

/** Screens the saved plots again as the manifest says, and compares every result. */
export async function recompute(
  saved: CheckFeature[],
  { run, reading }: Manifest,
  options: VerifyOptions,
): Promise<Recomputed> {
  const { from, to, stats, rule } = run;
  const { features, run: again } = await startCheck(saved.map(asScreened(saved, reading)), {
    ...run.options,
    mapping: reading.mapping,
    decimal: reading.decimal,
    ...options,
    protectedAreas: options.protectedAreas ?? run.options?.protectedAreas,
    layers: options.layers ?? run.stack,
    from,
    to,
    stats,
    rule,
  });
  // Nothing is read yet. A manifest may set the analyses' options and no others.
  const foreign = Object.keys(run.options ?? {}).find(
    (key) => key !== 'protectedAreas' && !(key in (again.options ?? {})),
  );
  if (foreign) throw new PlotproofError('invalid_file', `${MANIFEST}: ${quote(foreign)} is no option of an analysis`);
  const outcome: Recomputed = { compared: 0, differences: [], unread: new Set() };
  let index = 0;
  for await (const batch of features) {
    for (const { properties: found } of batch) {
      const { properties } = saved[index++];
      for (const id of found.unread_layers) outcome.unread.add(id);
      if (found.unread_layers.length > 0) continue;
      outcome.compared++;
      outcome.differences.push(...differencesIn(properties, found, run.version === PLOTPROOF_VERSION));
    }
  }
  return outcome;
}
