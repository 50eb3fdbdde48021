import type { FileInput } from '../../core/byte-source.js';
import { messageOf } from '../../core/errors.js';
import { asTileSet, openMosaic, type Band } from '../../raster/mosaic.js';
import { displayUrl } from '../../raster/sources/request.js';
import { hasPlaceholders, tileBounds, tileName } from '../../raster/tile-names.js';
import { withEngine, type Engine, type EngineOptions } from '../../zonal/engine.js';
import { tileOf } from '../../zonal/overlay/tile.js';
import type readWindows from '../../zonal/worker/window.job.js';
import { bandsOf } from './bands.js';
import { loadStack, type StackOptions } from './load.js';

export interface Probe {
  /** The file that was tried. */
  file: string;
  /** Null if it could not be tried. */
  answers: boolean | null;
  /** What it is, or what went wrong. */
  detail: string;
}

export interface LayerProbe {
  id: string;
  /** False if a check could not read the layer. One mirror that answers is enough. */
  works: boolean;
  probes: Probe[];
}

/** Opens a file and decodes a cell from its middle. */
async function probeFile(engine: Engine, band: Band, source: FileInput): Promise<Probe> {
  const file = typeof source === 'string' || source instanceof URL ? displayUrl(String(source)) : 'a file';
  try {
    const { rasters, missing } = await openMosaic({ ...band, source: [source] }, [], engine.rasters);
    if (missing.length > 0) throw missing[0].error;
    const tile = tileOf(rasters[0], band);
    const { width, height, type, codec, tiled } = tile.layout;
    const [column, row] = [width >> 1, height >> 1];
    await engine.run<typeof readWindows>('window', () => [{ tile, cells: [column, row, column + 1, row + 1] }]);
    return { file, answers: true, detail: `${width} × ${height} ${type}, ${codec}, in ${tiled ? 'tiles' : 'strips'}` };
  } catch (error) {
    engine.signal.throwIfAborted();
    return { file, answers: false, detail: messageOf(error).replace(`${file}: `, '') };
  }
}

async function probeBand(engine: Engine, band: Band): Promise<Omit<LayerProbe, 'id'>> {
  const set = asTileSet(band.source);
  if (!set) {
    const probes = await Promise.all(
      ([band.source].flat() as FileInput[]).map((file) => probeFile(engine, band, file)),
    );
    return { works: probes.every(({ answers }) => answers), probes };
  }
  const probeMirror = async (template: string): Promise<Probe> => {
    if (!hasPlaceholders(template)) return probeFile(engine, band, template);
    if (!set.probe) return { file: displayUrl(template), answers: null, detail: 'the tile set has no "probe" to try' };
    const [bounds] = tileBounds([...set.probe, ...set.probe], set.tileSize ?? 10, 0);
    return probeFile(engine, band, tileName(template, bounds, set.corner ?? 'nw'));
  };
  const probes = await Promise.all([set.template].flat().map(probeMirror));
  return { works: probes.some(({ answers }) => answers !== false), probes };
}

/** Tries each file and mirror of each layer. */
export async function probeLayers(options: EngineOptions & StackOptions): Promise<LayerProbe[]> {
  const { layers } = await loadStack(options);
  return withEngine({ retries: 1, ...options }, (engine) =>
    Promise.all(
      layers.map(async (layer) => {
        const bands = await Promise.all(bandsOf(layer).map(([, band]) => probeBand(engine, band)));
        return {
          id: layer.id,
          works: bands.every(({ works }) => works),
          probes: bands.flatMap(({ probes }) => probes),
        };
      }),
    ),
  );
}
