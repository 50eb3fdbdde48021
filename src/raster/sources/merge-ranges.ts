export interface ByteRange {
  offset: number;
  length: number;
}

/** One read that serves several ranges. */
export interface MergedRange extends ByteRange {
  members: ByteRange[];
}

/** The unwanted bytes that may be read to save requests, as a share of the wanted ones. */
const WASTE_SHARE = 0.35;
/** A gap this small costs less than a request's headers. */
const FREE_GAP = 256;
const LARGEST_GAP = 1024 * 1024;
const LARGEST_READ = 4 * 1024 * 1024;

/** Joins neighbouring ranges, across the smallest gaps first, as far as the allowance for waste goes. */
export function mergeRanges(ranges: readonly ByteRange[]): MergedRange[] {
  const sorted = [...ranges].sort((a, b) => a.offset - b.offset);
  const gapBefore = (i: number): number => sorted[i].offset - sorted[i - 1].offset - sorted[i - 1].length;
  let allowance = WASTE_SHARE * sorted.reduce((sum, range) => sum + range.length, 0);
  const bridged = new Uint8Array(sorted.length);
  const wide: number[] = [];
  for (let i = 1; i < sorted.length; i++) {
    if (gapBefore(i) <= FREE_GAP) bridged[i] = 1;
    else if (gapBefore(i) <= LARGEST_GAP) wide.push(i);
  }
  for (const i of wide.sort((a, b) => gapBefore(a) - gapBefore(b))) {
    allowance -= gapBefore(i);
    if (allowance < 0) break;
    bridged[i] = 1;
  }

  const merged: MergedRange[] = [];
  sorted.forEach((range, i) => {
    const last = merged[merged.length - 1];
    const end = range.offset + range.length;
    if (bridged[i] && end - last.offset <= LARGEST_READ) {
      last.length = Math.max(last.length, end - last.offset);
      last.members.push(range);
    } else {
      merged.push({ offset: range.offset, length: range.length, members: [range] });
    }
  });
  return merged;
}
