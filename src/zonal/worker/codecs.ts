// The codecs that come from libraries. The others are kernels.
import type { ZSTDDecoder } from 'zstddec';
import { SAMPLE_ARRAYS } from '../../raster/sample-types.js';
import { samplesPerPixel, type Layout } from '../../raster/tiff/layout.js';

let zstd: ZSTDDecoder;
let lerc: typeof import('lerc').default;
let zstdReady: Promise<void> | undefined;

async function loadZstd(): Promise<void> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  // The decoder fetches its own code from a data: URL, which a strict Content-Security-Policy forbids.
  const readDataUrl = (url: string): Promise<unknown> => {
    const { buffer } = Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (letter) => letter.charCodeAt(0));
    return Promise.resolve({ arrayBuffer: () => buffer });
  };
  // Workers fetch nothing else: the thread that started them reads every file.
  Object.defineProperty(globalThis, 'fetch', { value: readDataUrl });
  await decoder.init();
  zstd = decoder;
}

/** Must have finished before an image's blocks are decoded. */
export async function loadCodecs({ codec, lercWrapper }: Layout): Promise<void> {
  if (codec === 'zstd' || (codec === 'lerc' && lercWrapper === 'zstd')) await (zstdReady ??= loadZstd());
  if (codec === 'lerc') lerc ??= (await import('lerc')).default;
}

/** Too few bytes if the stream is damaged. */
export function decodeZstd(stored: Uint8Array, capacity: number): Uint8Array {
  return zstd.decode(stored, capacity);
}

/** The samples, pixel by pixel. LERC stores a float that is NaN as a masked cell. */
export function decodeLerc(blob: Uint8Array, layout: Layout): Uint8Array {
  const decoded = lerc.decode(blob.slice().buffer, { returnPixelInterleavedDims: true });
  const { pixels, width, height, mask, bandMasks } = decoded;
  const perPixel = samplesPerPixel(layout);
  const perPlane = perPixel / pixels.length;
  const Samples = SAMPLE_ARRAYS[layout.type] as Float64ArrayConstructor;
  if (width !== layout.blockWidth || pixels[0].length !== width * height * perPlane) return new Uint8Array();
  const samples = new Samples(width * height * perPixel);
  pixels.forEach((plane, index) => {
    const valid = layout.type.startsWith('float') ? (bandMasks?.[index] ?? mask) : null;
    if (!valid && pixels.length === 1) return samples.set(plane);
    for (let i = 0; i < plane.length; i++) {
      samples[i * pixels.length + index] = !valid || valid[Math.floor(i / perPlane)] ? plane[i] : NaN;
    }
  });
  return new Uint8Array(samples.buffer);
}
