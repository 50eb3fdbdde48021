import type { Geometry } from 'geojson';
import { emptyBox, extendBox, type Box } from '../../geo/box.js';
import { nearestTurn } from '../../geo/turn.js';
import { forEachPosition } from '../../geo/walk.js';

/** A plot that takes part in the search for neighbours. `index` is its place in the file, and in the shapes. */
export interface Site {
  index: number;
  box: Box;
  /** Whether it has a sound outline among the shapes. */
  outlined: boolean;
}

const NUMBERS_EACH = 6;

/** A list of sites in one array. A million as objects would slow down every garbage collection. */
export class Sites {
  length = 0;
  private numbers = new Float64Array(64 * NUMBERS_EACH);

  add({ index, box, outlined }: Site): void {
    const at = NUMBERS_EACH * this.length++;
    if (at === this.numbers.length) {
      const grown = new Float64Array(2 * at);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    this.numbers.set([...box, index, Number(outlined)], at);
  }

  get(site: number): Site {
    const { numbers } = this;
    const at = NUMBERS_EACH * site;
    const box: Box = [numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]];
    return { index: numbers[at + 4], box, outlined: numbers[at + 5] === 1 };
  }

  /** Those that have an outline. */
  outlines(): Sites {
    const kept = new Sites();
    for (let at = 0; at < this.length; at++) {
      const site = this.get(at);
      if (site.outlined) kept.add(site);
    }
    return kept;
  }
}

/** Continuous across 180°. */
export function boxOf(geometry: Geometry): Box {
  const box = emptyBox();
  let origin: number | undefined;
  forEachPosition(geometry, (position) => {
    origin ??= position[0];
    extendBox(box, nearestTurn(position[0], origin), position[1]);
  });
  return box;
}
