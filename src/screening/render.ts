import type { Box } from '../geo/box.js';
import { dayOf } from '../geo/days.js';
import { loadFrame, LON_LAT } from '../geo/frame.js';
import { withEngine, type Engine, type EngineOptions } from '../zonal/engine.js';
import { Code } from '../zonal/overlay/recode.js';
import { readGrid } from '../zonal/read-grid.js';
import { observes, setupOf, type Setup } from './deforestation/setup.js';
import { CUT_OFF, windowOf, type Window } from './deforestation/window.js';
import { loadStack, type StackOptions } from './stack/load.js';

export interface View {
  /** West, south, east and north, in degrees. */
  bounds: Box;
  width: number;
  height: number;
  /** In which the pixels are evenly spaced. Default `lon-lat`. */
  projection?: 'lon-lat' | 'mercator';
}

export const Cover = { NoData: 0, NotForest: 1, Forest: 2, LossOnForest: 3, LossElsewhere: 4 } as const;

export interface Rendered {
  /** A `Cover` for each pixel, row after row from the north-west. Forest that no loss layer observes has no data. */
  classes: Uint8Array;
  /** The layers that could not be read, and why. */
  unread: { id: string; message: string }[];
}

export type RenderOptions = EngineOptions & StackOptions & Partial<Window>;

const MERCATOR = '+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +k=1 +units=m +nadgrids=@null';
/** A view that needs more cells of one file than this is refused as `too_large`. */
const MOST_CELLS = 60_000_000;

/** What the layers of one role say of each pixel together: no data, no or yes. */
function combine({ read }: Setup, planes: ArrayLike<number>[], role: string, pixels: number): Uint8Array {
  const firstCounted = Code.Dated + dayOf(CUT_OFF);
  const answers = (fallback: boolean): Uint8Array => {
    const said = new Uint8Array(pixels);
    for (const each of read) {
      if (each.layer.role !== role || Boolean(each.layer.fallback) !== fallback || !observes(each)) continue;
      const [codes, unless] = [planes[each.input], planes[each.unless] as ArrayLike<number> | undefined];
      for (let i = 0; i < pixels; i++) {
        const isYes = (codes[i] === Code.Yes || codes[i] >= firstCounted) && !(unless && unless[i] >= Code.Yes);
        said[i] = Math.max(said[i], isYes ? Code.Yes : Math.min(codes[i], Code.No));
      }
    }
    return said;
  };
  const fallback = answers(true);
  return answers(false).map((answer, i) => answer || fallback[i]);
}

/** Gives a function that draws views of the stack, with the engine's rasters kept open between them. */
export async function layerRenderer(
  engine: Engine,
  options: RenderOptions,
): Promise<(view: View) => Promise<Rendered>> {
  const setup = setupOf(await loadStack(options), windowOf(options));
  return async ({ bounds: [west, south, east, north], width, height, projection }) => {
    const frame = projection === 'mercator' ? await loadFrame({ definition: MERCATOR }) : LON_LAT;
    const [top, bottom] = [north, south].map((latitude) => frame.forward(0, latitude)[1]);
    const perDegree = frame.period / 360;
    const grid = { left: west * perDegree, top, dx: ((east - west) * perDegree) / width, dy: (top - bottom) / height };
    const { planes, faults } = await readGrid(
      engine,
      setup.inputs,
      { frame, grid, width, height },
      { overviews: true, mostCells: MOST_CELLS },
    );
    const loss = combine(setup, planes, 'loss', width * height);
    const classes = combine(setup, planes, 'forest', width * height).map((forest, i) => {
      if (loss[i] === Code.Yes && forest !== Code.NoData)
        return forest === Code.Yes ? Cover.LossOnForest : Cover.LossElsewhere;
      return forest === Code.No
        ? Cover.NotForest
        : forest === Code.Yes && loss[i] === Code.No
          ? Cover.Forest
          : Cover.NoData;
    });
    const unread = setup.read.flatMap(({ layer, input, unless }) => {
      const fault = faults[input] ?? faults[unless];
      return fault ? [{ id: layer.id, message: fault.message }] : [];
    });
    return { classes, unread };
  };
}

/** A picture of forest and loss by nearest cell. It may use overviews, so it is for looking at, not for counting. */
export function renderLayers(view: View, options: RenderOptions = {}): Promise<Rendered> {
  return withEngine(options, async (engine) => (await layerRenderer(engine, options))(view));
}
