import { PlotproofApp } from './app/app.js';
import type { PlotproofEventMap } from './events.js';
import { PlotproofImport } from './import/import.js';
import { PlotproofMap } from './map/map.js';
import { PlotproofPlot } from './plot/plot.js';
import { PlotproofScript } from './script/script.js';
import { PlotproofTable } from './table/table.js';

export type { PlotproofEventMap } from './events.js';
export type { PictureSource } from './map/view-picture.js';
export type { Outcome, PlotFeature } from './results/outcome.js';
export { addTranslation, type Messages } from './text/languages.js';
export { PlotproofApp, PlotproofImport, PlotproofMap, PlotproofPlot, PlotproofScript, PlotproofTable };

const ELEMENTS = {
  'plotproof-import': PlotproofImport,
  'plotproof-map': PlotproofMap,
  'plotproof-table': PlotproofTable,
  'plotproof-plot': PlotproofPlot,
  'plotproof-script': PlotproofScript,
  'plotproof-app': PlotproofApp,
};

// A page may load two copies of the library.
for (const [tag, element] of Object.entries(ELEMENTS))
  if (!customElements.get(tag)) customElements.define(tag, element);

type Tags = { [Tag in keyof typeof ELEMENTS]: InstanceType<(typeof ELEMENTS)[Tag]> };

declare global {
  /* eslint-disable @typescript-eslint/no-empty-object-type */
  interface HTMLElementTagNameMap extends Tags {}
  interface GlobalEventHandlersEventMap extends PlotproofEventMap {}
}
