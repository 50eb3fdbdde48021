import type { ByteSource } from '../../core/byte-source.js';
import { hasCode, PlotproofError } from '../../core/errors.js';
import { isUrl, openSource } from '../../raster/sources/open.js';
import type { Layer } from '../layer.js';
import type { ReadOptions } from '../options.js';
import type { Unpacking } from './archive.js';
import { detectFormat, guardedLayers, readFile } from './detect.js';
import { isNamed, layersWithPlots, type Part } from './parts.js';
import type { Member } from './zip.js';

const SIDECARS = ['dbf', 'prj', 'cpg'] as const;
/** What operating systems and GIS programs leave beside the data. */
const LITTER =
  /(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$|~\$)|\.(shx|sbn|sbx|qix|qmd|qpj|qml|fix|cst|idm|ind|lyrx?|sld|(shp|aux)\.xml|lock)$/i;
const DECORATION = /\.(png|jpe?g|gif|svg|xsl|dae)$/i;

const stemOf = (path: string): string => path.replace(/\.[^./]*$/, '').toLowerCase();
const extensionOf = (path: string): string => /\.([^./]*)$/.exec(path)?.[1].toLowerCase() ?? '';

async function* shapefileLayers(shp: ByteSource, sidecars: Member[], options: ReadOptions): AsyncGenerator<Layer> {
  const parts: Record<string, ByteSource> = {};
  for (const member of sidecars) parts[extensionOf(member.path)] = await member.open();
  yield await (await import('./shapefile.js')).readShapefile({ ...parts, shp }, options);
}

/**
 * Reads files that belong together. In an archive, one that holds no plots is passed over with a warning; among
 * files that the user chose, it is refused.
 */
export function readMembers(
  all: Member[],
  options: ReadOptions,
  archive?: { name: string; unpacking: Unpacking },
): AsyncGenerator<Layer> {
  const isKmz = all.some(({ path }) => extensionOf(path) === 'kml');
  const members = all.filter(({ path }) => !LITTER.test(path) && !(isKmz && archive && DECORATION.test(path)));
  const isSidecar = ({ path }: Member): boolean => (SIDECARS as readonly string[]).includes(extensionOf(path));
  const [sidecars, mains] = [members.filter(isSidecar), members.filter((member) => !isSidecar(member))];
  const stems = new Set(mains.map(({ path }) => stemOf(path)));
  const orphan = sidecars.find(({ path }) => extensionOf(path) === 'dbf' && !stems.has(stemOf(path)));
  if (orphan) {
    const name = archive ? `${archive.name}/${orphan.path}` : orphan.path;
    throw new PlotproofError(
      'invalid_file',
      `${name}: is part of a shapefile whose .shp file, with the geometry, is missing`,
    );
  }
  const namesOf = (path: string): string[] => [path, path.replace(/.*\//, '')].flatMap((name) => [name, stemOf(name)]);
  const named = mains.filter(({ path }) => namesOf(path).some((name) => isNamed(name, options)));
  // A name that no file has may be that of a sheet in one of them.
  const inner = named.length > 0 ? { ...options, sheet: undefined } : options;
  const parts = (named.length > 0 ? named : mains).map(
    (member): Part =>
      async function* () {
        const source = await member.open();
        const detected = await detectFormat(source, inner);
        if (detected.format === 'shapefile') {
          const own = sidecars.filter(({ path }) => stemOf(path) === stemOf(member.path));
          yield* guardedLayers(shapefileLayers(source, own, inner), source.name, 'shapefile', inner);
        } else if (detected.format === 'other' && archive) {
          throw new PlotproofError('no_location', `${source.name}: ${detected.head}`);
        } else {
          yield* readFile(source, detected, inner, archive?.unpacking);
        }
      },
  );
  if (archive || parts.length === 0) return layersWithPlots(archive?.name ?? all[0].path, parts, options);
  return (async function* () {
    for (const part of parts) yield* await part();
  })();
}

export function readBundle(sources: ByteSource[], options: ReadOptions): AsyncGenerator<Layer> {
  const members = sources.map((source) => ({
    path: source.name,
    size: source.size,
    open: () => Promise.resolve(source),
  }));
  return readMembers(members, options);
}

/** Adds the files that lie beside a .shp to `opened`. */
export async function openSiblings(location: string, options: ReadOptions, opened: ByteSource[]): Promise<void> {
  const ending = isUrl(location) ? /\.shp(?=$|[?#])/i : /\.shp$/i;
  for (const extension of ending.test(location) ? SIDECARS : []) {
    for (const spelling of [extension, extension.toUpperCase()]) {
      try {
        opened.push(await openSource(location.replace(ending, `.${spelling}`), options));
        break;
      } catch (error) {
        if (!hasCode(error, 'not_found')) throw error;
      }
    }
  }
}
