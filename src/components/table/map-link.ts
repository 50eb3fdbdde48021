import type { ReactiveController } from 'lit';
import type { PlotproofMap } from '../map/map.js';
import type { PlotproofTable } from './table.js';

/** Keeps the selection and filter of a table and of the map that it names the same. */
export class MapLink implements ReactiveController {
  private listening?: AbortController;

  constructor(private readonly table: PlotproofTable) {}

  private get map(): PlotproofMap | null {
    const { map, isConnected } = this.table;
    if (!map || !isConnected) return null;
    return (this.table.getRootNode() as Document | ShadowRoot).getElementById(map) as PlotproofMap | null;
  }

  hostConnected(): void {
    this.listening = new AbortController();
    const follow = (event: Event): void => {
      const { map } = this;
      if (map && event.target === map) this.table.selected = map.selected;
    };
    this.table.getRootNode().addEventListener('plotproof-select', follow, { signal: this.listening.signal });
  }

  hostUpdated(): void {
    const { selected, filter } = this.table;
    if (this.map) Object.assign(this.map, { selected, filter });
  }

  hostDisconnected(): void {
    this.listening?.abort();
  }
}
