import type { FileInput } from '../../core/byte-source.js';
import { messageOf, PlotproofError } from '../../core/errors.js';
import { platform } from '../../core/platform.js';
import { isFileInput, isUrl, resolveLocation, type SourceOptions } from '../../raster/sources/open.js';
import { parseJson } from '../../plots/text/json.js';
import { readSmallText } from '../../plots/text/small-file.js';
import { catalogueLayers } from './catalogue.js';
import { checkStack } from './parse.js';
import publicLayers from './public-layers.json';
import { mapSources } from './sources.js';
import type { LayerStack } from './types.js';

export interface StackOptions extends SourceOptions {
  /** A layer stack, or its file. Default: the public maps. */
  layers?: LayerStack | FileInput;
  /** A mirror of the public maps, which holds `https://HOST/PATH` at `HOST/PATH` under this URL or folder. */
  layersBaseUrl?: string;
  /** The analyses to run; the deforestation check is always among them. The public maps gain the layers of each. */
  stats?: readonly string[];
  /** Adds the GLAD alerts to the public maps, for loss since the yearly maps end. */
  alerts?: boolean;
}

const LARGEST_STACK = 16 * 1024 * 1024;

function relocated(stack: LayerStack, move: (location: string) => string): LayerStack {
  return mapSources(stack, (file) => (typeof file === 'string' ? move(file) : file), move);
}

async function readStack(file: FileInput, options: SourceOptions): Promise<LayerStack> {
  const { name, text } = await readSmallText(file, LARGEST_STACK, options);
  let stack: unknown;
  try {
    stack = parseJson(text);
  } catch (cause) {
    throw new PlotproofError(
      'invalid_file',
      `${name}: a layer stack must be JSON (${messageOf(cause).slice(0, 100)})`,
      { cause },
    );
  }
  checkStack(stack, name);
  if (typeof file !== 'string' && !(file instanceof URL)) return stack;
  const base = isUrl(String(file)) || options.resolve ? String(file) : platform.absolute(String(file));
  return relocated(stack, (location) => resolveLocation(location, base));
}

/** The stack that the options name, checked, and with the sources in a stack's file resolved against that file. */
export async function loadStack(options: StackOptions = {}): Promise<LayerStack> {
  const { stats = [], alerts = false, layersBaseUrl } = options;
  if (alerts && options.layers !== undefined) {
    throw new PlotproofError(
      'invalid_option',
      'alerts are added to the public maps, and cannot be used with a stack of your own',
    );
  }
  const {
    layers = { ...publicLayers, layers: [...publicLayers.layers, ...catalogueLayers(stats, alerts)] } as unknown,
  } = options;
  if (isFileInput(layers)) return readStack(layers, options);
  checkStack(layers, 'the layer stack');
  if (options.layers !== undefined || !layersBaseUrl) return layers;
  return relocated(layers, (url) => `${layersBaseUrl.replace(/\/+$/, '')}/${url.replace('https://', '')}`);
}
