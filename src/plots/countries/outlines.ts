import Flatbush from 'flatbush';
import table from '../../../generated/outlines.txt?raw';
import type { Box } from '../../geo/box.js';

/** The outlines of all countries, as an index of their edges. They take in coastal waters, and overlap where maps disagree. */
export class Outlines {
  private readonly index: Flatbush;
  /** Both ends of each edge. */
  private readonly edges: number[] = [];
  /** The outline of each edge. A country may have several. */
  private readonly owners: { code: string }[] = [];

  constructor() {
    for (const outline of JSON.parse(table) as { code: string; rings: number[][] }[]) {
      for (const ring of outline.rings) {
        for (let at = 0; at + 2 < ring.length; at += 2) {
          this.edges.push(ring[at], ring[at + 1], ring[at + 2], ring[at + 3]);
          this.owners.push(outline);
        }
      }
    }
    this.index = new Flatbush(this.owners.length);
    for (let edge = 0; edge < this.owners.length; edge++) {
      const [x0, y0, x1, y1] = this.ends(edge);
      this.index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
    }
    this.index.finish();
  }

  /** The countries around a point: those whose outline a ray to the east crosses an odd number of times. */
  private at(x: number, y: number): string[] {
    const around = new Set<{ code: string }>();
    for (const edge of this.index.search(x, y, 180, y)) {
      const [x0, y0, x1, y1] = this.ends(edge);
      const crosses = y0 > y !== y1 > y && x0 + ((y - y0) * (x1 - x0)) / (y1 - y0) > x;
      if (crosses && !around.delete(this.owners[edge])) around.add(this.owners[edge]);
    }
    return [...around].map(({ code }) => code);
  }

  /** The countries that have some of their ground in a box. */
  within([west, south, east, north]: Box): string[] {
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    const codes = new Set(this.at(x, y));
    for (const edge of this.index.search(west, south, east, north)) {
      const [x0, y0, x1, y1] = this.ends(edge);
      const offLine = Math.abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0));
      const reach = Math.abs(x1 - x0) * (north - y) + Math.abs(y1 - y0) * (east - x);
      if (offLine <= reach) codes.add(this.owners[edge].code);
    }
    return [...codes].sort();
  }

  private ends(edge: number): Box {
    const { edges } = this;
    return [edges[4 * edge], edges[4 * edge + 1], edges[4 * edge + 2], edges[4 * edge + 3]];
  }
}
