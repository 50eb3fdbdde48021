import type { FileInput } from '../../core/byte-source.js';
import type { RunOptions } from '../../core/run.js';
import { memorySource } from '../../raster/sources/local.js';
import { readWhole, type SourceOptions } from '../../raster/sources/open.js';
import { textChunks } from './decode.js';

/** The text of a small file, such as a layer stack or a script, in any encoding that editors save it in. */
export async function readSmallText(
  file: FileInput,
  maxBytes: number,
  options: SourceOptions & RunOptions = {},
): Promise<{ name: string; text: string }> {
  const { name, bytes } = await readWhole(file, maxBytes, options);
  // The reader's advice names a flag that applies only to files of plots.
  const onWarning = (): void =>
    options.onWarning?.(`${name}: is not UTF-8, so its names may be misread; save it as UTF-8`);
  let text = '';
  for await (const chunk of textChunks(memorySource(bytes, name), { signal: options.signal, onWarning })) text += chunk;
  return { name, text };
}
