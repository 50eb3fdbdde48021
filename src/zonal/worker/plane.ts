import type { Arena, Kernels } from '../../core/kernels.js';
import type { Box } from '../../geo/box.js';
import type { Grid } from '../../geo/frame.js';

/** As `PlaneKind` in assembly/place.ts. */
export const PlaneKind = { Raw: 0, Values: 1, Codes: 2 } as const;
export type PlaneKind = (typeof PlaneKind)[keyof typeof PlaneKind];

/**
 * A window of a grid in the kernels' memory. Only the cells that were needed hold anything. One more row and column
 * follow the window's; they have no data, and stand for every cell outside it.
 */
export class Plane {
  readonly kind: PlaneKind;
  readonly grid: Grid;
  readonly window: Box;
  readonly cellBytes: number;
  readonly width: number;
  readonly height: number;
  /** Cells from one row to the next. */
  readonly stride: number;
  readonly address: number;
  private readonly kernels: Kernels;

  constructor(arena: Arena, kind: PlaneKind, grid: Grid, window: Box, cellBytes = kind === PlaneKind.Values ? 8 : 2) {
    this.kernels = arena.kernels;
    this.kind = kind;
    this.grid = grid;
    this.window = window;
    this.cellBytes = cellBytes;
    this.width = window[2] - window[0];
    this.height = window[3] - window[1];
    this.stride = this.width + 1;
    this.address = arena.allocate(this.stride * (this.height + 1) * cellBytes);
    this.clear([window[2], window[1], window[2] + 1, window[3]]);
    this.clear([window[0], window[3], window[2] + 1, window[3] + 1]);
  }

  get rowBytes(): number {
    return this.stride * this.cellBytes;
  }

  /** The address of a cell of the grid. */
  at(column: number, row: number): number {
    return this.address + ((row - this.window[1]) * this.stride + column - this.window[0]) * this.cellBytes;
  }

  /** Makes no data of some cells. Raw samples have no way to say that. */
  clear([column, row, endColumn, endRow] = this.window): this {
    if (this.kind === PlaneKind.Raw) return this;
    this.kernels.call.clearCells(this.kind, this.at(column, row), this.rowBytes, endColumn - column, endRow - row);
    return this;
  }

  /** Fills cells that have no data from a plane of the same kind, whose cell 0, 0 is `origin` in this one's grid. */
  fillFrom(other: Plane, [columns, rows]: [number, number] = [0, 0]): void {
    const [column, top, , bottom] = other.window;
    for (let row = top; row < bottom; row++) {
      this.kernels.call.fillGaps(this.kind, this.at(column + columns, row + rows), other.at(column, row), other.width);
    }
  }

  /** A copy of the window's bytes, row after row. */
  copyOut(): Uint8Array<ArrayBuffer> {
    const length = this.width * this.cellBytes;
    const bytes = new Uint8Array(length * this.height);
    for (let row = 0; row < this.height; row++) {
      bytes.set(this.kernels.bytes(this.address + row * this.rowBytes, length), row * length);
    }
    return bytes;
  }
}
