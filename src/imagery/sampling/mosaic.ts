import { edgeMeetsBox, edgesOf, encloses, epsgOf, type Polygonal } from '../../geo/bbox-polygons.js';
import { emptyBox, extendBox } from '../../geo/box.js';
import { fileOf, type Scene, type Unit } from '../collections/catalog.js';
import { frameOf } from './area.js';
import type { BandReader, OpenBand } from './band-reader.js';
import type { Block } from './block.js';
import { cellPositions, resample, type Sampling } from './resample.js';

export const DATA_MASK = 'dataMask';

/** What a script asks of one data source. */
export interface Recipe extends Sampling {
  bands: string[];
  units: Unit[];
  /** Whether Sentinel-2's values are made comparable across 2022, and never negative. */
  harmonize: boolean;
}

/** Classes have no order, so a value between two would be a third. */
const CLASS_BANDS = new Set(['SCL', 'scl']);

/** Clears in `wanted` the pixels whose centre is outside a cover geometry. */
async function keepCovered(wanted: Uint8Array, block: Block, cover: Polygonal): Promise<void> {
  const { xs, ys } = block.centresIn(await frameOf(epsgOf(cover)));
  const box = emptyBox();
  for (let i = 0; i < xs.length; i++) extendBox(box, xs[i], ys[i]);
  const edges = edgesOf(cover).filter((edge) => edgeMeetsBox(edge, [box[0], box[1], Infinity, box[3]]));
  if (edges.some((edge) => edgeMeetsBox(edge, box))) {
    for (let i = 0; i < xs.length; i++) if (wanted[i] && !encloses(edges, xs[i], ys[i])) wanted[i] = 0;
  } else if (!encloses(edges, box[0], box[1])) {
    wanted.fill(0);
  }
}

/** A value is the greater of `least` and the stored one × `gain` + `shift`. */
function conversion(band: OpenBand, unit: Unit, harmonize: boolean): { gain: number; shift: number; least: number } {
  const harmonized = harmonize && band.isSentinel2;
  const least = harmonized ? 0 : -Infinity;
  if (unit === 'REFLECTANCE') return { gain: band.scale, shift: band.offset, least };
  return { gain: 1, shift: harmonized ? Math.round(band.offset / band.scale) : 0, least };
}

/**
 * The samples of a block, band by band: at each pixel those of the first scene that has all the bands there.
 * Where none has, and where `inside` is 0, every band is 0.
 */
export async function mosaicBlock(
  reader: BandReader,
  scenes: Scene[],
  recipe: Recipe,
  block: Block,
  inside: Uint8Array,
): Promise<Float64Array[]> {
  const planes = recipe.bands.map(() => new Float64Array(block.count));
  const stored = recipe.bands.filter((name) => name !== DATA_MASK);
  const open = inside.slice();
  for (const scene of scenes) {
    if (!open.includes(1)) break;
    const wanted = open.slice();
    if (scene.cover) await keepCovered(wanted, block, scene.cover);
    if (!wanted.includes(1)) continue;

    // The mask alone is that of the scene's first band.
    const names = stored.length > 0 ? stored : [...scene.files.keys()].slice(0, 1);
    if (names.length === 0) continue;
    const bands = await Promise.all(names.map(async (name) => reader.open(fileOf(scene, name))));
    const samples = await Promise.all(
      bands.map((band, i) => {
        const nearest: Sampling = { overviews: recipe.overviews, upsampling: 'NEAREST', downsampling: 'NEAREST' };
        return resample(reader, band, block, wanted, CLASS_BANDS.has(names[i]) ? nearest : recipe);
      }),
    );
    const valid = wanted.slice();
    for (const values of samples) for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) valid[i] = 0;

    recipe.bands.forEach((name, index) => {
      const plane = planes[index];
      if (name === DATA_MASK) {
        for (let i = 0; i < plane.length; i++) if (valid[i]) plane[i] = 1;
        return;
      }
      const values = samples[names.indexOf(name)];
      const { gain, shift, least } = conversion(bands[names.indexOf(name)], recipe.units[index], recipe.harmonize);
      for (let i = 0; i < plane.length; i++) if (valid[i]) plane[i] = Math.max(least, values[i] * gain + shift);
    });

    if (scene === scenes.at(-1)) break;
    const onTile = scene.opaque && !scene.cover ? cellPositions(block, bands[0].raster, wanted).xs : undefined;
    const taken = scene.opaque ? wanted : valid;
    for (let i = 0; i < open.length; i++) if (taken[i] && !(onTile && Number.isNaN(onTile[i]))) open[i] = 0;
  }
  return planes;
}
