import type { RunOptions } from '../../core/run.js';
import { ShapesBuilder } from '../../geo/shapes.js';
import { nearestTurn } from '../../geo/turn.js';
import { pointsOf, polygonsOf } from '../../geo/walk.js';
import { placedGeometry } from '../normalize/entry.js';
import type { NormalizedFeature } from '../normalize/types.js';
import { quote } from '../text/fold.js';
import { fingerprint } from './fingerprint.js';
import { figure, warning } from './issues.js';
import { findIsolated, findOverlaps, MOST_OVERLAPS, type Overlap } from './neighbours.js';
import { boxOf, Sites } from './sites.js';
import type { Issue, Thresholds } from './types.js';

/** Finds the items that share a key. Each is linked to the first of its kind, and that one to the second. */
class Twins<Key> {
  readonly links = new Map<number, number>();
  private readonly firsts = new Map<Key, number>();

  add(key: Key, index: number): void {
    const first = this.firsts.get(key);
    if (first === undefined) return void this.firsts.set(key, index);
    this.links.set(index, first);
    if (!this.links.has(first)) this.links.set(first, index);
  }
}

/** The checks that compare plots with each other. It keeps only flat copies of what they need. */
export class Comparison {
  private readonly ids: string[] = [];
  private readonly sameId = new Twins<string>();
  private readonly sameGeometry = new Twins<number>();
  private readonly shapes = new ShapesBuilder();
  private readonly sites = new Sites();
  private overlaps = new Map<number, Overlap[]>();
  private isolated = new Set<number>();

  constructor(private readonly thresholds: Thresholds) {}

  add({ geometry: given, properties }: NormalizedFeature): void {
    const index = this.ids.push(properties.plotid) - 1;
    this.sameId.add(properties.plotid, index);
    const geometry = !properties.geocoded && placedGeometry({ geometry: given, error: properties.error ?? undefined });
    const polygons = geometry ? polygonsOf(geometry) : [];
    if (geometry && (polygons.length > 0 || pointsOf(geometry).length > 0)) {
      this.sameGeometry.add(fingerprint(geometry), index);
      const outlined = properties.area_source === 'measured' && properties.area !== 0;
      const box = boxOf(geometry);
      if (properties.location_type === 'plot') this.sites.add({ index, box, outlined });
      for (const polygon of outlined ? polygons : []) {
        for (const ring of polygon) {
          for (const position of ring) {
            this.shapes.addVertex(nearestTurn(position[0], box[0]), position[1]);
          }
          this.shapes.endRing();
        }
        this.shapes.endPart();
      }
    }
    this.shapes.endPlot();
  }

  /** Call once, after the last plot has been added. */
  async search(run: RunOptions): Promise<void> {
    this.overlaps = await findOverlaps(this.sites, this.shapes.finish(), this.thresholds.overlapThreshold, run);
    this.isolated = await findIsolated(this.sites, this.thresholds.maxDistance, run.signal);
  }

  issuesOf(index: number): Issue[] {
    const issues: Issue[] = [];
    const copy = this.sameGeometry.links.get(index);
    if (copy !== undefined) {
      issues.push(warning('duplicate_plot', `The geometry is the same as that of ${quote(this.ids[copy])}.`));
    }
    const namesake = this.sameId.links.get(index);
    if (namesake !== undefined) {
      issues.push(warning('duplicate_id', `Plot number ${namesake + 1} in the file has the same identifier.`));
    }
    const overlaps = this.overlaps.get(index);
    if (overlaps) {
      const others = overlaps.map(({ other, share }) => {
        const extent = share === null ? 'a point inside an outline' : `${figure(100 * share)}% of the smaller`;
        return `${quote(this.ids[other])} (${extent})`;
      });
      const more = overlaps.length === MOST_OVERLAPS ? ', and perhaps others' : '';
      issues.push(warning('overlap', `The plot overlaps ${others.join(', ')}${more}.`));
    }
    if (this.isolated.has(index)) {
      issues.push(warning('isolated', `No other plot lies within ${figure(this.thresholds.maxDistance / 1000)} km.`));
    }
    return issues;
  }
}
