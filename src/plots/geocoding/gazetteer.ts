import { distance } from '@turf/distance';
import { countryCode, countryName } from '../countries/names.js';
import type { Address, Geocode } from './address.js';
import { placeKey, placesIn, type Places, type Region, type Town } from './towns.js';

/** Namesakes this close, in kilometres, are one place. */
const SAME_PLACE = 15;
/** A village is taken to be this near, in kilometres, to the town that follows it in an address. */
const NEARBY = 60;
const LONGEST_NAME = 4;
/** After one of these a town's name is that of a street, a firm or another town. */
const BEFORE_NO_TOWN =
  /^(de|du|des|d|do|da|del|of|to|la|le|rue|route|avenue|av|avenida|rua|calle|via|jalan|jl|duong|san|santa|sao|new)$/;

/** Takes the country off the end of an address, where it is a part of its own or the last words. */
function splitCountry(parts: string[]): { parts: string[]; country?: string } {
  const words = parts.at(-1)?.split(/\s+/) ?? [];
  for (let from = Math.max(0, words.length - 6); from < words.length; from++) {
    const name = words.slice(from).join(' ');
    // MT and PA are Brazilian states as often as countries.
    const country = name.length > 3 && !/\d/.test(name) ? countryCode(name) : undefined;
    if (country) return { parts: [...parts.slice(0, -1), words.slice(0, from).join(' ')], country };
  }
  return { parts };
}

/** The towns that the last words of a part name, as in `12 Harper Road Kumasi`. */
function townsAtEnd(key: string, places: Places): Town[] | undefined {
  const words = key.split(' ');
  for (let from = Math.max(1, words.length - LONGEST_NAME); from < words.length; from++) {
    const towns = places.towns.get(words.slice(from).join(' '));
    if (towns && !BEFORE_NO_TOWN.test(words[from - 1])) return towns;
  }
  return undefined;
}

/** Keeps the namesakes that agree with the rest of the address. */
function narrow(towns: Town[], wider: string[], places: Places): Town[] {
  let left = towns;
  for (const key of wider) {
    const [regions, neighbours] = [places.regions.get(key), places.towns.get(key)];
    if (!regions && !neighbours) continue;
    left = left.filter(
      ({ region, position }) =>
        regions?.includes(region) || neighbours?.some((other) => distance(position, other.position) <= NEARBY),
    );
  }
  return left;
}

function found({ name, position, region }: Town): Geocode {
  return { position, precision: 'town', name: `the town of ${name}, ${countryName(region.country)}` };
}

/** The region's town that is nearest to the middle of them all: the middle itself may be at sea. */
function middleOf({ name, country, towns }: Region): Geocode {
  const mean = [0, 1].map((axis) => towns.reduce((sum, town) => sum + town.position[axis], 0) / towns.length);
  const { position } = towns.reduce((a, b) => (distance(mean, b.position) < distance(mean, a.position) ? b : a));
  return { position, precision: 'region', name: `the middle of the region ${name}, ${countryName(country)}` };
}

/** The town of an address, else its region. A name that several places share is never guessed at. */
export async function searchGazetteer(address: Address): Promise<Geocode> {
  const split = splitCountry(
    address.lines.flatMap((line) => line.slice(0, 300).split(/[,;\n/]| [-–] /)).filter(Boolean),
  );
  const country = split.country ?? address.country;
  const places = await placesIn(country);
  const keys = [...new Set(split.parts.map(placeKey))].filter((key) => key.length > 1);
  let shared: Town[] | undefined;
  for (const [at, key] of keys.entries()) {
    const regions = places.regions.get(key) ?? [];
    const named = places.towns.get(key) ?? (country && regions.length === 0 ? townsAtEnd(key, places) : undefined);
    const towns = narrow(named ?? [], keys.slice(at + 1), places);
    if (towns.length > 0 && towns.every(({ position }) => distance(position, towns[0].position) <= SAME_PLACE)) {
      // After a village that is not listed, "São Paulo" may as well be the state.
      return at > 0 && regions.length > 0 ? { ...found(towns[0]), precision: 'region' } : found(towns[0]);
    }
    if (towns.length > 1) shared ??= towns;
    if (regions.length === 1 && (towns.length === 0 || at > 0)) return middleOf(regions[0]);
  }
  if (!shared) return { fault: 'names no town or region that the gazetteer has' };
  return { fault: `fits ${shared.length} towns called ${shared[0].name}; add the ${country ? 'region' : 'country'}` };
}
