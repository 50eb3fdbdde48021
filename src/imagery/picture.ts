import { PlotproofError } from '../core/errors.js';
import { BBox } from '../geo/bbox.js';
import type { Box } from '../geo/box.js';
import { timeSpan } from '../geo/time.js';
import { Rasters } from '../raster/rasters.js';
import { fileOf, type Catalog } from './collections/catalog.js';
import { openCatalog } from './collections/open.js';
import type { CollectionInput, ImageryOptions } from './collections/types.js';
import { findBand } from './ndvi/bands.js';
import { process } from './process/process.js';

export interface PictureView {
  /** Longitudes and latitudes. */
  bounds: Box;
  /** A day, as YYYY-MM-DD. */
  date: string;
  width: number;
  height: number;
}

export interface Picture {
  /** In web mercator, transparent where there is no data. */
  png: Uint8Array;
  style: 'true-colour' | 'ndvi';
}

/** The reflectance that is shown as white. Forest is far darker, and a gamma brings it out. */
const WHITE = 0.3;
const GAMMA = 0.7;

function evalscript(catalog: Catalog, bands: string[], body: string): string {
  const units = bands.map((band) => (catalog.bands.get(band)!.includes('REFLECTANCE') ? 'REFLECTANCE' : 'DN'));
  const input = [{ bands: [...bands, 'dataMask'], units: [...units, 'DN'] }];
  return `//VERSION=3
function setup() { return { input: ${JSON.stringify(input)}, output: { bands: 4 } }; }
function evaluatePixel(s) { ${body} }`;
}

/** Whether a band is stored in bytes on this day, as in a photograph. */
async function isPhotograph(
  catalog: Catalog,
  band: string,
  { bounds, date }: PictureView,
  options: ImageryOptions,
): Promise<boolean> {
  const [scene] = await catalog.search({ ...timeSpan(date, date), bounds });
  if (!scene) return false;
  const rasters = new Rasters(options);
  const { levels } = await rasters.open(fileOf(scene, band).file).finally(() => rasters.close());
  return levels[0].image.layout.bits === 8;
}

async function styleFor(
  catalog: Catalog,
  view: PictureView,
  options: ImageryOptions,
): Promise<{ style: Picture['style']; script: string }> {
  const [red, green, blue, nir] = (['red', 'green', 'blue', 'nir'] as const).map((role) => findBand(catalog, role));
  const sample = (band: string): string => `s[${JSON.stringify(band)}]`;
  if (red && green && blue) {
    let [white, gamma] = [WHITE, GAMMA];
    if (!catalog.bands.get(red)!.includes('REFLECTANCE')) {
      // Wider numbers without a scale are nearly always reflectance × 10,000.
      [white, gamma] = (await isPhotograph(catalog, red, view, options)) ? [255, 1] : [10_000 * WHITE, GAMMA];
    }
    const channels = [red, green, blue].map((band) => `Math.pow(Math.max(0, ${sample(band)}) / ${white}, ${gamma})`);
    return {
      style: 'true-colour',
      script: evalscript(catalog, [red, green, blue], `return [${channels.join()}, s.dataMask];`),
    };
  }
  if (!red || !nir)
    throw new PlotproofError('not_found', `${catalog.name} has no red, green and blue, nor red and nir, to show`);
  const body = `const c = valueInterpolate(index(${sample(nir)}, ${sample(red)}), [0, 0.4, 0.9],
    [[0.55, 0.4, 0.25], [0.93, 0.9, 0.6], [0.05, 0.35, 0.1]]);
    return [c[0], c[1], c[2], s.dataMask];`;
  return { style: 'ndvi', script: evalscript(catalog, [red, nir], body) };
}

/** What a collection saw on one day: in true colour if it has the bands, else as NDVI. */
export async function scenePicture(
  view: PictureView,
  options: ImageryOptions & { collection: CollectionInput },
): Promise<Picture> {
  const { bounds, date, width, height } = view;
  const catalog = await openCatalog(options.collection, options);
  const { style, script } = await styleFor(catalog, view, options);
  const box = await new BBox(bounds, 4326).transform(3857);
  const { responses } = await process(
    {
      input: {
        bounds: { bbox: box.toArray(), properties: { crs: box.crs } },
        data: [
          {
            type: 'imagery',
            dataFilter: { timeRange: { from: date, to: date } },
            processing: { upsampling: 'BILINEAR' },
          },
        ],
      },
      output: { width, height },
      evalscript: script,
    },
    options,
  );
  return { png: responses[0].bytes, style };
}
