import { PlotproofError } from '../../../core/errors.js';
import type { RoadSpeeds } from './classes.js';

/** Roads and barriers as straight segments between numbered nodes. */
export interface Ways {
  /** The longitude and latitude of each node. */
  xy: Float64Array;
  /** Both nodes of each segment of road, and its speed in both directions. */
  roads: Uint32Array;
  speeds: Float32Array;
  /** Both nodes of each segment of river or shore. */
  barriers: Uint32Array;
  /** Segments that were left out because the file lacks one of their nodes. */
  broken: number;
}

const MOST_VERTICES = 30_000_000;

/** Gathers ways whose nodes have no position yet. */
export class WayList {
  private readonly name: string;
  private ids = new Float64Array(1024);
  private readonly ends = [0];
  private readonly speeds: (RoadSpeeds | undefined)[] = [];

  constructor(name: string) {
    this.name = name;
  }

  /** The nodes of all ways, one way after another. */
  get nodes(): Float64Array {
    return this.ids.subarray(0, this.ends[this.ends.length - 1]);
  }

  /** A way without speeds is a barrier. */
  add(nodes: readonly number[], speeds: RoadSpeeds | undefined): void {
    const start = this.ends[this.ends.length - 1];
    const end = start + nodes.length;
    if (end > MOST_VERTICES) {
      const advice = 'cut it to the region of the facilities';
      throw new PlotproofError('too_large', `${this.name}: its ways have over ${MOST_VERTICES} vertices; ${advice}`);
    }
    if (end > this.ids.length) {
      const grown = new Float64Array(2 * end);
      grown.set(this.ids);
      this.ids = grown;
    }
    this.ids.set(nodes, start);
    this.ends.push(end);
    this.speeds.push(speeds);
  }

  finish(xy: Float64Array, indexOf: (id: number) => number): Ways {
    const { ids, ends } = this;
    const sizes = { roads: 0, barriers: 0 };
    this.speeds.forEach((speeds, way) => (sizes[speeds ? 'roads' : 'barriers'] += 2 * (ends[way + 1] - ends[way])));
    const lists = { roads: new Uint32Array(sizes.roads), barriers: new Uint32Array(sizes.barriers) };
    const speeds = new Float32Array(sizes.roads);
    const used = { roads: 0, barriers: 0 };
    let broken = 0;
    for (const [way, waySpeeds] of this.speeds.entries()) {
      const kind = waySpeeds ? 'roads' : 'barriers';
      for (let at = ends[way] + 1, from = indexOf(ids[at - 1]), to; at < ends[way + 1]; at++, from = to) {
        to = indexOf(ids[at]);
        if (Number.isNaN(xy[2 * from] + xy[2 * to])) broken++;
        else if (from !== to) {
          if (waySpeeds) speeds.set(waySpeeds, used.roads);
          lists[kind][used[kind]++] = from;
          lists[kind][used[kind]++] = to;
        }
      }
    }
    const roads = lists.roads.subarray(0, used.roads);
    return {
      xy,
      roads,
      speeds: speeds.subarray(0, used.roads),
      barriers: lists.barriers.subarray(0, used.barriers),
      broken,
    };
  }
}
