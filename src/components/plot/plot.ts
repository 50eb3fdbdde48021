import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, state } from 'lit/decorators.js';
import type { CollectionInput } from '../../imagery/collections/types.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import { isModelled } from '../../screening/analyses/modelled.js';
import type { CheckRun } from '../../screening/result.js';
import type { LayerStack } from '../../screening/stack/types.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { section } from '../base/fields.js';
import { Job } from '../base/job.js';
import { folded, notice, problem, syntheticBadge } from '../base/notices.js';
import { readPalette, swatches, swatchStyles } from '../base/palette.js';
import { analysisFigures } from '../results/analyses.js';
import { coverKey, coverKeyStyles, paintCover, readCover, type Cover } from '../results/cover.js';
import { modelledBadge, type PlotFeature } from '../results/outcome.js';
import { Imagery } from './imagery.js';
import { framedPicture, frameOf } from './picture.js';
import { figures, fileColumns, issuesAndRepairs, layerSayings, lossByYear, verdict } from './sections.js';
import { styles } from './styles.js';

/**
 * One plot's evidence: why it has its class, a picture of the loss in and around it, and what each layer says.
 *
 * @tag plotproof-plot
 * @fires plotproof-error - A picture could not be made.
 * @slot actions - Controls beside the plot's name.
 * @slot empty - Shown when there is no plot.
 * @slot - More content, at the end.
 * @csspart header - The plot's name and supplier.
 * @csspart reason - The class, and the reason for it.
 * @csspart picture - A picture with the plot's outline.
 * @csspart chart - Loss by year, and the vegetation index over time.
 * @csspart section - Each titled section.
 */
export class PlotproofPlot extends PlotproofElement {
  static override styles = [baseStyles, swatchStyles, coverKeyStyles, styles];

  /** A feature from `check` or `validate`. */
  @property({ attribute: false }) plot: PlotFeature | null = null;
  /** The `run` of the check, whose layers and period are drawn. */
  @property({ attribute: false }) run?: CheckRun;
  /** The stack to draw instead of the run's, as is needed if its rasters are `File`s. */
  @property({ attribute: false }) layers?: LayerStack;
  /** Keeps what is read of remote rasters. */
  @property({ attribute: false }) cache?: RasterCache;
  /** Satellite imagery that the user may ask for: `earth-search`, or a STAC catalogue or collection, by URL or as an object. */
  @property() imagery?: CollectionInput;

  @state() private cover: Cover | null = null;

  private readonly report = (error: unknown): void => this.emit('plotproof-error', { error });
  private readonly reading = new Job(this, this.report);
  private readonly scenes = new Imagery(this, this.report);

  private get stack(): LayerStack | undefined {
    return this.layers ?? this.run?.stack;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const moved = changed.has('plot') && changed.get('plot')?.geometry !== this.plot?.geometry;
    const resumed = this.reading.interrupted && this.isConnected;
    if (moved || resumed || changed.has('run') || changed.has('layers')) void this.read();
    if (moved || changed.has('imagery')) this.scenes.reset();
  }

  protected override updated(changed: PropertyValues): void {
    if (changed.has('cover')) this.paint();
  }

  private async read(): Promise<void> {
    const { plot, stack: layers, run, cache } = this;
    const frame = plot && frameOf(plot);
    this.cover = null;
    if (!frame || !layers) return this.reading.cancel();
    const cover = await this.reading.start(({ signal }) => readCover(frame, { layers, run, cache }, signal));
    if (cover) this.cover = cover;
  }

  private readonly paint = (): void => {
    const canvas = this.renderRoot.querySelector<HTMLCanvasElement>('canvas.cover');
    if (canvas && this.cover) paintCover(this.cover, readPalette(this.renderRoot), canvas);
  };

  private renderPicture(plot: PlotFeature): unknown {
    const { text, cover, reading } = this;
    if (!frameOf(plot)) return nothing;
    const canvas = cover ? html`<canvas class="cover"></canvas>` : nothing;
    const caption = html`<ul class="key">
        ${coverKey(text)}
      </ul>
      <small>${text.say(reading.running ? 'map.loading' : 'plot.caption')}</small>`;
    return html`<figure aria-busy=${reading.running}>
        ${framedPicture(text, plot, { label: text.say('plot.picture'), canvas, evidence: true })}
        ${this.stack ? html`<figcaption>${caption}</figcaption>` : nothing}
      </figure>
      ${reading.error ? problem(text, text.say('failed.picture'), reading.error) : nothing}
      ${cover?.warnings.length ? notice('warning', folded(text.say('failed.picture'), cover.warnings)) : nothing}`;
  }

  private renderHeader({ properties }: PlotFeature): TemplateResult {
    const { text } = this;
    const { plotid, supplier_name: supplier, country_code: country, commodity_type: commodity } = properties;
    const about = [supplier, commodity && text.say(`commodity.${commodity}`), country && text.country(country)];
    return html`<header part="header">
      <div class="grow">
        <div class="row">
          <h2><bdi>${plotid}</bdi></h2>
          ${isModelled(properties) ? modelledBadge(text) : nothing}
          ${this.stack?.synthetic ? syntheticBadge(text) : nothing}
        </div>
        <p class="muted">${about.filter(Boolean).map((part, at) => html`${at > 0 ? ' · ' : ''}<bdi>${part}</bdi>`)}</p>
      </div>
      <slot name="actions"></slot>
    </header>`;
  }

  protected override render(): TemplateResult {
    const { text, plot, imagery: collection, cache } = this;
    if (!plot) return html`<p class="nothing muted"><slot name="empty">${text.say('plot.none')}</slot></p>`;
    const { properties } = plot;
    return html`<article class="stack" @transitionend=${this.paint}>
      ${this.renderHeader(plot)} ${isModelled(properties) ? notice('info', text.say('plot.modelled')) : nothing}
      ${verdict(text, plot)} ${this.renderPicture(plot)} ${figures(text, plot)} ${lossByYear(text, properties)}
      ${collection && frameOf(plot) ? this.scenes.render(text, { plot, collection, to: this.run?.to, cache }) : nothing}
      ${layerSayings(text, properties, this.stack)}
      ${analysisFigures(text, properties).map(([title, content]) => section(title, content))}
      ${issuesAndRepairs(text, properties)} ${fileColumns(text, properties)}
      <slot></slot>
      ${swatches}
    </article>`;
  }
}
