export const CELL_ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type CellType = keyof typeof CELL_ARRAYS;

/** One band's values, row by row from the top. */
export type Cells =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

export interface Image {
  width: number;
  height: number;
  bands: Cells[];
}

export function cellTypeOf(cells: Cells): CellType | undefined {
  return (Object.keys(CELL_ARRAYS) as CellType[]).find((type) => cells instanceof CELL_ARRAYS[type]);
}

/** The image at half the size, rounded up. An average leaves out nodata and NaN. */
export function halve(image: Image, type: CellType, method: 'nearest' | 'average', nodata = NaN): Image {
  const width = Math.ceil(image.width / 2);
  const height = Math.ceil(image.height / 2);
  const isFloat = type.startsWith('float');
  const missing = type === 'float32' ? Math.fround(nodata) : nodata;

  function average(band: Cells, left: number, top: number): number {
    let sum = 0;
    let count = 0;
    for (let y = top; y < Math.min(top + 2, image.height); y++) {
      for (let x = left; x < Math.min(left + 2, image.width); x++) {
        const value = band[y * image.width + x];
        if (value === missing || Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
    }
    if (count === 0) return nodata;
    return isFloat ? sum / count : Math.round(sum / count);
  }

  const bands = image.bands.map((band) => {
    const half = new CELL_ARRAYS[type](width * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        half[y * width + x] = method === 'nearest' ? band[2 * y * image.width + 2 * x] : average(band, 2 * x, 2 * y);
      }
    }
    return half;
  });
  return { width, height, bands };
}
