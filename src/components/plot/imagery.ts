import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { today } from '../../geo/days.js';
import type { CollectionInput } from '../../imagery/collections/types.js';
import type { NdviProperties } from '../../imagery/ndvi/types.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import { facts, section, selectField } from '../base/fields.js';
import { Job } from '../base/job.js';
import { libraryText, notice, problem, progressBar } from '../base/notices.js';
import type { PlotFeature } from '../results/outcome.js';
import { toDegrees, type Frame } from '../results/outline.js';
import type { Text } from '../text/text.js';
import { framedPicture, frameOf } from './picture.js';
import { seriesChart, type Seen } from './series-chart.js';

export interface ImagerySource {
  plot: PlotFeature;
  collection: CollectionInput;
  /** The last day to look at. */
  to?: string;
  cache?: RasterCache;
}

const BEFORE = ['2020-01-01', '2020-12-31'] as const;
/** Cloudier scenes seldom show a plot, and there are hundreds of them. */
const MOST_CLOUD = 60;
const CLEAR_PICTURE = 0.9;

interface Side {
  job: Job;
  date?: string;
  canvas?: HTMLCanvasElement;
}

/** A plot's NDVI over time, and pictures from before and after. A catalogue learns the place, so the user asks for it. */
export class Imagery {
  private readonly job: Job;
  private readonly sides: Record<'before' | 'after', Side>;
  private found?: NdviProperties;

  constructor(host: ReactiveControllerHost, onError: (error: unknown) => void) {
    this.job = new Job(host, onError);
    this.sides = { before: { job: new Job(host, onError) }, after: { job: new Job(host, onError) } };
  }

  reset(): void {
    this.found = undefined;
    this.job.cancel();
    for (const side of Object.values(this.sides)) {
      side.job.cancel();
      side.date = side.canvas = undefined;
    }
  }

  private async load(source: ImagerySource): Promise<void> {
    const { plot, collection, cache, to = today() } = source;
    // A loss that is dated only by its year may have come at any time in it.
    const lost = plot.properties.deforestation_end;
    const after = [lost && lost < to ? lost : (plot.properties.deforestation_start ?? '2021-01-01'), to] as const;
    await this.job.start(async (context) => {
      const { ndvi } = await import('../../imagery/ndvi/ndvi.js');
      const periods = { from: BEFORE[0], to, before: BEFORE, after, maxCloudCoverage: MOST_CLOUD };
      const { features } = await ndvi(plot, { collection, cache, ...periods, ...context });
      context.signal.throwIfAborted();
      const { ndvi: dates, ndvi_change: change } = (this.found = features[0].properties);
      const latest = dates.findLast(({ date, clear }) => date > BEFORE[1] && clear >= CLEAR_PICTURE)?.date;
      void this.show(this.sides.before, change?.before.clearest, source);
      void this.show(this.sides.after, latest ?? change?.after.clearest, source);
    });
  }

  private async show(
    side: Side,
    date: string | null | undefined,
    { plot, collection, cache }: ImagerySource,
  ): Promise<void> {
    [side.date, side.canvas] = [date ?? undefined, undefined];
    if (!date) return side.job.cancel();
    const { box, width, height } = frameOf(plot) as Frame;
    await side.job.start(async ({ signal }) => {
      const { scenePicture } = await import('../../imagery/picture.js');
      const view = { bounds: toDegrees(box), date, width: width / 2, height: height / 2 };
      const { png } = await scenePicture(view, { collection, cache, signal });
      const image = await createImageBitmap(new Blob([png as BlobPart]));
      signal.throwIfAborted();
      side.canvas = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height });
      side.canvas.getContext('2d')?.drawImage(image, 0, 0);
    });
  }

  private renderSide(text: Text, name: 'before' | 'after', dates: Seen[], source: ImagerySource): TemplateResult {
    const side = this.sides[name];
    const label = text.say(`imagery.${name}`);
    const choices = dates.map(({ date }) => [date, text.date(date)] as const);
    return html`<figure aria-busy=${side.job.running}>
      ${selectField({
        name,
        label,
        value: side.date,
        choices: side.date ? choices : [['', text.say('imagery.no-date')], ...choices],
        change: (date) => void this.show(side, date, source),
      })}
      ${side.date ? framedPicture(text, source.plot, { label, canvas: side.canvas, evidence: false }) : nothing}
    </figure>`;
  }

  private renderFound(
    text: Text,
    { ndvi, ndvi_change: change, reason }: NdviProperties,
    source: ImagerySource,
  ): TemplateResult {
    const dates = ndvi.filter((each): each is Seen => each.mean !== null);
    if (dates.length === 0)
      return notice('warning', html`${text.say('imagery.none')} ${reason && libraryText(reason)}`);
    const error = this.sides.before.job.error ?? this.sides.after.job.error;
    const mean = (value: number | null | undefined): string =>
      value == null ? text.say('figure.none') : text.number(value, 2);
    return html`${seriesChart(text, dates)}
      ${facts([
        [text.say('imagery.mean-before'), mean(change?.before.mean)],
        [
          change && text.say('imagery.mean-after', { date: text.date(change.after.from.slice(0, 10)) }),
          change && mean(change.after.mean),
        ],
      ])}
      <div class="pair">
        ${this.renderSide(text, 'before', dates, source)}${this.renderSide(text, 'after', dates, source)}
      </div>
      ${reason ? notice('warning', libraryText(reason)) : nothing}
      ${error ? problem(text, text.say('failed.picture'), error) : nothing}`;
  }

  render(text: Text, source: ImagerySource): TemplateResult {
    const { job, found } = this;
    const offer = html`${job.error ? problem(text, text.say('failed.imagery'), job.error) : nothing}
      <div>
        <button class="button" name="imagery" @click=${() => this.load(source)}>${text.say('imagery.show')}</button>
      </div>
      <small>${text.say('imagery.privacy')}</small>`;
    const waiting = job.running ? progressBar(text, text.say('imagery.loading'), job.progress, job.cancel) : offer;
    return section(text.say('imagery.title'), found ? this.renderFound(text, found, source) : waiting);
  }
}
