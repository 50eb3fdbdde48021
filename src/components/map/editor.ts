import type { Geometry } from 'geojson';
import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { geometryArea } from '../../geo/area.js';
import { icon } from '../base/icons.js';
import type { Palette } from '../base/palette.js';
import type { PlotFeature } from '../results/outcome.js';
import type { Text } from '../text/text.js';
import type { Sketch } from './sketch.js';
import type { Surface } from './surface.js';

const NUDGE = 8;
const NUDGES: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-NUDGE, 0],
  ArrowRight: [NUDGE, 0],
  ArrowUp: [0, NUDGE],
  ArrowDown: [0, -NUDGE],
};

/** The controls for drawing a plot, or changing the outline of the one at `index`. */
export class Editor {
  private open?: { sketch: Sketch; surface: Surface; index: number | null };

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly save: (geometry: Geometry, index: number | null) => void,
  ) {}

  get active(): boolean {
    return this.open !== undefined;
  }

  async begin(surface: Surface, palette: Palette, index: number | null, geometry: Geometry | null): Promise<void> {
    const { Sketch } = await import('./sketch.js');
    this.end();
    this.open = { sketch: new Sketch(surface.map, geometry, palette, () => this.host.requestUpdate()), surface, index };
    surface.map.getTargetElement()?.focus();
  }

  readonly end = (): void => {
    this.open?.sketch.end();
    this.open = undefined;
    this.host.requestUpdate();
  };

  /** Hears keys before the map does, whose own steps are too long for placing a corner. */
  readonly keys = {
    capture: true,
    handleEvent: (event: KeyboardEvent): void => {
      if (!this.open || event.target !== this.open.surface.map.getTargetElement()) return;
      const nudge = NUDGES[event.key];
      if (nudge) this.open.surface.nudge(...nudge);
      else if (event.key === 'Enter') this.open.sketch.addCorner();
      else if (event.key === 'Escape') this.end();
      else return;
      event.preventDefault();
      event.stopPropagation();
    },
  };

  render(text: Text, selected: PlotFeature | undefined, begin: (edit: boolean) => void): TemplateResult {
    if (!this.open) {
      const edit = html`<button class="button" name="edit" @click=${() => begin(true)}>
        ${icon('edit')}${text.say('map.edit')}
      </button>`;
      return html`<button class="button" name="draw" @click=${() => begin(false)}>
          ${icon('draw')}${text.say('map.draw')}
        </button>
        ${selected ? edit : nothing}`;
    }
    const { sketch, index } = this.open;
    const { geometry } = sketch;
    const area = geometry ? geometryArea(geometry) : 0;
    const save = (): void => {
      this.end();
      if (geometry) this.save(geometry, index);
    };
    return html`<button class="button primary" name="save" ?disabled=${!geometry} @click=${save}>
        ${icon('check')}${text.say('map.save')}${area > 0 ? ` (${text.hectares(area)})` : ''}
      </button>
      <button class="button" @click=${() => sketch.restart()}>${text.say('map.restart')}</button>
      <button class="button" @click=${this.end}>${text.say('cancel')}</button>
      <p class="pill" role="status">${text.say(geometry ? 'map.editing' : 'map.drawing')}</p>`;
  }
}
