import { validate } from '../../plots/public.js';
import { readWhole } from '../../raster/sources/open.js';
import type { JobContext } from '../base/job.js';
import { emptyProject, type Project } from '../store/project.js';

const MOST_BYTES = 100e6;

/** A project of the `plots.geojson`, `stack.json` and `imagery/catalog.json` in a folder, ready to be checked. */
export async function sampleProject(folder: string, name: string, context: JobContext): Promise<Partial<Project>> {
  const base = new URL(folder.replace(/\/?$/, '/'), document.baseURI);
  const { bytes } = await readWhole(new URL('plots.geojson', base), MOST_BYTES, context);
  const inputs = [new File([bytes as BlobPart], `${name}.geojson`)];
  const { features } = await validate(inputs, context);
  const [stack, imagery] = ['stack.json', 'imagery/catalog.json'].map((path) => new URL(path, base).href);
  const settings = { ...emptyProject().settings, maps: 'stack' as const, stack, imagery };
  return { name, step: 'check', inputs, plots: features, settings };
}
