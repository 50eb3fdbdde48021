import type { Fault } from '../../core/errors.js';
import type { Arena } from '../../core/kernels.js';
import type { Box } from '../../geo/box.js';
import { isEmptyBox } from '../../geo/cells.js';
import { cellAreas, loadFrame } from '../../geo/frame.js';
import type { JobContext } from '../job.js';
import { FIRST_HALO, haloFor, type PlannedInput } from '../overlay/input.js';
import { adjustNeeds, windowAround, type Needs } from '../overlay/needs.js';
import { BlockLoader } from './blocks.js';
import type { Loading } from './load-tile.js';
import { Plane, PlaneKind } from './plane.js';
import { loadSheet, sheetCells, sheetsOf, type Sheet } from './sheet.js';
import { cellTransforms, sourceNeeds, warp, type Placed } from './warp.js';

/** Reads the inputs of one region into planes: each on its own grid, or sampled onto another. */
export class InputReader {
  /** For each input, the first fault that each need met. */
  readonly faults: Map<number, Fault>[];
  readonly sheets: Sheet[][];
  private readonly inputs: readonly PlannedInput[];
  private readonly arena: Arena;
  private readonly loader: BlockLoader;

  constructor(inputs: readonly PlannedInput[], arena: Arena, context: JobContext) {
    this.inputs = inputs;
    this.arena = arena;
    this.loader = new BlockLoader(context);
    this.faults = inputs.map(() => new Map<number, Fault>());
    this.sheets = inputs.map(({ tiles }) => sheetsOf(tiles));
  }

  /** The needed cells of one sheet of an input, of which there must be some. `own` is as in `Loading`. */
  read(input: number, sheet: Sheet, needs: Needs, own?: Box, kind = this.kindOf(input)): Promise<Plane> {
    const { recode, patches } = this.inputs[input];
    const faults = this.faults[input];
    const onFault = (need: number, fault: Fault): void => void (faults.has(need) || faults.set(need, fault));
    const loading: Loading = { arena: this.arena, loader: this.loader, kind, recode, own, onFault };
    return patches ? this.readPatches(input, sheet, needs, loading) : loadSheet(sheet, needs, loading);
  }

  /** Some sheets of an input on another grid, by nearest cell. `used` hears of each need that a sheet reaches. */
  async sample(
    input: number,
    sheets: Sheet[],
    onto: Placed,
    needs: Needs,
    used?: (need: number) => void,
  ): Promise<Plane> {
    const blank = (): Plane => new Plane(this.arena, this.kindOf(input), onto.grid, windowAround(needs)).clear();
    const views = await Promise.all(
      sheets.map(async (sheet) => {
        const placed = { frame: await loadFrame(sheet.frame), grid: sheet.grid };
        return cellTransforms(onto, windowAround(needs), placed, sheetCells(sheet)).map((transform) => ({
          sheet,
          transform,
        }));
      }),
    );
    const planes = await Promise.all(
      views.flat().map(async ({ sheet, transform }) => {
        const wanted = sourceNeeds(needs, transform, sheetCells(sheet));
        if (isEmptyBox(windowAround(wanted))) return undefined;
        for (let at = 0; at < wanted.length; at += 4) if (!isEmptyBox(wanted, at)) used?.(at / 4);
        const source = await this.read(input, sheet, wanted);
        const plane = blank();
        warp(source, plane, needs, transform, this.arena);
        return plane;
      }),
    );
    const [first = blank(), ...others] = planes.filter((plane) => plane !== undefined);
    for (const plane of others) first.fillFrom(plane);
    return first;
  }

  private kindOf(input: number): PlaneKind {
    return this.inputs[input].recode ? PlaneKind.Codes : PlaneKind.Values;
  }

  private async readPatches(input: number, sheet: Sheet, needs: Needs, loading: Loading): Promise<Plane> {
    const { hectares, unless } = this.inputs[input].patches as { hectares: number; unless?: number };
    const { grid } = sheet;
    const { call } = this.arena.kernels;
    const frame = await loadFrame(sheet.frame);
    const rowAreas = ([column, top, endColumn, bottom]: Box): Float64Array => {
      const middle = grid.left + (grid.dx * (column + endColumn)) / 2;
      const lines = Float64Array.from({ length: bottom - top + 1 }, (_, row) => grid.top - (top + row) * grid.dy);
      const { columns, rows } = cellAreas(frame, Float64Array.of(middle, middle + grid.dx), lines);
      return rows.map((weight) => weight * columns[0]);
    };
    const enough = haloFor(
      hectares,
      rowAreas(windowAround(needs)).reduce((a, b) => Math.min(a, b)),
    );

    for (let halo = Math.min(FIRST_HALO, enough); ; halo = Math.min(4 * halo, enough)) {
      const wide = adjustNeeds(needs, [0, 0], halo);
      const [plane, exclusions] = await Promise.all([
        loadSheet(sheet, wide, loading),
        unless === undefined ? undefined : this.sample(unless, this.sheets[unless], { frame, grid }, wide),
      ]);
      // A patch that ends where data is missing may go on there, and dropping it could clear a plot.
      const openEnded = this.inputs[input].hasGaps || this.faults[input].size > 0 || this.sheets[input].length > 1;
      const areas = this.arena.put(rowAreas(plane.window));
      call.setPatchPlane(
        plane.address,
        exclusions?.address ?? 0,
        plane.stride,
        plane.height,
        areas,
        hectares,
        +openEnded,
      );
      const boxes = adjustNeeds(needs, [-plane.window[0], -plane.window[1]], 0);
      let settled = true;
      for (let at = 0; at < boxes.length; at += 4) {
        if (isEmptyBox(boxes, at)) continue;
        if (!call.dropSmallPatches(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3], halo)) settled = false;
      }
      if (settled || halo === enough) return plane;
    }
  }
}
