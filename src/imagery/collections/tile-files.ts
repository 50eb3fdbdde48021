import { PlotproofError } from '../../core/errors.js';
import { platform } from '../../core/platform.js';
import { isUrl } from '../../raster/sources/open.js';
import { displayUrl } from '../../raster/sources/request.js';
import type { ImageryOptions } from './types.js';

const PLACEHOLDER = '(BAND)';
const TIFF = /\.tiff?$/i;

export function fileOfSource(path: string, source: string): string {
  return path.split(PLACEHOLDER).join(source);
}

async function listFolder(folder: string, options: ImageryOptions): Promise<string[] | undefined> {
  const listed = await options.list?.(folder);
  // Whoever resolves locations decides what may be read, so no folder is listed behind their back.
  return listed ?? (options.resolve || isUrl(folder) ? undefined : platform.listFolder?.(folder));
}

/**
 * A tile's path in full, with the placeholder and the extension, and the sources that fill it.
 * The folder is listed only if the sources are not `known` or the extension is missing.
 */
export async function findTileFiles(
  path: string,
  known: string[] | undefined,
  options: ImageryOptions,
): Promise<{ path: string; sources: string[] }> {
  const plain = isUrl(path) ? displayUrl(path) : path;
  function refuse(cause: string): never {
    throw new PlotproofError('invalid_file', `${plain}: ${cause}`);
  }
  if (TIFF.test(plain) && !path.includes(PLACEHOLDER)) {
    if (known && known.length > 1) refuse(`the bands are in ${known.length} files, so the path needs ${PLACEHOLDER}`);
    return { path, sources: known ?? [plain.replace(/^.*[/\\]/, '').replace(TIFF, '')] };
  }
  if (known && TIFF.test(plain)) return { path, sources: known };

  const pattern = path.includes(PLACEHOLDER) ? path : `${path.replace(/[/\\]$/, '')}/${PLACEHOLDER}`;
  const [, folder, name] = /^(.*[/\\]|)([^/\\]*)$/s.exec(pattern)!;
  const names = folder.includes(PLACEHOLDER) ? undefined : await listFolder(folder || '.', options);
  if (!names && known && path.includes(PLACEHOLDER)) return { path, sources: known };
  if (!names) refuse(`its files cannot be listed; give a path such as folder/${PLACEHOLDER}.tif, and the "bands"`);

  const stem = name.replace(TIFF, '');
  const [prefix, suffix] = stem.split(PLACEHOLDER);
  const sourceIn = (file: string): string => file.replace(TIFF, '').slice(prefix.length, -suffix.length || undefined);
  const files = names
    // macOS leaves a "._" file beside each one that it copies to another system.
    .filter((file) => TIFF.test(file) && !file.startsWith('._') && file.endsWith(name.slice(stem.length)))
    .filter((file) => sourceIn(file) !== '' && file.replace(TIFF, '') === fileOfSource(stem, sourceIn(file)))
    .filter((file) => !known || known.includes(sourceIn(file)))
    .sort();
  if (files.length === 0) refuse('no GeoTIFF matches this path');
  const extensions = new Set(files.map((file) => file.slice(file.lastIndexOf('.'))));
  if (extensions.size > 1) refuse(`its files must have one extension, not ${[...extensions].join(' and ')}`);
  return { path: folder + stem + [...extensions][0], sources: known ?? files.map(sourceIn) };
}
