import type { Position } from 'geojson';
import table from '../../../generated/gazetteer.txt?raw';
import { memo } from '../../core/collections.js';
import { pace } from '../../core/run.js';
import { fold } from '../text/fold.js';

export interface Region {
  name: string;
  country: string;
  towns: Town[];
}

export interface Town {
  name: string;
  position: Position;
  region: Region;
}

/** Places by the keys of their names. */
export interface Places {
  towns: Map<string, Town[]>;
  regions: Map<string, Region[]>;
}

/** Words for kinds of places, which stand before or after a name in one list and not in the next. */
const KINDS =
  `region|regiao|province|provincia|provinsi|propinsi|state|estado|department|departement|departamento|district|
  distrito|county|city|town|village|ville|commune|municipio|municipality|ciudad|cidade|kabupaten|kab|kecamatan|kec|kota|
  desa|tinh|huyen|thanh pho|tp|thi xa|thi tran`.replace(/\s*\n\s*/g, '');
const KIND = new RegExp(`^(?:${KINDS})(?: (?:of|de|du|des|do|da|del|d))? | (?:${KINDS})$`, 'g');

/** A name without its kind, and without house numbers and postcodes. */
export function placeKey(name: string): string {
  return fold(name)
    .replace(/(^| )\d\S*/g, '')
    .trim()
    .replace(KIND, '');
}

const loaded = new Map<string | undefined, Promise<Places>>();

async function load(only: string | undefined): Promise<Places> {
  const places: Places = { towns: new Map(), regions: new Map() };
  let region: Region = { name: '', country: '', towns: [] };
  let country = '';
  let start = only ? table.indexOf(`#${only}\n`) : 0;
  for (let lines = 0; start >= 0 && start < table.length; lines++) {
    if (lines % 512 === 0) await pace();
    const end = table.indexOf('\n', start) + 1 || table.length + 1;
    const [name, longitude, latitude] = table.slice(start, end - 1).split('\t');
    start = end;
    if (name.startsWith('#')) {
      country = name.slice(1);
      if (only && country !== only) break;
    } else if (name.startsWith('@')) {
      region = { name: name.slice(1), country, towns: [] };
      memo(places.regions, placeKey(region.name), () => []).push(region);
    } else {
      const town = { name, position: [Number(longitude), Number(latitude)], region };
      region.towns.push(town);
      memo(places.towns, placeKey(name), () => []).push(town);
    }
  }
  return places;
}

/** The places of one country, or of the world. */
export function placesIn(country: string | undefined): Promise<Places> {
  return memo(loaded, country, () => load(country));
}
