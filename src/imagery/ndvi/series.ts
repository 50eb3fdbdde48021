import { mapLimited, memo } from '../../core/collections.js';
import { pace } from '../../core/run.js';
import { boundsOf } from '../../geo/bbox-polygons.js';
import { boxAround, emptyBox, extendBox, type Box } from '../../geo/box.js';
import { dateOf } from '../../geo/days.js';
import { partBoxes, plotCount, ShapesBuilder, type Shapes } from '../../geo/shapes.js';
import { inMosaickingOrder, sceneMeets, scenesByDay, type Scene } from '../collections/catalog.js';
import { outlineOf } from './outlines.js';
import { IndexSum, sumIndex, type IndexSums, type Meter } from './sums.js';
import type { NdviDate } from './types.js';

/** The scenes of one day, and all the plots that have just those. They are measured together. */
interface Pass {
  day: number;
  scenes: Scene[];
  neighbourhoods: Neighbourhood[];
  size: number;
  sums?: IndexSums;
}

/** Plots near enough to share a search. In each pass they stand together, from `first` on. */
interface Neighbourhood {
  bounds: Box;
  plots: number[];
  passes: { pass: Pass; first: number }[];
}

export interface Series {
  dates: NdviDate[];
  /** What could not be read. */
  faults: string[];
}

const NEIGHBOURHOOD_DEGREES = 0.05;
const AT_ONCE = 4;
/** A clear share this near to 1 is rounding. */
const WHOLE = 1 - 1e-9;

function neighbourhoodsOf(shapes: Shapes): Neighbourhood[] {
  const boxes = partBoxes(shapes);
  const found = new Map<string, Neighbourhood>();
  for (let plot = 0; plot < plotCount(shapes); plot++) {
    if (shapes.plots[plot] === shapes.plots[plot + 1]) continue;
    const box = boxAround(boxes.subarray(4 * shapes.plots[plot], 4 * shapes.plots[plot + 1]));
    const key = box.map((degrees) => Math.floor(degrees / NEIGHBOURHOOD_DEGREES)).join();
    const { bounds, plots } = memo(found, key, () => ({ bounds: emptyBox(), plots: [], passes: [] }));
    extendBox(bounds, ...box);
    plots.push(plot);
  }
  return [...found.values()];
}

async function measurePass(pass: Pass, shapes: Shapes, meter: Meter): Promise<void> {
  const builder = new ShapesBuilder();
  for (const { plots } of pass.neighbourhoods) for (const plot of plots) builder.addPlots(shapes, plot, plot + 1);
  const sum = pass.scenes.some(({ cover }) => cover) ? (await import('./covered-sums.js')).sumCovered : sumIndex;
  pass.sums = await sum(meter, builder.finish(), pass.scenes);
}

/** Measures plots on every day that has scenes of them, and gives a function that makes a plot's series. */
export async function measureSeries(
  meter: Meter,
  shapes: Shapes,
  search: (bounds: Box) => Promise<Scene[]>,
  onProgress: (share: number) => void,
): Promise<(plot: number) => Series> {
  const neighbourhoods = neighbourhoodsOf(shapes);
  const passes = new Map<string, Pass>();
  const found = await mapLimited(neighbourhoods, AT_ONCE, ({ bounds }) =>
    pace(meter.engine.signal).then(() => search(bounds)),
  );
  const homes = new Map<number, [Neighbourhood, number]>();
  neighbourhoods.forEach((home, i) => {
    home.plots.forEach((plot, place) => homes.set(plot, [home, place]));
    for (const [day, scenes] of [...scenesByDay(inMosaickingOrder(found[i], 'leastCC'))].sort(([a], [b]) => a - b)) {
      const key = JSON.stringify([day, ...scenes.map(({ id, dataPath }) => [id, dataPath])]);
      const pass = memo(passes, key, () => ({ day, scenes, neighbourhoods: [], size: 0 }));
      home.passes.push({ pass, first: pass.size });
      pass.neighbourhoods.push(home);
      pass.size += home.plots.length;
    }
  });

  let done = 0;
  await mapLimited([...passes.values()], AT_ONCE, async (pass) => {
    await measurePass(pass, shapes, meter);
    onProgress(++done / passes.size);
  });

  return (plot) => {
    const series: Series = { dates: [], faults: [] };
    const [home, place] = homes.get(plot) ?? [];
    let meets: ((scene: Scene) => boolean) | undefined;
    for (const { pass, first } of home?.passes ?? []) {
      const { figures, faults } = pass.sums!;
      const position = first + place!;
      const [whole, clear, sum] = figures.subarray(position * IndexSum.Width);
      if (clear === 0) {
        // The scenes were found for the neighbourhood, and may pass this plot by.
        if (!meets) {
          const outline = outlineOf(shapes, plot);
          meets = (scene) => sceneMeets(scene, boundsOf(outline), outline);
        }
        if (!pass.scenes.some(meets)) continue;
      }
      if (faults.has(position)) series.faults.push(faults.get(position)!);
      const share = clear > 0 ? clear / whole : 0;
      series.dates.push({
        date: dateOf(pass.day),
        mean: clear > 0 ? sum / clear : null,
        clear: share > WHOLE ? 1 : share,
      });
    }
    return series;
  };
}
