import { PlotproofError } from '../../core/errors.js';
import { Lru } from '../../core/lru.js';
import type { Raster } from '../../raster/raster.js';
import type { Engine } from '../../zonal/engine.js';
import { tileOf } from '../../zonal/overlay/tile.js';
import type readWindows from '../../zonal/worker/window.job.js';
import type { BandFile } from '../collections/catalog.js';
import type { Rectangle } from './block.js';
import type { Patch } from './interpolate.js';

/** A scene's band in its open file, with the scale and offset that turn a stored value into reflectance. */
export interface OpenBand extends BandFile {
  raster: Raster;
  scale: number;
  offset: number;
}

/** Small windows are cut from squares of this side that stay on this thread, so that neighbours share a read. */
const SQUARE = 256;
const SMALL_WINDOW = 96 * 96;
const CACHE_BYTES = 192 * 1024 * 1024;
/** With 1000 added, a cell this dark would have a reflectance of -0.02, which is all but unknown. */
const DARK = 800;
const DARK_SHARE = 0.01;
const WITNESS_SIDE = 1024;

/** Reads the stored values of scenes' bands. */
export class BandReader {
  private readonly engine: Engine;
  private readonly opened = new WeakMap<BandFile, Promise<OpenBand>>();
  private readonly squares = new Lru<string, Promise<Float64Array>>(CACHE_BYTES);

  constructor(engine: Engine) {
    this.engine = engine;
  }

  open(file: BandFile): Promise<OpenBand> {
    if (!this.opened.has(file)) this.opened.set(file, this.calibrate(file));
    return this.opened.get(file)!;
  }

  /** Stored values of a window that lies inside a level. */
  async read(band: OpenBand, level: number, window: Rectangle): Promise<Patch> {
    const { column, row, width, height } = window;
    if (width * height > SMALL_WINDOW) return { values: await this.decode(band, level, window), width, height };
    const { layout } = band.raster.levels[level].image;
    const values = new Float64Array(width * height);
    for (let top = row - (row % SQUARE); top < row + height; top += SQUARE) {
      for (let left = column - (column % SQUARE); left < column + width; left += SQUARE) {
        const [across, down] = [Math.min(SQUARE, layout.width - left), Math.min(SQUARE, layout.height - top)];
        const square = await this.square(band, level, { column: left, row: top, width: across, height: down });
        const [from, to] = [Math.max(left, column), Math.min(left + across, column + width)];
        for (let y = Math.max(top, row); y < Math.min(top + down, row + height); y++) {
          const [source, target] = [(y - top) * across - left, (y - row) * width - column];
          for (let x = from; x < to; x++) values[target + x] = square[source + x];
        }
      }
    }
    return { values, width, height };
  }

  private square(band: OpenBand, level: number, window: Rectangle): Promise<Float64Array> {
    const key = `${band.raster.levels[level].image.layout.id} ${band.band} ${band.nodata} ${window.column} ${window.row}`;
    let square = this.squares.get(key);
    if (!square) {
      square = this.decode(band, level, window);
      this.squares.set(key, square, 8 * window.width * window.height);
      square.catch(() => this.squares.delete(key));
    }
    return square;
  }

  private async decode({ raster, band, nodata }: OpenBand, level: number, window: Rectangle): Promise<Float64Array> {
    const { column, row, width, height } = window;
    const tile = tileOf(raster, { band, nodata, scale: 1, offset: 0 }, level);
    const [values] = await this.engine.run<typeof readWindows>('window', () => [
      { tile, cells: [column, row, column + width, row + height] },
    ]);
    return values;
  }

  private async calibrate(file: BandFile): Promise<OpenBand> {
    const raster = await this.engine.rasters.open(file.file);
    const own = raster.bands[file.band - 1];
    if (!own) throw new PlotproofError('invalid_file', `${raster.name}: there is no band ${file.band}`);
    const band = { ...file, raster, scale: file.scale ?? own.scale, offset: file.offset ?? own.offset };
    if (!file.offsetWitness) return band;
    if (file.offsetWitness !== file)
      return { ...band, offset: (await this.open(file.offsetWitness)).offset && band.offset };
    return { ...band, offset: (await this.hasDarkCells(band)) ? 0 : band.offset };
  }

  private async hasDarkCells(band: OpenBand): Promise<boolean> {
    const level = band.raster.levels.length - 1;
    const { layout } = band.raster.levels[level].image;
    const [width, height] = [Math.min(WITNESS_SIDE, layout.width), Math.min(WITNESS_SIDE, layout.height)];
    const window = { column: (layout.width - width) >> 1, row: (layout.height - height) >> 1, width, height };
    const valid = (await this.decode(band, level, window)).filter((value) => !Number.isNaN(value));
    return valid.filter((value) => value < DARK).length > DARK_SHARE * valid.length;
  }
}
