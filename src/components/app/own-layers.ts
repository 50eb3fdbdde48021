import type { FileInput } from '../../core/byte-source.js';
import { isUrl } from '../../raster/sources/open.js';
import { mapSources, namedSources } from '../../screening/stack/sources.js';
import type { Layer, LayerStack } from '../../screening/stack/types.js';
import type { OwnLayer, Settings } from '../store/project.js';

type Meaning = Omit<Layer<string>, 'id' | 'source'>;

interface Kind {
  /** A file with such a name is probably of this kind. */
  named?: RegExp;
  /** Whether the layer needs its `date`. */
  dated?: boolean;
  meaning(layer: OwnLayer, all: OwnLayer[]): Meaning;
}

const dated =
  (offset: number) =>
  (layer: OwnLayer): Meaning => ({
    role: 'loss',
    dates: { encoding: 'year', offset },
    covers: ['2001-01-01', layer.date],
  });

/** What a GeoTIFF can be said to hold without writing a stack. The keys are stored in projects. */
export const LAYER_KINDS = {
  forest: { named: /gfc2020/i, meaning: () => ({ role: 'forest' }) },
  'tree-cover': { meaning: () => ({ role: 'forest', where: { gt: 10 } }) },
  'cover-2000': {
    named: /treecover2000/i,
    meaning(_, all) {
      const source = all.filter(({ kind }) => kind === 'loss-year').map((layer) => layer.source);
      const lostBefore = { source, where: { between: [1, 20] as [number, number] } };
      return { role: 'forest', where: { gt: 10 }, ...(source.length > 0 && { unless: lostBefore }) };
    },
  },
  'loss-year': { named: /lossyear/i, dated: true, meaning: dated(2000) },
  'loss-full-year': { named: /deforestationyear/i, dated: true, meaning: dated(0) },
  'loss-mask': { dated: true, meaning: ({ date }) => ({ role: 'loss', covers: ['2021-01-01', date] }) },
  biomass: { named: /biomass|agb/i, meaning: () => ({ role: 'biomass' }) },
  canopy: {
    named: /canopy|chm/i,
    dated: true,
    meaning: ({ date }) => ({ role: 'canopy_height', year: parseInt(date) }),
  },
  water: { named: /seasonality/i, meaning: () => ({ role: 'water_seasonality' }) },
  commodity: { meaning: ({ commodity = 'cocoa' }) => ({ role: 'commodity', commodity }) },
} satisfies Record<string, Kind>;

export const kindOf = ({ kind }: OwnLayer): Kind | undefined => (LAYER_KINDS as Record<string, Kind>)[kind];

const baseName = (source: string): string => source.replace(/[?#].*/s, '').replace(/.*[/\\]/s, '');

export function guessLayer(source: string): OwnLayer {
  const name = baseName(source);
  const [kind = ''] = Object.entries<Kind>(LAYER_KINDS).find(([, { named }]) => named?.test(name)) ?? [];
  const lastYear = /GFC-(20\d\d)-/.exec(name)?.[1];
  return { source, kind, date: lastYear ? `${lastYear}-12-31` : '' };
}

export function ownStack({ own, ownStack: given }: Settings): LayerStack<string> {
  if (given) return given;
  const names = own.map(({ source }) =>
    baseName(source)
      .replace(/\.tiff?$/i, '')
      .replace(/[^\p{L}\p{N}_-]+/gu, '-'),
  );
  const layers = own.flatMap((layer, at) => {
    const meaning = kindOf(layer)?.meaning(layer, own);
    const id = names.indexOf(names[at]) < at ? `${names[at]}-${at + 1}` : names[at];
    return meaning ? [{ id, source: layer.source, ...meaning }] : [];
  });
  return { layers };
}

/** The user's file for a source, else the source itself. */
function fileFor(source: FileInput, files: readonly File[]): FileInput {
  if (typeof source !== 'string' || isUrl(source)) return source;
  return files.find(({ name }) => name === source || name === baseName(source)) ?? source;
}

/** The stack with the user's files in place of their names. */
export function withFiles(stack: LayerStack<string>, files: readonly File[]): LayerStack {
  return mapSources(stack, (source) => fileFor(source, files), String);
}

/** The files that a stack names and that the user has not added. */
export function missingFiles(stack: LayerStack<string>, files: readonly File[]): string[] {
  const sources: FileInput[] = [];
  mapSources(stack, (source) => sources.push(fileFor(source, files)), String);
  return [
    ...new Set(sources.flatMap((source) => (typeof source === 'string' && !isUrl(source) ? [baseName(source)] : []))),
  ];
}

/** A stack's file, checked, as plain data. */
export async function readStack(layers: string | File, signal: AbortSignal): Promise<LayerStack<string>> {
  const { loadStack } = await import('../../screening/stack/load.js');
  const stack = await loadStack({ layers, signal });
  signal.throwIfAborted();
  return namedSources(stack);
}
