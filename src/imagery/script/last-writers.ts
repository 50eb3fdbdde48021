import type { Slice } from './slice.js';

/**
 * Compiled code keeps no globals from pixel to pixel. But none of its pixels reads what an earlier one left, so
 * QuickJS can take over at any point, by running again just the last pixel that assigned to each global.
 */
export class LastWriters {
  private readonly pixels = new Map<number, { order: number; values: Float64Array }>();
  private seen = 0;

  /** `positions` gives, for each group of globals, the slice's last pixel that assigned to it, or -1. */
  note({ planes, stride, start, count }: Slice, positions: number[]): void {
    positions.forEach((position, group) => {
      if (position < 0) return;
      const values = new Float64Array(planes.length / stride).map(
        (_, plane) => planes[plane * stride + start + position],
      );
      this.pixels.set(group, { order: this.seen + position, values });
    });
    this.seen += count;
  }

  get isEmpty(): boolean {
    return this.pixels.size === 0;
  }

  /** The pixels to run again, in order. */
  slices(): Slice[] {
    const inOrder = [...this.pixels.values()].sort((a, b) => a.order - b.order);
    return inOrder.map(({ values }) => ({ planes: values, stride: 1, start: 0, count: 1 }));
  }
}
