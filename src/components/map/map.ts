import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { messageOf } from '../../core/errors.js';
import { extendBox } from '../../geo/box.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { ShedFeature } from '../../screening/analyses/sheds/types.js';
import type { CheckRun } from '../../screening/result.js';
import type { LayerStack } from '../../screening/stack/types.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { tickField } from '../base/fields.js';
import { icon } from '../base/icons.js';
import { Job } from '../base/job.js';
import { closeOnLeave } from '../base/menu.js';
import { folded, notice, problem } from '../base/notices.js';
import { readPalette, swatches, swatchStyles, type Palette } from '../base/palette.js';
import { coverKeyStyles, creditsOf } from '../results/cover.js';
import type { Outcome, PlotFeature } from '../results/outcome.js';
import { mercatorBox, mercatorX, mercatorY } from '../results/outline.js';
import { Editor } from './editor.js';
import { legend } from './legend.js';
import { boxAt, indexPlots, NO_PLOTS, overallBox } from './plot-index.js';
import { styles } from './styles.js';
import type { Surface } from './surface.js';
import { ViewPicture, type PictureSource } from './view-picture.js';

/**
 * A map of plots by result, over the forest and loss that they were checked against. It needs no network.
 *
 * @tag plotproof-map
 * @fires plotproof-select - The user chose a plot, or none.
 * @fires plotproof-draw - The user drew a new plot. The map does not add it to `plots`.
 * @fires plotproof-edit - The user changed a plot's outline. The map does not change `plots`.
 * @fires plotproof-error - The map or its picture could not be drawn.
 * @slot controls - More controls, under the map's own.
 * @csspart viewport - The map itself.
 * @csspart controls - The zoom and layer buttons.
 * @csspart legend - The key to symbols and colours.
 * @csspart credits - The credits of the layers.
 */
export class PlotproofMap extends PlotproofElement {
  static override styles = [baseStyles, swatchStyles, coverKeyStyles, styles];

  /** Features from `check` or `validate`. Assign a new array to change them. */
  @property({ attribute: false }) plots: readonly PlotFeature[] = [];
  /** The `run` of the check, whose layers and period are drawn. */
  @property({ attribute: false }) run?: CheckRun;
  /** The stack to draw instead of the run's, as is needed if its rasters are `File`s. */
  @property({ attribute: false }) layers?: LayerStack;
  /** Keeps what is read of remote rasters. */
  @property({ attribute: false }) cache?: RasterCache;
  /** The `sheds` from `supplySheds`. */
  @property({ attribute: false }) sheds: readonly ShedFeature[] = [];
  /** Gives a picture of each view, which is shown instead of forest and loss. */
  @property({ attribute: false }) picture?: PictureSource;
  /** The index in `plots` of the selected plot. */
  @property({ type: Number }) selected: number | null = null;
  /** Shows only the plots with this result. */
  @property() filter: Outcome | null = null;
  /** Lets the user draw and edit plots. */
  @property({ type: Boolean }) editable = false;
  /** The `{z}/{x}/{y}` address of the basemap that the user may turn on. Empty to offer none. */
  @property() basemap = 'https://tile.openstreetmap.org/{z}/{x}/{y}.png';
  /** The credit shown with the basemap. */
  @property({ attribute: 'basemap-credit' }) basemapCredit = '© OpenStreetMap contributors';

  @state() private index = NO_PLOTS;
  @state() private showCover = true;
  @state() private showBasemap = false;
  @state() private basemapFailed = false;
  @query('.viewport') private viewport!: HTMLElement;

  private surface?: Surface;
  private palette!: Palette;
  private awaitedBounds?: [number, number, number, number];
  private readonly report = (error: unknown): void => this.emit('plotproof-error', { error });
  private readonly preparing = new Job(this, this.report);
  private readonly viewPicture = new ViewPicture(this, this.report);
  private readonly editor = new Editor(this, (geometry, index) => {
    if (index === null) this.emit('plotproof-draw', { geometry });
    else this.emit('plotproof-edit', { index, geometry });
  });

  /** Shows these bounds (west, south, east and north in degrees), or else every plot. */
  fit(bounds?: [number, number, number, number]): void {
    this.awaitedBounds = this.surface ? undefined : bounds;
    if (!bounds) return this.fitPlots(true);
    this.surface?.fit([mercatorX(bounds[0]), mercatorY(bounds[1]), mercatorX(bounds[2]), mercatorY(bounds[3])], 0);
  }

  private get stack(): LayerStack | undefined {
    return this.layers ?? this.run?.stack;
  }

  protected override updated(changed: PropertyValues): void {
    if (changed.has('plots') || (this.preparing.interrupted && this.isConnected)) void this.prepare();
    const { surface } = this;
    if (!surface) return;
    const any = (...names: string[]): boolean => names.some((name) => changed.has(name));
    surface.backdrop.setBasemap(this.showBasemap ? this.basemap : '');
    if (any('selected', 'filter', 'sheds')) this.draw();
    if (any('selected')) this.revealSelected();
    if (any('run', 'layers', 'showCover')) this.viewPicture.clear(surface);
    if (any('run', 'layers', 'showCover', 'picture')) this.refreshPicture();
  }

  private async prepare(): Promise<void> {
    await this.preparing.start(async ({ signal }) => {
      const [index, { Surface }] = await Promise.all([
        indexPlots(this.plots, this.index, signal),
        import('./surface.js'),
      ]);
      signal.throwIfAborted();
      this.palette ??= readPalette(this.renderRoot);
      this.surface ??= new Surface(this.viewport, this.renderRoot.querySelector('.scale') as HTMLElement, {
        pick: (picked) => this.pick(picked),
        moved: () => this.refreshPicture(),
        basemapFailed: () => (this.basemapFailed = true),
      });
      this.index = index;
      this.draw();
      if (index.continues) return;
      this.editor.end();
      if (this.awaitedBounds) return this.fit(this.awaitedBounds);
      this.fitPlots(false);
      this.revealSelected();
    });
  }

  private draw(): void {
    const { index, sheds, selected, filter, palette } = this;
    this.surface?.show({ index, sheds, selected, filter, palette });
  }

  private refreshPicture(): void {
    const { surface, stack, run, cache } = this;
    const cover = stack && this.showCover ? { layers: stack, run, cache } : null;
    if (surface && this.isConnected) void this.viewPicture.refresh(surface, this.picture ?? cover, () => this.palette);
  }

  private fitPlots(withStrays: boolean): void {
    const box = overallBox(this.index, withStrays);
    for (const { geometry } of this.sheds) if (geometry) extendBox(box, ...mercatorBox(geometry));
    this.surface?.fit(box);
  }

  private revealSelected(): void {
    if (this.selected !== null) this.surface?.reveal(boxAt(this.index, this.selected));
  }

  private pick(index: number | null): void {
    if (this.editor.active || index === this.selected) return;
    this.selected = index;
    this.emit('plotproof-select', { index, plot: index === null ? null : this.index.plots[index] });
  }

  private recolour(event: TransitionEvent): void {
    if (!this.surface || event.propertyName !== 'color') return;
    const palette = readPalette(this.renderRoot);
    if (JSON.stringify(palette) === JSON.stringify(this.palette)) return;
    this.palette = palette;
    this.draw();
    this.viewPicture.repaint(this.surface, palette);
  }

  private readonly beginSketch = (edit: boolean): void => {
    const index = edit ? this.selected : null;
    const geometry = index === null ? null : this.plots[index].geometry;
    if (this.surface) this.editor.begin(this.surface, this.palette, index, geometry).catch(this.report);
  };

  private renderTools(): TemplateResult {
    const { text } = this;
    const tool = (name: 'plus' | 'minus' | 'fit', label: string, act: () => void): TemplateResult =>
      html`<button class="button square" name=${name} aria-label=${label} title=${label} @click=${act}>
        ${icon(name)}
      </button>`;
    const cover = tickField({
      name: 'cover',
      label: text.say('map.cover'),
      value: this.showCover,
      change: (on) => (this.showCover = on),
    });
    const basemap = tickField({
      name: 'basemap',
      label: text.say('map.basemap'),
      hint: text.say('map.basemap-hint', { host: /\/\/([^/]*)/.exec(this.basemap)?.[1] ?? location.host }),
      value: this.showBasemap,
      change: (on) => ([this.showBasemap, this.basemapFailed] = [on, false]),
    });
    return html`<div class="tools" part="controls">
      ${tool('plus', text.say('map.zoom-in'), () => this.surface?.zoomBy(1))}
      ${tool('minus', text.say('map.zoom-out'), () => this.surface?.zoomBy(-1))}
      ${tool('fit', text.say('map.fit'), () => this.fit())}
      <details class="options" @toggle=${closeOnLeave} ?hidden=${!this.stack && !this.basemap}>
        <summary class="button square" aria-label=${text.say('map.layers')} title=${text.say('map.layers')}>
          ${icon('layers')}
        </summary>
        <div class="card">${this.stack ? cover : nothing} ${this.basemap ? basemap : nothing}</div>
      </details>
      <slot name="controls"></slot>
    </div>`;
  }

  private renderStatus(): unknown {
    const { text } = this;
    const { job, tooFar, warning } = this.viewPicture;
    if (this.preparing.error) return problem(text, text.say('failed.map'), this.preparing.error);
    const fault = job.error ? messageOf(job.error) : warning;
    if (fault) return notice('warning', folded(text.say('failed.picture'), [fault]));
    if (this.basemapFailed) return notice('warning', text.say('failed.basemap'));
    if (job.running) return html`<span class="pill">${text.say('map.loading')}</span>`;
    return tooFar
      ? html`<span class="pill">${text.say(this.picture ? 'map.too-far-picture' : 'map.too-far')}</span>`
      : nothing;
  }

  protected override render(): TemplateResult {
    const { text, stack, editor } = this;
    const cover = Boolean(stack && this.showCover && !this.picture);
    const credits = [...(cover ? creditsOf(stack) : []), ...(this.showBasemap ? [this.basemapCredit] : [])];
    const shown = {
      index: this.index,
      cover,
      sheds: this.sheds.length > 0,
      synthetic: Boolean(stack?.synthetic),
      credits,
    };
    return html`<div
        class="stage"
        @transitionend=${(event: TransitionEvent) => this.recolour(event)}
        @keydown=${editor.keys}
      >
        ${swatches}
        <div class="viewport" part="viewport" role="application" tabindex="0" aria-label=${text.say('map.label')}></div>
        ${editor.active ? html`<span class="cross">${icon('plus')}</span>` : nothing}
        <div class="actions">
          ${this.editable ? editor.render(text, this.plots[this.selected ?? -1], this.beginSketch) : nothing}
        </div>
        ${this.renderTools()}
        <div class="scale"></div>
        <div class="status">${this.renderStatus()}</div>
      </div>
      ${legend(text, shown)}`;
  }
}
