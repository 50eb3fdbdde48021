import type { FileInput } from '../../core/byte-source.js';
import type { RasterSource } from '../../raster/mosaic-source.js';
import { isFileInput } from '../../raster/sources/open.js';
import type { Layer, LayerStack } from './types.js';

/** The same stack with each file, URL and template replaced. */
export function mapSources<File>(
  stack: LayerStack,
  change: (file: FileInput) => File,
  changeTemplate: (template: string) => string,
): LayerStack<File> {
  const mapped = (source: RasterSource): RasterSource<File> => {
    if (Array.isArray(source)) return source.map(change);
    if (isFileInput(source)) return change(source);
    const { template } = source;
    return { ...source, template: Array.isArray(template) ? template.map(changeTemplate) : changeTemplate(template) };
  };
  const layers = stack.layers.map(({ unless, error, ...layer }): Layer<File> => ({
    ...layer,
    source: mapped(layer.source),
    ...(unless && { unless: { ...unless, source: mapped(unless.source) } }),
    ...(error && { error: { ...error, source: mapped(error.source) } }),
  }));
  const { vectors, ...rest } = stack;
  if (!vectors) return { ...rest, layers };
  const files = Object.entries(vectors).map(
    ([name, file]) => [name, { ...file, source: change(file.source) }] as const,
  );
  return { ...rest, layers, vectors: Object.fromEntries(files) };
}

/** The stack as plain data: a source that is a `File` or bytes appears by its name. */
export function namedSources(stack: LayerStack): LayerStack<string> {
  const nameOf = (file: FileInput): string => {
    if (typeof file === 'string' || file instanceof URL) return String(file);
    return 'name' in file ? file.name : 'data in memory';
  };
  return mapSources(stack, nameOf, (template) => template);
}
