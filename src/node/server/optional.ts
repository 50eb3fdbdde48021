import { messageOf, PlotproofError } from '../../core/errors.js';

/** Loads a package that is not installed for everyone, and says how to get it if it is missing. */
export async function loadOptional<Module>(
  purpose: string,
  packages: string,
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    const reason = messageOf(cause).split('\n')[0];
    throw new PlotproofError('unsupported', `${purpose} needs "npm install ${packages}" (${reason})`, { cause });
  }
}
