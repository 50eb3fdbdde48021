import { lstat, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { PlotproofError } from '../../../core/errors.js';

/** Where a path really leads, even if its last parts do not exist yet. Null if a link on the way leads nowhere. */
async function realLocation(path: string): Promise<string | null> {
  try {
    return await realpath(path);
  } catch {
    if (dirname(path) === path || (await lstat(path).catch(() => null))) return null;
    const parent = await realLocation(dirname(path));
    return parent && join(parent, basename(path));
  }
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

/**
 * The real path for one that a user named, which must be inside one of the folders, links followed.
 * A relative path starts at the first folder. The refusal is the same whether or not the file exists.
 */
export async function pathInside(folders: readonly string[], named: string): Promise<string> {
  const real = folders.length > 0 && !named.includes('\0') && (await realLocation(resolve(folders[0], named)));
  for (const folder of folders) {
    const root = await realLocation(resolve(folder));
    if (real && root && isInside(real, root)) return real;
  }
  throw new PlotproofError('invalid_option', `${named}: is outside the folders that the operator allows`);
}
