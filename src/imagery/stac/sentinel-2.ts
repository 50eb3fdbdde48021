import type { BandFile } from '../collections/catalog.js';
import type { StacObject } from './types.js';

/** The asset keys of Earth Search, which are also the eo extension's common names. */
const BAND_OF_KEY = new Map(
  Object.entries({
    coastal: 'B01',
    blue: 'B02',
    green: 'B03',
    red: 'B04',
    rededge1: 'B05',
    rededge2: 'B06',
    rededge3: 'B07',
    nir: 'B08',
    nir08: 'B8A',
    nir09: 'B09',
    cirrus: 'B10',
    swir16: 'B11',
    swir22: 'B12',
    scl: 'SCL',
    aot: 'AOT',
    wvp: 'WVP',
    cloud: 'CLD',
    snow: 'SNW',
  }),
);
const QUANTUM = 0.0001;
/** Processing baseline 04.00, of January 2022, added 1000 to every digital number. */
const SHIFT = -0.1;

export function isSentinel2({ id = '', collection = '', properties = {} }: StacObject): boolean {
  const names = [collection, properties.constellation, properties.platform].join();
  return /^S2[A-D]/.test(id) || /sentinel-?2/i.test(names) || 's2:processing_baseline' in properties;
}

/** Sentinel Hub's name for an asset such as `red`, `B04`, `B4` or `B04_10m`. */
export function sentinel2Name(key: string): string | undefined {
  const name = key.replace(/_\d+m$/, '');
  const number = /^B0?(\d\d?|8A)$/i.exec(name)?.[1];
  return number ? `B${number.toUpperCase().padStart(2, '0')}` : BAND_OF_KEY.get(name.toLowerCase());
}

/**
 * Settles the scale and offset of an item's optical bands. Some catalogues state no offset though the files have one.
 * Earth Search states one that it has already applied, and its flag for that is sometimes wrongly false.
 */
export function calibrateSentinel2(files: Map<string, BandFile>, { properties = {} }: StacObject): void {
  const applied = properties['earthsearch:boa_offset_applied'] ?? properties['sentinel:boa_offset_applied'];
  const baseline =
    properties['s2:processing_baseline'] ??
    properties['sentinel:processing_baseline'] ??
    /^\d\d\.\d\d$/.exec(String(properties['processing:version']))?.[0];
  for (const [name, file] of files) {
    if (!/^B(\d\d|8A)$/.test(name)) continue;
    file.isSentinel2 = true;
    file.nodata ??= 0;
    file.scale ??= QUANTUM;
    file.offset = applied === true ? 0 : (file.offset ?? (Number(baseline) >= 4 ? SHIFT : undefined));
    if (applied === false && file.offset) file.offsetWitness = files.get('B04') ?? file;
  }
}
