import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { today } from '../../geo/days.js';
import type { CollectionInput } from '../../imagery/collections/types.js';
import type { ProcessResult } from '../../imagery/process/process.js';
import { ScriptError } from '../../imagery/script/script-error.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import { baseStyles, PlotproofElement } from '../base/element.js';
import { textField, valueOf } from '../base/fields.js';
import { problem } from '../base/notices.js';
import type { PlotproofMap } from '../map/map.js';
import type { PictureSource } from '../map/view-picture.js';
import type { PlotFeature } from '../results/outcome.js';
import { mercatorX, mercatorY } from '../results/outline.js';
import { EXAMPLES } from './examples.js';
import { styles } from './styles.js';

/**
 * An editor for an evalscript, beside a map that shows what it makes of a collection. Scripts run in a sandbox.
 *
 * @tag plotproof-script
 * @fires plotproof-run - The user ran the script.
 * @fires plotproof-error - The script failed, or the imagery could not be read.
 * @slot - More content, under the editor.
 * @csspart editor - The text of the script.
 * @csspart map - The `<plotproof-map>`.
 */
export class PlotproofScript extends PlotproofElement {
  static override styles = [baseStyles, styles];

  /** The imagery: `earth-search`, the URL of a STAC catalogue or of a collection's JSON, or either as an object. */
  @property() collection?: CollectionInput;
  /** The evalscript that is shown on the map. Default: true colour. */
  @property() script = EXAMPLES['true-colour'];
  /** The first day of the period. */
  @property() from = `${parseInt(today()) - 1}-01-01`;
  /** Its last day. */
  @property() to = today();
  /** What the map shows at first: west, south, east and north in degrees. Default: the plots. */
  @property({ type: Array }) bounds?: [number, number, number, number];
  /** Plots to draw over the picture. */
  @property({ attribute: false }) plots: readonly PlotFeature[] = [];
  /** Keeps what is read of remote rasters. */
  @property({ attribute: false }) cache?: RasterCache;

  @state() private picture?: PictureSource;
  @state() private outcome?: { result: Pick<ProcessResult, 'engine' | 'inputs'> } | { error: unknown };
  @query('textarea') private editor!: HTMLTextAreaElement;
  @query('plotproof-map') private map!: PlotproofMap;

  /** What has been typed and not yet run. */
  private draft = '';

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has('script')) this.draft = this.script;
    if ((['collection', 'script', 'from', 'to'] as const).some((name) => changed.has(name))) this.redraw();
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has('bounds') && this.bounds) this.map.fit(this.bounds);
  }

  private redraw(): void {
    const { collection, script: evalscript, from, to, cache } = this;
    this.outcome = undefined;
    if (!collection) return void (this.picture = undefined);
    this.picture = async ({ bounds: [west, south, east, north], width, height }, signal) => {
      const bbox = [mercatorX(west), mercatorY(south), mercatorX(east), mercatorY(north)];
      const data = [{ type: 'imagery', dataFilter: { timeRange: { from, to }, mosaickingOrder: 'leastCC' as const } }];
      const request = {
        input: { bounds: { bbox, properties: { crs: 'EPSG:3857' } }, data },
        output: { width, height },
        evalscript,
      };
      try {
        const { process } = await import('../../imagery/process/process.js');
        const { responses, engine, inputs } = await process(request, { collection, cache, signal });
        signal.throwIfAborted();
        this.outcome = { result: { engine, inputs } };
        return new Blob([responses[0].bytes as BlobPart]);
      } catch (error) {
        signal.throwIfAborted();
        this.outcome = { error };
        this.emit('plotproof-error', { error });
        return null;
      }
    };
  }

  private run(script = this.draft): void {
    this.script = this.draft = script;
    this.redraw();
    this.emit('plotproof-run', { script });
  }

  private selectLine(line: number): void {
    const lines = this.draft.split('\n');
    const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
    this.editor.focus();
    this.editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  }

  private renderOutcome(): unknown {
    const { text, outcome } = this;
    if (!outcome) return nothing;
    if ('result' in outcome) {
      const { engine, inputs } = outcome.result;
      const count = inputs.reduce((sum, { scenes }) => sum + scenes.length, 0);
      return html`<small role="status"
        >${text.say('script.scenes', { count })} · ${text.say(`script.${engine}`)}</small
      >`;
    }
    const line = outcome.error instanceof ScriptError ? outcome.error.line : undefined;
    const button =
      line &&
      html`<button class="button" name="line" @click=${() => this.selectLine(line)}>
        ${text.say('script.line', { line })}
      </button>`;
    return problem(text, text.say('failed.script'), outcome.error, button);
  }

  protected override render(): TemplateResult {
    const { text } = this;
    const day = (name: 'from' | 'to'): TemplateResult =>
      textField({
        name,
        type: 'date',
        label: text.say(`check.${name}`),
        value: this[name],
        change: (value) => (this[name] = value || this[name]),
      });
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) this.run();
    };
    return html`<div class="panes">
      <div class="card">
        <div class="fields">${day('from')}${day('to')}</div>
        <textarea
          part="editor"
          aria-label=${text.say('script.label')}
          spellcheck="false"
          autocapitalize="off"
          .value=${live(this.draft)}
          @input=${(event: Event) => (this.draft = valueOf(event))}
          @keydown=${onKey}
        ></textarea>
        <div class="row">
          <button class="button primary" name="run" title="Ctrl+Enter" @click=${() => this.run()}>
            ${text.say('script.run')}
          </button>
          <span class="grow"></span>
          ${(Object.keys(EXAMPLES) as (keyof typeof EXAMPLES)[]).map(
            (name) =>
              html`<button class="button" name=${name} @click=${() => this.run(EXAMPLES[name])}>
                ${text.say(`script.${name}`)}
              </button>`,
          )}
        </div>
        ${this.renderOutcome()}
        <slot></slot>
      </div>
      <plotproof-map part="map" basemap="" .plots=${this.plots} .picture=${this.picture}></plotproof-map>
    </div>`;
  }
}
